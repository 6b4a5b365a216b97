local cc = require "cc"
local outgoing = require "cc.outgoing"

local T308, T3240 = seconds(30), seconds(10)
-- The clause gives none, so both windows are precautions. This is what 26.8.1.2.9.1 allows T308.
local TOLERANCE = 0.1
-- What is out by this much is not at the timer's expiry.
local OUTER_TOLERANCE = 0.5

return case {
  id = "51.010-1/26.8.1.2.9.2",
  title = "Outgoing call / U19 release request / 2nd timer T308 time-out",
  requires = { "TSPC_AddInfo_MOsvc" },
  preamble = outgoing(4, "U19"),
  purposes = {
    { "When T308 runs out again it goes to U0", fault = "keeps-call-after-release", step = 7 },
    {
      "It then gives up the connection and is idle, with all seven transactions in U0",
      fault = "timer:T3240=2",
      step = 7,
    },
  },
  max_duration = seconds(150),

  function(t, link)
    local repeated = link:expect(2, "RELEASE", nil, { -- and step 1
      timer = "T308",
      since = link.last["RELEASE"],
      window = around(T308, TOLERANCE),
      precaution = true,
      outer_window = around(T308, OUTER_TOLERANCE),
    })
    cc.check_state(link, "3-4", "U19")

    -- Steps 5 and 6. The second expiry of T308 does not show on the air, so T3240 is counted from
    -- when that is due, with the tolerance of both timers.
    local slack = (T308 + T3240) * TOLERANCE
    link:expect_disconnection(7, {
      timer = "T3240",
      since = repeated.at + T308,
      window = { T3240 - slack, T3240 + slack },
      precaution = true,
      outer_window = around(T3240, OUTER_TOLERANCE + slack / T3240),
    })

    t:await_idle(8, seconds(10))
    link = t.cell.rr.page(t, "9-11", t.cell, t.sim.tmsi)
    link:expect(12, "PAGING RESPONSE")
    cc.check_null(link, "13-14", "originating") -- and step 15
    link:release(16)
  end,
}
