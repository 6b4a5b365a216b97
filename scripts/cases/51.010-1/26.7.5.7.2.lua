local active = require "cc.active"
local connection = require "mm.connection"
local mm = require "mm"
local periodic = require "mm.periodic"
local waiting = require "mm.waiting"

-- TS 24.008 10.5.3.6
local NETWORK_FAILURE = 17

return case {
  id = "51.010-1/26.7.5.7.2",
  title = "MM connection / abortion by the network / cause not equal to #6",
  requires = { "TSPC_AddInfo_MTsvc", "TSPC_AddInfo_NonCallSS" },
  cells = { A = { t3212 = 6 } },
  preamble = active.terminating,
  purposes = {
    {
      "ABORT ends the call and the supplementary service alike, without a word",
      fault = "refuses-abort",
      step = 6,
    },
    { "It keeps its TMSI", fault = "deletes-tmsi-at-any-abort", step = 10 },
  },
  max_duration = minutes(15),

  function(t, link)
    t.handset:order(1, "supplementary_service", {}, true)
    link:expect(2, "CM SERVICE REQUEST", { service_type = connection.SUPPLEMENTARY_SERVICE })
    link:send(3, "CM SERVICE ACCEPT")
    link:expect(4, "REGISTER", connection.NEW_TRANSACTION)
    link:send(5, "ABORT", { cause = NETWORK_FAILURE })
    link:expect_silence(6, seconds(5))
    local release = link:release(7)

    local timing = waiting.for_update(t, 8, periodic.due(minutes(6), release))
    local fields = { updating_type = mm.PERIODIC, identity = t.sim.tmsi }
    link = mm.expect_update(t, "8-10", t.A, fields, timing)
    link:send(11, "LOCATION UPDATING ACCEPT")
    link:release(12)
  end,
}
