local cc = require "cc"
local ecall = require "ecall"

return case {
  id = "51.010-1/26.9.6a.1.8",
  title = "eCall Inactivity State after T3243 expires",
  requires = { "TSPC_eCallOnly_support", "TSPC_USIM" },
  cells = { A = { att = true, t3212 = 252 } },
  card = ecall.ONLY_CARD,
  mobile = "unprepared",
  purposes = {
    { "It calls the card's test number", fault = "swaps-ecall-numbers", step = 16 },
    {
      "It registers only when the test call is started",
      fault = "registers-before-ecall",
      step = 2,
    },
    { "It stays registered while T3243 runs", fault = "timer:T3243=0.5", step = 29 },
    { "It detaches when T3243 runs out", fault = "drop:IMSI DETACH INDICATION", step = 30 },
    -- The sequence has no call after the detach, so only the one after switch-on shows this.
    { "A test call takes it out of eCALL INACTIVE", fault = "stays-ecall-inactive", step = 4 },
  },
  max_duration = hours(12) + minutes(20),

  function(t)
    t.handset:activate(1)
    t:expect_silence(2, seconds(120), { barred = true })
    t.handset:dial_ecall(3, "test")
    ecall.expect_registration(t, "4-11")
    local link = ecall.expect_service_call(t, "12-23", "test")
    link:expect_silence(24, seconds(5))
    cc.clear(link, "25-28")
    ecall.expect_inactivity_procedure(t, "29-30", "T3243")
  end,
}
