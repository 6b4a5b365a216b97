local gmm = require "gmm"
local registration = require "gmm.registration"

return case {
  id = "34.108/7.2.2.2",
  title = "Registration on PS",
  technology = "umts",
  requires = { "pc_PS", "pc_SupportOpModeC" },
  cells = { A = { packet = true } },
  mobile = "unprepared",
  -- Table 7.2.2 gives this procedure to a handset in the PS mode of operation.
  preamble = function(t)
    t.cell:set { on = false }
    t.handset:activate("mode")
    t.handset:use_packets_only("mode")
    t.handset:deactivate("mode")
    t:wait("mode", t.pixit.settle_time)
    t.cell:set { on = true }
  end,
  purposes = {
    { "It attaches to the PS domain alone", fault = "set:ATTACH REQUEST.attach_type=3", step = 5 },
    { "It takes its new P-TMSI", fault = "drop:ATTACH COMPLETE", step = 11 },
  },

  function(t)
    t.cell:await_broadcast(1)
    t.handset:activate(1)
    if not t.pics.pc_AutomaticAttachSwitchON then
      t.handset:attach(1)
    end
    local link = registration.access(t, "2-4", "registration")
    link:expect(5, "ATTACH REQUEST", { attach_type = gmm.GPRS_ATTACH })
    gmm.authenticate(link, "6-7")
    gmm.secure(link, "8-9")
    gmm.accept(link, "10-11")
    link:release("12-13")
  end,
}
