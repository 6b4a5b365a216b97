local mm = require "mm"
local periodic = require "mm.periodic"
local rr = require "gsm.rr"

return case {
  id = "51.010-1/26.7.4.5.3",
  title = "Location updating / periodic normal / test 2",
  cells = { A = { att = true, t3212 = 6 }, B = { att = true, t3212 = 6 } },
  mobile = "idle_updated",
  purposes = {
    { "LOCATION UPDATING ACCEPT resets T3212", fault = "keeps-t3212-on-plain-accept", step = 8 },
  },
  max_duration = minutes(20),
  preamble = periodic.let_timer_run,

  function(t)
    rr.make_reselect(t.A, t.B, { suitable = true }) -- step 1
    local release = periodic.update(t, "2-6", t.B, mm.NORMAL)
    -- Cell A goes out of reach, or an access that is left unanswered would send the handset there.
    rr.make_reselect(t.A, t.B)
    periodic.update(t, "8-12", t.B, mm.PERIODIC, periodic.due(minutes(6), release))

    -- The minute is in the test procedure, though not in the table.
    t:await_idle(13, minutes(1))
    -- A handset that loses its power may or may not manage to detach.
    if t.handset:detach(13) or t:peek_access(14, seconds(5)) then
      local link = rr.access(t, "14-15", t.B, ANY)
      link:expect(16, "IMSI DETACH INDICATION")
      link:release(17)
    end

    t.handset:restore(18)
    release = periodic.update(t, "19-23", t.B, mm.IMSI_ATTACH)
    periodic.update(t, "25-29", t.B, mm.PERIODIC, periodic.due(minutes(6), release))
  end,
}
