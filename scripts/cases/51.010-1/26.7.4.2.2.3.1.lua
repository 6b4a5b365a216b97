local mm = require "mm"
local rejected = require "mm.rejected"
local roaming = require "mm.roaming"
local rr = require "gsm.rr"
local selection = require "selection"

return case {
  id = "51.010-1/26.7.4.2.2.3.1",
  title = "Location updating / rejected / PLMN not allowed / test 1",
  cells = roaming.TWO_PLMNS,
  camped_on = "C",
  mobile = "idle_updated",
  card = { fplmn = {} },
  -- The one purpose, by the requirements that it covers
  purposes = {
    { "It tries no other area of that PLMN", fault = "updates-elsewhere-after-reject", step = 10 },
    { "It does not update periodically", fault = "updates-periodically-after-reject", step = 10 },
    { "It does not detach", fault = "detaches-after-reject", step = 12 },
    { "It does not attach there when switched on", fault = "attaches-after-reject", step = 14 },
    {
      "It makes an emergency call with its IMSI",
      fault = "set:CM SERVICE REQUEST.identity=0x0badcafe",
      step = 20,
    },
    { "It refuses an ordinary call", fault = "calls-after-reject", step = 26 },
    { "It updates in another PLMN", fault = "drop:LOCATION UPDATING REQUEST#2", step = 32 },
  },
  max_duration = minutes(12),

  preamble = function(t)
    selection.hold_manually(t, "manual", "manual", t.C)
  end,

  -- In steps 1 to 3 and 27 to 31 the table's comments stand a row too low.
  function(t)
    roaming.go_to_plmn2(t, { 1, 3, 3 }, true)
    local timing = rejected.after_restart(t)
    local link = mm.expect_update(t, "4-6", t.B, nil, timing)
    rejected.reject(link, "7-8", rejected.PLMN_NOT_ALLOWED)
    t:expect_silence(10, minutes(7))

    t.handset:detach(11)
    t:expect_silence(12, seconds(3))
    if t.pics.TSPC_AddInfo_SIMRmv then
      t.handset:insert_sim(13)
    else
      t.handset:activate(13)
    end
    -- The 3 s count from when the handset is in operation.
    t:expect_silence(14, seconds(3))

    rr.make_reselect(t.B, t.A, { suitable = true }) -- step 15
    t:expect_silence(16, minutes(1))
    rejected.check_emergency_call(t, "17-24", t.A, { identity = t.sim.imsi })
    rejected.check_no_call(t, "25-26")

    roaming.return_to_plmn1(t, "27-29")
    link = mm.expect_update(t, "30-32", t.C, rejected.fresh_request(t, t.C.plmn), timing)
    mm.accept_with_tmsi(link, "33-34")
    link:release(35)
  end,
}
