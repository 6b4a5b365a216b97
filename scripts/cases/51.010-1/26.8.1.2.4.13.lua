local cc = require "cc"
local outgoing = require "cc.outgoing"

return case {
  id = "51.010-1/26.8.1.2.4.13",
  title = "Outgoing call / U3 MS originating call proceeding / Internal alerting indication",
  -- Originated telephony: a handset that has it has full rate speech.
  requires = { "TSPC_AddInfo_MOsvc", "TSPC_AddInfo_Full_rate_version_1" },
  preamble = outgoing(1, "U3"),
  purposes = {
    {
      "With no user connection, ALERTING starts a tone of its own and leads to U4",
      fault = "no-alerting",
      step = 1,
    },
  },
  max_duration = seconds(30),

  function(t, link)
    if t.handset.commands.ringback == "none" then
      t:inconclusive(1, "the clause demands a tone; describe it in handset.commands.ringback")
    end
    link:send(1, "ALERTING")
    t.handset:observe(1, "ringback")
    cc.check_state(link, "2-3", "U4")
  end,
}
