local mm = require "mm"
local rr = require "gsm.rr"

return case {
  id = "51.010-1/26.7.4.4",
  title = "Location updating / release / expiry of T3240",
  cells = { "A", "B" },
  mobile = "idle_updated",
  purposes = {
    { "It aborts the RR connection when T3240 expires", fault = "timer:T3240=2", step = 7 },
  },
  max_duration = minutes(1),

  function(t)
    rr.make_reselect(t.A, t.B, { suitable = true }) -- step 1
    local link = mm.expect_update(t, "2-4", t.B)
    -- The requirement speaks of a reject; the table, which is followed, accepts.
    local accept = link:send(5, "LOCATION UPDATING ACCEPT")
    -- Step 6. The clause gives T3240 no tolerance; the 10 % of the CC timers is a precaution.
    -- What is out by half is not at its expiry.
    local to_act = t.answer_time
    link:expect_disconnection(7, {
      timer = "T3240",
      since = accept,
      window = { 9, 11 + to_act },
      precaution = true,
      outer_window = { 5, 15 + to_act },
    })
  end,
}
