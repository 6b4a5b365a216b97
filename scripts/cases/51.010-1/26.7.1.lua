local mm = require "mm"
local rr = require "gsm.rr"
local waiting = require "mm.waiting"

return case {
  id = "51.010-1/26.7.1",
  title = "TMSI reallocation",
  -- The table has no attach, detach or periodic update, as the default parameters ask for none.
  cells = { A = { att = false, t3212 = 0 }, B = { att = false, t3212 = 0 } },
  camped_on = "B",
  mobile = "idle_updated",
  purposes = {
    { "It acknowledges a new TMSI", fault = "drop:TMSI REALLOCATION COMPLETE", step = 8 },
    { "It still has it after a loss of power", fault = "forgets-tmsi-at-power-off", step = 14 },
  },
  max_duration = minutes(2),

  function(t)
    local tmsi1, tmsi2 = t.sim.tmsi, t.sim:new_tmsi()
    local link = rr.page(t, "1-3", t.B, tmsi1)
    link:expect(4, "PAGING RESPONSE")
    link:cipher("5-6")
    link:send(7, "TMSI REALLOCATION COMMAND", { identity = tmsi2 })
    link:expect(8, "TMSI REALLOCATION COMPLETE")
    link:release(9)

    if t.pics.TSPC_Feat_OnOff then
      t.handset:switch_off(10)
      -- The handset may still be writing to its card, which the loss of power must not cut short.
      t:await_idle(10, t.pixit.settle_time)
    end
    t.handset:cut_power("10a")
    t:await_idle("10a", seconds(10))
    t.handset:activate(11)
    t:await_idle(12, t.pixit.settle_time)
    mm.check_paging(t, "13-17", t.B, tmsi2)

    rr.make_reselect(t.B, t.A) -- step 18
    link = mm.expect_update(t, "19-21", t.A, {
      updating_type = mm.NORMAL,
      cksn = t.sim.cksn,
      lai = t.B.lai,
      identity = tmsi2,
    })
    link:send(22, "TMSI REALLOCATION COMMAND", { identity = tmsi1 })
    link:expect(23, "TMSI REALLOCATION COMPLETE")
    link:send(24, "LOCATION UPDATING ACCEPT")
    link:release(25)
    waiting.for_start_up(t, 25)
    mm.check_paging(t, "26-30", t.A, tmsi1)
  end,
}
