local active = require "cc.active"
local cc = require "cc"
local coverage = require "gsm.coverage"
local handover = require "gsm.handover"
local service = require "cc.service"

return case {
  id = "51.010-1/26.8.1.4.3.2",
  title = "In-call functions / channel changes / "
    .. "an unsuccessful channel change in active mode/ Handover and Assignment Command",
  requires = { "TSPC_AddInfo_MTsvc" },
  -- The initial conditions say one cell, but the procedure hands over to cell B.
  cells = { "A", "B" },
  preamble = active.terminating,
  purposes = {
    {
      "The call stays active when a handover or an assignment fails",
      fault = "set:STATUS#1.call_state=0",
      step = 5,
    },
  },
  max_duration = seconds(30),

  function(t, link)
    handover.command(link, 1, { cell = t.B, mode = service.mode(t) })
    handover.expect_return(link, "2-3")
    cc.check_state(link, "4-5", "U10")

    -- The clause names no carriers to hop over. The two beacons are sure to be on the bench.
    coverage.require_one_band(t)
    local carriers = { t.A.arfcn, t.B.arfcn }
    link:assign({ 6, 8 }, {
      type = "tch_f",
      mode = service.mode(t),
      hopping = { carriers = carriers, hsn = math.random(0, 63) },
      fields = { frequency_list = carriers },
      inactive = true,
      expected = { cause = 111 },
    })
    link:check_reestablished(7, link.last["ASSIGNMENT COMMAND"])
    cc.check_state(link, "9-10", "U10")
  end,
}
