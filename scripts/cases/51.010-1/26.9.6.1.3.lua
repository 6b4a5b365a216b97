local emergency_call = require "cc.emergency_call"
local mm = require "mm"

-- TS 31.102 4.2.8 and 4.2.94. The second purpose needs low priority as well.
local NAS_CONFIG_SERVICE, LOW_PRIORITY, EAB = 96, "800101", "840101"
-- TS 45.008 6.6.1: a handset reads its cell's broadcast at least every 30 s.
local BROADCAST_TIME = seconds(32)

return case {
  id = "51.010-1/26.9.6.1.3",
  title = "Structured procedures / emergency call / idle updated / EAB active",
  requires = { "TSPC_AddInfo_Full_rate_version_1", "TSPC_LAP_EAB", "TSPC_USIM" },
  card = {
    ust = { NAS_CONFIG_SERVICE },
    nasconfig = LOW_PRIORITY .. EAB,
    acc = { 0 },
  },
  mobile = "idle_updated",
  purposes = {
    {
      "Extended access barring does not stop an emergency call",
      fault = "eab-bars-emergency-calls",
      step = 3,
    },
    {
      "Its request says that it has low priority",
      fault = "set:CM SERVICE REQUEST.low_priority=0",
      step = 5,
    },
  },
  max_duration = BROADCAST_TIME + minutes(1),

  -- The barring begins only now, since the handset could not have registered under it.
  preamble = function(t)
    local barring = { eab_mask = math.random(0, 0x3ff) | 1, eab_subcategory = 0 }
    t.A:set { system_information = { ["21"] = barring } }
    t.A:await_broadcast(1)
    t:await_idle(1, BROADCAST_TIME)
  end,

  function(t)
    local link = emergency_call.request(t, nil, { low_priority = 1 }) -- steps 1-5
    mm.authenticate(link, "6-7")
    link:cipher("8-9") -- and step 10
    link:expect(11, "EMERGENCY SETUP")
    emergency_call.connect_and_clear(link, "preferred") -- steps 12-23
  end,
}
