-- Whether the speech of an IMS call flows both ways, and on the bearer that was made for it.
local core = require "core"
local judge = require "judge"

local speech = {}

local TONE = 1000
-- Each look covers fifty frames of 20 ms. In silence a handset sends only every eighth.
local WINDOW = 1
local ENOUGH_FRAMES = 5
local LOOKS = 10

local function look(step, context)
  local before, carried = core.speech_status(), context:status().uplink
  judge.wait(step, function() end, WINDOW)
  local after = core.speech_status()
  return after.good_frames - before.good_frames,
    after.bad_packets - before.bad_packets,
    context:status().uplink - carried
end

local function expect_uplink(step, context)
  local good, bad, carried
  for _ = 1, LOOKS do
    good, bad, carried = look(step, context)
    if good >= ENOUGH_FRAMES and carried > 0 then
      break
    end
  end
  local received = ("%d AMR frames, %d bad packets, %d packets on the context"):format(
    good,
    bad,
    carried
  )
  judge.check(step, good >= ENOUGH_FRAMES and bad == 0 and carried > 0, {
    subject = "uplink speech",
    expected = "AMR in RTP, on the context for speech",
    received = received,
    reason = ("the uplink speech is not through: %s in %g s"):format(received, WINDOW),
  })
end

---A handset that loops its earpiece back to its microphone returns the tone.
local function expect_tone(t, step)
  core.speech_play(TONE)
  if t.handset.commands.earpiece == "loopback" then
    for _ = 1, LOOKS do
      judge.wait(step, function() end, WINDOW)
      if core.speech_status().tone == TONE then
        break
      end
    end
    t:check(step, "the tone looped back", TONE, core.speech_status().tone)
  else
    t.handset:observe(step, "earpiece", { sound = "tone," .. TONE })
  end
  core.speech_play(0)
end

---@param call ImsCall one that has been answered
---@param step Step
---@param context IpContext the secondary one
function speech.expect(call, step, context)
  if not call:has_speech() then
    judge.inconclusive(step, "the tester has speech only over the air, and only in AMR at 8 kHz")
  end
  expect_uplink(step, context)
  expect_tone(call.session.t, step)
end

return speech
