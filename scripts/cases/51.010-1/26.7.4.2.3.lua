local mm = require "mm"
local rejected = require "mm.rejected"
local rr = require "gsm.rr"

return case {
  id = "51.010-1/26.7.4.2.3",
  title = "Location updating / rejected / location area not allowed",
  cells = { A = { att = true, t3212 = 6 }, B = { att = true, t3212 = 6 } },
  mobile = "idle_updated",
  -- The first purpose goes by the requirements that it covers.
  purposes = {
    { "It does not update periodically", fault = "updates-periodically-after-reject", step = 8 },
    { "It does not answer paging by TMSI", fault = "answers-paging-after-reject", step = 10 },
    { "It refuses an ordinary call", fault = "calls-after-reject", step = 12 },
    { "It makes an emergency call", fault = "set:CM SERVICE REQUEST.service_type=1", step = 16 },
    { "It does not detach", fault = "detaches-after-reject", step = 22 },
    { "It updates in a new area", fault = "drop:LOCATION UPDATING REQUEST#3", step = 32 },
    {
      "Switching off empties its list of forbidden areas",
      fault = "keeps-forbidden-areas-when-off",
      step = 24,
    },
  },
  max_duration = minutes(12),

  -- The comments for steps 1 and 2 stand a row too low in the table.
  function(t)
    local tmsi = t.sim.tmsi
    rr.make_reselect(t.A, t.B, { suitable = true }) -- which leaves cell A's C1 above 10
    local link = mm.expect_update(t, "2-4", t.B)
    rejected.reject(link, "5-6", rejected.AREA_NOT_ALLOWED)
    t:expect_silence(8, minutes(7))
    rejected.check_no_paging(t, "9-10", t.B, tmsi)
    rejected.check_no_call(t, "11-12")
    -- The default contents have the TMSI, but this cause has deleted it.
    rejected.check_emergency_call(t, "13-20", t.B, { identity = t.sim.imsi })

    t.handset:deactivate(21)
    t:expect_silence(22, seconds(3))
    t.handset:activate(23)
    local timing = rejected.after_restart(t)
    link = mm.expect_update(t, "24-26", t.B, rejected.fresh_request(t, t.A.plmn), timing)
    rejected.reject(link, "27-28", rejected.AREA_NOT_ALLOWED)

    rr.make_reselect(t.B, t.A, { suitable = true }) -- step 29
    link = mm.expect_update(t, "30-32", t.A)
    mm.authenticate(link, "33-34")
    mm.accept_with_tmsi(link, "35-36")
    link:release(37)
  end,
}
