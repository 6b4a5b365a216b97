local mm = require "mm"
local rr = require "gsm.rr"

return case {
  id = "51.010-1/26.7.4.4",
  title = "Location updating / release / expiry of T3240",
  cells = { "A", "B" },
  mobile = "idle_updated",
  purposes = {
    { "It aborts the RR connection when T3240 expires", fault = "timer:T3240=100", step = 7 },
  },
  max_duration = minutes(1),

  function(t)
    rr.make_reselect(t.A, t.B, { suitable = true }) -- step 1
    local link = mm.expect_update(t, "2-4", t.B)
    -- The requirement speaks of a reject; the table, which is followed, accepts.
    local accept = link:send(5, "LOCATION UPDATING ACCEPT")
    -- Step 6. The clause gives T3240 no tolerance; the 10 % of the CC timers is a precaution.
    local window = around(10, 0.1)
    window[2] = window[2] + t.answer_time -- to act on the accept
    link:expect_disconnection(
      7,
      { window = window, since = accept, timer = "T3240", precaution = true }
    )
  end,
}
