local sm = require "sm"
local originate = require "sm.originate"

return case {
  id = "34.108/7.2.4.2",
  title = "Generic session set up procedure for mobile originating packet switched sessions",
  technology = "umts",
  requires = { "pc_PS" },
  applies = sm.applies,
  mobile = "attached",
  purposes = {
    { "It activates a context", fault = "drop:ACTIVATE PDP CONTEXT REQUEST", step = 10 },
    {
      "With S1 mode, it asks for no real-time traffic class",
      fault = "set:ACTIVATE PDP CONTEXT REQUEST.qos_traffic_class=1",
      step = 10,
      pics = { pc_S1_Mode = true },
    },
  },

  function(t)
    originate(t, sm.address_types(t.pics)[1]):check_active("end") -- steps 1 to 13
  end,
}
