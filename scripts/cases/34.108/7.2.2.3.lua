local generic = require "umts.generic"
local gmm = require "gmm"
local registration = require "gmm.registration"

return case {
  id = "34.108/7.2.2.3",
  title = "Registration on CS / PS combined environment",
  technology = "umts",
  requires = { "pc_PS" },
  cells = { A = { packet = true, network_mode = 1, att = true } },
  mobile = "unprepared",
  -- Clause 7.2.2.3.3 is for a handset that attaches when it is switched on, and .3a for any other.
  preamble = function(t)
    if not t.pics.pc_AutomaticAttachSwitchON then
      generic.after("34.108/7.2.2.1")(t)
      t:serve_until_idle("idle", 0)
    end
  end,
  purposes = {
    { "It attaches to both domains at once", fault = "set:ATTACH REQUEST.attach_type=1", step = 5 },
    {
      "Or it does so later, when its user asks",
      fault = "drop:ATTACH COMPLETE",
      step = 11,
      pics = { pc_AutomaticAttachSwitchON = false },
    },
  },

  function(t)
    t.cell:await_broadcast(1)
    if t.pics.pc_AutomaticAttachSwitchON then
      t.handset:activate(1)
    else
      t.handset:attach("1a")
    end
    local link = registration.access(t, "2-4", "registration")
    link:expect(5, "ATTACH REQUEST", { attach_type = gmm.COMBINED })
    gmm.authenticate(link, "6-7")
    gmm.secure(link, "8-9")
    gmm.accept(link, "10-11")
    link:release("12-13")
  end,
}
