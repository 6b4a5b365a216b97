local emergency_call = require "cc.emergency_call"

local IMEI_NOT_ACCEPTED = 5

return case {
  id = "51.010-1/26.9.6.2.2",
  title = "Structured procedures / emergency call / idle, no IMSI / reject case",
  requires = { "TSPC_AddInfo_Full_rate_version_1" },
  mobile = "no_sim",
  purposes = {
    {
      "Without a card it asks for a channel for an emergency call",
      fault = "set:CHANNEL REQUEST.establishment_cause=originating",
      step = 3,
    },
    {
      "It asks for the emergency service, with its IMEI and no key",
      fault = "set:CM SERVICE REQUEST.cksn=0",
      step = 5,
    },
    {
      "Once rejected, it gives the call up",
      fault = "sets-up-despite-service-reject",
      step = "5b",
    },
  },
  max_duration = minutes(1),

  function(t)
    local link = emergency_call.request(t, nil, emergency_call.without_card(t)) -- steps 1-5
    -- The table has second steps 4 and 5. The procedure's early assignment is never reached.
    link:send("4b", "CM SERVICE REJECT", { cause = IMEI_NOT_ACCEPTED })
    link:expect_silence("5b", seconds(5))
    link:release(6)
    t:expect_silence(7, seconds(20), { barred = true })
  end,
}
