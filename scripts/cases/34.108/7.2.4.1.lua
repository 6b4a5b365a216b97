local gmm = require "gmm"
local sm = require "sm"

return case {
  id = "34.108/7.2.4.1",
  title = "Generic session set up procedure for mobile terminating packet switched sessions",
  technology = "umts",
  requires = { "pc_PS", "pc_NetworkRequestedContext" },
  applies = sm.applies,
  mobile = "attached",
  preamble = function(t)
    t.handset:accept_sessions("mode")
  end,
  purposes = {
    {
      "It answers paging for the PS domain",
      fault = "set:SERVICE REQUEST.service_type=0",
      step = 6,
    },
    {
      "It activates the context that the network asks for",
      fault = "drop:ACTIVATE PDP CONTEXT REQUEST",
      step = 12,
    },
  },

  function(t)
    -- Step 1: the cell has been broadcasting since the handset attached.
    local link = t.cell.rr.page(t, "2-5", t.cell, t.sim.packet.p_tmsi, { domain = "ps" })
    gmm.expect_service_request(link, 6, gmm.PAGING_RESPONSE)
    gmm.authenticate(link, "7-8")
    gmm.secure(link, "9-10")
    local session = sm.expect_activation(link, 12, sm.invite(link, 11, sm.address_types(t.pics)[1]))
    session:assign("13-14")
    session:accept(15)
    session:check_active("end")
  end,
}
