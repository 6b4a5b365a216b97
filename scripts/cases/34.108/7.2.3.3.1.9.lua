local generic = require "umts.generic"
local multiparty = require "cc.multiparty"

return case {
  id = "34.108/7.2.3.3.1.9",
  title = 'Call A-B, Call A-C and Call A-D in state U10 "Active" with Auxiliary state "Call in '
    .. 'MPTY" and Call A-E in state U10 "Active" with Auxiliary state "Call held"',
  technology = "umts",
  requires = { "TSPC_AddInfo_MOsvc", "TSPC_Serv_SS_HOLD", "TSPC_Serv_SS_MPTY" },
  preamble = generic.after "34.108/7.2.3.3.1.8",
  purposes = {
    {
      "It adds a third party to a multiparty call",
      fault = "set:FACILITY#1.facility_operation=123",
      step = 3,
    },
    { "It alternates between that and a fourth call", fault = "drop:HOLD", step = 17 },
  },

  function(t, calls)
    t.handset:join(2)
    calls:return_result(4, calls:expect_invoke(3, multiparty.BUILD, "B", "C", "D"))
    t.handset:hold(5)
    calls:return_result(7, calls:expect_invoke(6, multiparty.HOLD, "B", "C", "D"))

    local link = calls:dial("8-11", "E")
    link:send(12, "CALL PROCEEDING")
    link:send(13, "ALERTING")
    link:send(14, "CONNECT")
    link:expect(15, "CONNECT ACKNOWLEDGE")

    t.handset:alternate(16)
    calls:on("E"):expect(17, "HOLD")
    local retrieve = calls:expect_invoke(18, multiparty.RETRIEVE, "B", "C", "D")
    calls:on("E"):send(19, "HOLD ACKNOWLEDGE")
    calls:return_result(20, retrieve)
    calls:check_states { B = "U10 mpty", C = "U10 mpty", D = "U10 mpty", E = "U10 held" }
    return calls
  end,
}
