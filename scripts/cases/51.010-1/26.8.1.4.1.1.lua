local active = require "cc.active"
local cc = require "cc"
local util = require "util"

-- A handset may keep a gap between tones (TS 24.008 5.5.7.4), and ignore a key pressed within it.
local BETWEEN_KEYS = seconds(0.5)

local function applicable_characters(t)
  local characters = {}
  for character in ("0123456789#*ABCD"):gmatch(".") do
    characters[#characters + 1] = t.pixit.dtmf_characters:find(character, 1, true) and character
  end
  if not characters[1] then
    t:inconclusive(1, "handset.dtmf_characters names no DTMF character")
  end
  return characters
end

local function press(t, link, step, character)
  t.handset:start_dtmf(step, character)
  local start = link:expect(step, "START DTMF", { keypad = character })
  t:check(step, "the channel of START DTMF", one_of("FACCH/F", "FACCH/H"), start.via)
end

---The PIXIT is in the handset's commands: `key_tone` is "none" if it gives no indication, and
---`stop_dtmf` if it ends the tone itself, as after AT+VTS. Step 5 cannot wait for steps 3-4 then.
local function send_tone(t, link, character)
  local held = t.handset.commands.stop_dtmf ~= "none"
  local indicated = held and t.handset.commands.key_tone ~= "none"

  press(t, link, 1, character)
  link:send(2, "START DTMF ACKNOWLEDGE")
  if indicated then
    t.handset:observe(2, "key_tone")
  end
  if held then
    cc.check_state(link, "3-4", "U10")
    t.handset:stop_dtmf(5)
    link:expect(5, "STOP DTMF")
  else
    link:expect(5, "STOP DTMF")
    cc.check_state(link, "3-4", "U10")
  end
  link:send(6, "STOP DTMF ACKNOWLEDGE")
  if indicated then
    t.handset:observe(6, "key_tone", nil, false)
  end
end

return case {
  id = "51.010-1/26.8.1.4.1.1",
  title = "In-call functions / DTMF information transfer / basic procedures",
  requires = { "TSPC_Feat_DTMF", "TSPC_AddInfo_Full_rate_version_1" },
  applies = active.applies,
  preamble = active.either,
  purposes = {
    {
      "A key pressed in a call sends START DTMF on the FACCH",
      fault = "drop:START DTMF#1",
      step = 1,
    },
    { "The message names that key", fault = "set:START DTMF#2.keypad=0", step = 1 },
  },
  max_duration = minutes(1),

  function(t, link)
    t:defer(function()
      t.handset:stop_dtmf("postamble")
    end)
    local characters = applicable_characters(t)
    for _, character in ipairs(characters) do -- step 7
      send_tone(t, link, character)
      t:wait(7, BETWEEN_KEYS)
    end
    cc.check_state(link, "8-9", "U10")

    press(t, link, 10, util.choose(characters))
    link:send(11, "START DTMF REJECT")
    cc.check_state(link, "12-13", "U10")
  end,
}
