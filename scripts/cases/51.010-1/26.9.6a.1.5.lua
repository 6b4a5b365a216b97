local audio = require "audio"
local cc = require "cc"
local ecall = require "ecall"

return case {
  id = "51.010-1/26.9.6a.1.5",
  title = "eCall Inactivity State after T3242 expires",
  requires = { "TSPC_eCallOnly_support", "TSPC_USIM" },
  cells = { A = { att = true, t3212 = 252 } },
  card = ecall.ONLY_CARD,
  mobile = "unprepared",
  purposes = {
    { "It makes an eCall", fault = "set:EMERGENCY SETUP.category=", step = 16 },
    { "It registers only when the eCall is started", fault = "registers-before-ecall", step = 2 },
    { "It stays registered while T3242 runs", fault = "timer:T3242=0.5", step = 28 },
    { "It detaches when T3242 runs out", fault = "drop:IMSI DETACH INDICATION", step = 28 },
    {
      "Another eCall makes it register again",
      fault = "stays-updated-when-ecall-inactive",
      step = 30,
    },
  },
  max_duration = hours(12) + minutes(20),

  function(t)
    t.handset:activate(1)
    t:expect_silence(2, seconds(120), { barred = true })
    t.handset:dial_ecall(3, "manual")
    ecall.expect_registration(t, "4-11")
    -- The table has the tester send CM SERVICE REQUEST at step 15; read as CM SERVICE ACCEPT.
    local link = ecall.expect_emergency_call(t, "12-22", "manual")
    link:expect_silence(23, seconds(5))
    cc.clear(link, "24-27")

    local watched_until = t.released_at + hours(12) + minutes(10)
    ecall.expect_inactivity_procedure(t, 28, "T3242")
    t:expect_silence(28, math.max(0, watched_until - t:now()), { barred = true })

    t.handset:dial_ecall(29, "manual")
    ecall.expect_registration(t, 30) -- which the table does not spell out; as steps 4-11
    link = ecall.expect_emergency_call(t, "31-41", "manual")
    audio.expect_through_connection(link, 42)
    link:expect_silence(43, seconds(5))
    cc.clear(link, "44-47")
  end,
}
