local mm = require "mm"
local periodic = require "mm.periodic"
local waiting = require "mm.waiting"

-- TS 45.008 6.6.1: a handset reads its cell's broadcast at least every 30 s.
local BROADCAST_TIME = seconds(32)

return case {
  id = "51.010-1/26.7.4.5.1",
  title = "Location updating / periodic spread",
  cells = { A = { att = true, t3212 = 30 } },
  mobile = "switched_off",
  purposes = {
    {
      "It fits the running T3212 into a shorter broadcast value",
      fault = "ignores-t3212-change",
      step = 8,
    },
    {
      "Switched on without IMSI attach, it starts T3212 within the broadcast value",
      fault = "late-first-t3212",
      step = 17,
    },
  },
  max_duration = minutes(20),

  function(t)
    t.handset:activate(1)
    local release = periodic.update(t, "2-6", t.A, mm.IMSI_ATTACH)
    waiting.expect_no_update(t, 7, release.at + minutes(3) - t:now(), t.cells) -- by step 8
    t.A:set { t3212 = 6 }
    periodic.update(t, "8-12", t.A, mm.PERIODIC, periodic.due(minutes(6), release))

    t.A:set { att = false }
    t:await_idle(13, BROADCAST_TIME)
    t.handset:deactivate(14)
    t:await_idle(14, seconds(3))
    t.handset:activate(15)
    -- Step 17 allows 7 minutes and the procedure 6; the table is followed.
    periodic.update(t, "17-21", t.A, mm.PERIODIC, { within = minutes(7) })
  end,
}
