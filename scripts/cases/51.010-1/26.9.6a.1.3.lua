local cc = require "cc"
local ecall = require "ecall"

return case {
  id = "51.010-1/26.9.6a.1.3",
  title = "Manually initiated eCall using eCall capable MS with 'eCall only' subscription on USIM",
  requires = { "TSPC_eCallOnly_support", "TSPC_USIM" },
  cells = { A = { att = true } },
  card = ecall.ONLY_CARD,
  mobile = "unprepared",
  purposes = {
    { "It makes an eCall", fault = "set:EMERGENCY SETUP.category=", step = 16 },
    { "It registers when the eCall is started", fault = "ecall-without-registering", step = 4 },
  },
  max_duration = minutes(5),

  function(t)
    t.handset:activate(1)
    t:expect_silence(2, seconds(120), { barred = true })
    t.handset:dial_ecall(3, "manual")
    ecall.expect_registration(t, "4-11")
    local link = ecall.expect_emergency_call(t, "12-22", "manual")
    link:expect_silence(23, seconds(5))
    cc.clear(link, "24-27")
  end,
}
