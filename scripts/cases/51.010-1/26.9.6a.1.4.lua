local cc = require "cc"
local ecall = require "ecall"

return case {
  id = "51.010-1/26.9.6a.1.4",
  title = "Manually initiated eCall using eCall capable MS with eCall capable USIM",
  requires = { "TSPC_eCallCapableMS", "TSPC_USIM" },
  cells = { A = { att = true } },
  card = ecall.CAPABLE_CARD,
  mobile = "unprepared",
  purposes = {
    { "It registers at switch-on", fault = "always-ecall-only", step = 2 },
    { "It makes an eCall", fault = "set:EMERGENCY SETUP.category=", step = 15 },
  },
  max_duration = minutes(5),

  function(t)
    t.handset:activate(1)
    ecall.expect_registration(t, "2-9", ecall.after_switching_on(t, 2, seconds(60)))
    t:await_idle(10, t.pixit.settle_time)
    t.handset:dial_ecall(10, "manual")
    local link = ecall.expect_emergency_call(t, "11-21", "manual")
    link:expect_silence(22, seconds(5))
    cc.clear(link, "23-26")
  end,
}
