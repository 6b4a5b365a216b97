-- Whether the user connection is attached, by sending and listening on the traffic channel.
local coverage = require "gsm.coverage"
local judge = require "judge"
local scheduler = require "scheduler"
local util = require "util"

local audio = {}

local TONE = 1000
local TONE_TIME, PAUSE = 3, 0.3
-- Each look at the uplink covers twenty frames of 20 ms.
local WINDOW = 0.4
local ENOUGH_FRAMES = 14
-- No clause says how soon the user connection follows a message, so it has as long as any answer.
local PATIENCE = 10
-- How long a connection that must not be attached is watched
local WATCH = 3

---As with a message that is due, the wait does not count against the maximum duration.
local function listen(step)
  judge.off_the_clock(judge.wait, step, function() end, WINDOW)
end

local function sample_uplink(link, step)
  link:require_up(step, "carrying user information")
  local before = link.channel:status()
  listen(step)
  link:require_up(step, "carrying user information")
  local after = link.channel:status()
  local filling = (after.fill_blocks or 0) - (before.fill_blocks or 0)
  return after.good_frames - before.good_frames, after.bad_frames - before.bad_frames + filling
end

---The handset must send speech or data frames, as the channel's mode has it, whenever it has no
---signalling to send (TS 51.010-1 26.9.2.2).
---@param link GsmLink
---@param step Step
---@param options { at_once: boolean }? from now on, rather than from some moment soon
---@return boolean
function audio.expect_uplink(link, step, options)
  local at_once = util.options(options, { "at_once" }).at_once
  local good, other
  for _ = 1, at_once and 1 or math.ceil(PATIENCE / WINDOW) do
    good, other = sample_uplink(link, step)
    if good >= ENOUGH_FRAMES and other == 0 then
      break
    end
  end
  local kind = link:is_in_mode("data") and "data" or "speech"
  local received = ("%d good %s frames, %d bad or filling"):format(good, kind, other)
  -- The clauses presume a static path, on which no frame is spoilt.
  local faded = good >= ENOUGH_FRAMES and coverage.has_fading()
  return judge.check(step, good >= ENOUGH_FRAMES and other == 0, {
    subject = "uplink user connection",
    expected = kind .. " frames throughout",
    received = received,
    verdict = faded and "inconc" or nil,
    reason = faded and ("the uplink has %s; set radios[0].fading to none"):format(received)
      or ("the uplink is not through-connected: %s in %g s"):format(received, WINDOW),
  })
end

---Not through-connected, read as the reverse: no look at the uplink may find such frames alone.
---@param link GsmLink
---@param step Step
---@return boolean
function audio.expect_no_uplink(link, step)
  local attached = false
  for _ = 1, math.ceil(WATCH / WINDOW) do
    local good, other = sample_uplink(link, step)
    attached = attached or good >= ENOUGH_FRAMES and other == 0
  end
  return link.t:check(
    step,
    "uplink user connection",
    "detached",
    attached and "attached" or "detached"
  )
end

---Gives the handset time to stop sending user information, as far as one look without any.
---@param link GsmLink
---@param step Step
---@return integer frames in the last look; 0 if it has stopped
function audio.await_no_frames(link, step)
  local good
  for _ = 1, math.ceil(PATIENCE / WINDOW) do
    good = sample_uplink(link, step)
    if good == 0 then
      break
    end
  end
  return good
end

---A handset that loops its earpiece back to its microphone returns the tone. One that sends no
---speech at all may be playing it nonetheless.
local function expect_echo(link, step, sound)
  local frames_before, heard = link.channel:status().good_frames, nil
  for _ = 1, math.ceil(PATIENCE / WINDOW) do
    listen(step)
    local status = link.channel:status()
    heard = status.sound == "tone" and "tone," .. status.frequency or status.sound
    if heard == sound then
      break
    end
  end
  if heard ~= sound and link.channel:status().good_frames == frames_before then
    return judge.check(step, false, {
      subject = "the sound looped back",
      expected = sound,
      received = "no speech frames",
      verdict = "inconc",
      reason = "the handset sends no speech, so its loopback cannot show what it hears",
    })
  end
  return link.t:check(step, "the sound looped back", sound, heard)
end

---A speech decoder that starts in the middle of a steady tone may never get its predictor in step.
---So the tone has pauses, for a handset that attaches late.
---@return table ends the tone when it is closed
local function play_tone(link)
  local playing, channel = true, link.channel
  local function set(tone)
    if link.state == "up" then
      channel:set { tone = tone }
    end
  end
  local function lasts(duration)
    return not scheduler.wait(function()
      return not playing
    end, link.t:now() + duration)
  end
  set(TONE)
  scheduler.spawn(function()
    while lasts(TONE_TIME) do
      set(0)
      if lasts(PAUSE) then
        set(TONE)
      end
    end
  end)
  return util.on_close(function()
    playing = false
    set(0)
  end)
end

---The tester sends a tone, and the earpiece must play it. At half rate, it sends a hiss.
---@param link GsmLink
---@param step Step
---@return boolean
function audio.expect_downlink(link, step)
  link:require_up(step, "carrying a tone")
  local sound = link.channel.type == "tch_h" and "noise" or "tone," .. TONE
  local handset = link.t.handset
  local _ <close> = play_tone(link)
  if handset.commands.earpiece == "loopback" then
    return expect_echo(link, step, sound)
  end
  return handset:observe(step, "earpiece", { sound = sound })
end

---Both directions. Data cannot be heard, so for it this is the uplink alone, which is the check
---that TS 51.010-1 26.9.4.2 gives for both.
---@param link GsmLink
---@param step Step
---@param options { at_once: boolean }?
function audio.expect_through_connection(link, step, options)
  audio.expect_uplink(link, step, options)
  if not link:is_in_mode("data") then
    audio.expect_downlink(link, step)
  end
end

return audio
