local cc = require "cc"
local ecall = require "ecall"

return case {
  id = "51.010-1/26.9.6a.1.6",
  title = "Automatically initiated eCall",
  requires = { "TSPC_eCallCapableMS", "TSPC_USIM" },
  cells = { A = { att = true } },
  card = ecall.CAPABLE_CARD,
  mobile = "unprepared",
  purposes = {
    { "It registers at switch-on", fault = "always-ecall-only", step = 2 },
    { "It makes an automatic eCall", fault = "drop:EMERGENCY SETUP", step = 15 },
    {
      "It marks the call as automatic and not as manual",
      fault = "set:EMERGENCY SETUP.category=32",
      step = 15,
    },
  },
  max_duration = minutes(5),

  function(t)
    t.handset:activate(1)
    ecall.expect_registration(t, "2-9", ecall.after_switching_on(t, 2, seconds(60)))
    t:await_idle(10, t.pixit.settle_time)
    t.handset:dial_ecall(10, "automatic")
    local link = ecall.expect_emergency_call(t, "11-21", "automatic")
    link:expect_silence(22, seconds(5))
    cc.clear(link, "23-26")
  end,
}
