local cc = require "cc"
local ecall = require "ecall"

return case {
  id = "51.010-1/26.9.6a.1.2",
  title = "Test eCall using eCall capable MS with 'eCall only' subscription on USIM",
  requires = { "TSPC_eCallOnly_support", "TSPC_USIM" },
  cells = { A = { att = true, t3212 = 12 } },
  card = ecall.ONLY_CARD,
  mobile = "unprepared",
  purposes = {
    { "It calls the card's test number", fault = "swaps-ecall-numbers", step = 16 },
  },
  max_duration = minutes(20),

  function(t)
    t.handset:activate(1)
    t:expect_silence(2, seconds(120), { barred = true })
    t.handset:dial_ecall(3, "test")
    ecall.expect_registration(t, "4-11")
    local link = ecall.expect_service_call(t, "12-23", "test")
    link:expect_silence(24, seconds(5))
    cc.clear(link, "25-28")
    ecall.expect_periodic_update(t, 29)
  end,
}
