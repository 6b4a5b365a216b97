local audio = require "audio"
local cc = require "cc"
local dual = require "cc.dual"

return case {
  id = "51.010-1/26.8.1.4.5.1",
  title = "In-call functions / MS originated in-call modification / a successful case of modifying",
  requires = dual.REQUIRES,
  applies = dual.applies,
  purposes = {
    {
      "It asks for the other agreed mode, goes to U26 and stops sending user information",
      fault = "sends-while-modifying",
      step = 16,
    },
    {
      "After MODIFY COMPLETE it is active, and sends in the new mode",
      fault = "mute-microphone",
      step = 25,
    },
  },
  max_duration = seconds(10),

  function(t)
    t.handset:dial_dual(1)
    local link = dual.connect(t, "2-15")
    dual.expect_modify(link, 16)
    dual.expect_stop(link, 16) -- test purpose 1
    cc.check_state(link, "17-18", "U26")
    link:modify_mode("19-20", dual.channel_mode(link, 19))
    dual.complete(link, 21)
    t:wait(22, seconds(2))
    cc.check_state(link, "23-24", "U10")
    -- Data is interleaved over 22 bursts, so step 24 has stolen from frames that end 0.1 s later.
    t:wait(25, seconds(0.1))
    audio.expect_uplink(link, 25, { at_once = true })
  end,
}
