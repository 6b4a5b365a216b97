local mm = require "mm"
local registration = require "gmm.registration"

return case {
  id = "34.108/7.2.2.1",
  title = "Registration on CS",
  technology = "umts",
  -- As in the default system information. Without it, a card updated here need not register.
  cells = { A = { att = true } },
  mobile = "unprepared",
  purposes = {
    {
      "It registers when switched on, with authentication and integrity protection",
      fault = "wrong-mac-i",
      step = 9,
    },
    { "It takes its new TMSI", fault = "drop:TMSI REALLOCATION COMPLETE", step = 11 },
  },

  function(t)
    t.cell:await_broadcast(1)
    t.handset:activate(1)
    local link = registration.access(t, "2-4", "registration")
    link:expect(5, "LOCATION UPDATING REQUEST")
    mm.authenticate(link, "6-7")
    link:cipher("8-9")
    mm.accept_with_tmsi(link, "10-11")
    link:release("12-13")
  end,
}
