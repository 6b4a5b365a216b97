local cc = require "cc"
local ecall = require "ecall"

return case {
  id = "51.010-1/26.9.6a.1.7",
  title = "Reconfiguration eCall using eCall capable MS with 'eCall only' subscription on USIM",
  requires = { "TSPC_eCallOnly_support", "TSPC_USIM" },
  cells = { "A" },
  card = ecall.ONLY_CARD,
  mobile = "unprepared",
  purposes = {
    { "It calls the card's reconfiguration number", fault = "swaps-ecall-numbers", step = 16 },
  },
  max_duration = minutes(5),

  function(t)
    t.handset:activate(1)
    t:expect_silence(2, seconds(120), { barred = true })
    t.handset:dial_ecall(3, "reconfiguration")
    ecall.expect_registration(t, "4-11")
    local link = ecall.expect_service_call(t, "12-23", "reconfiguration")
    link:expect_silence(24, seconds(5))
    cc.clear(link, "25-28")
  end,
}
