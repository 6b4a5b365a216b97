-- Plays the daemon for the handset's drivers, with an input as all that the handset says. Its first
-- byte picks a dialogue. Each command draws the next reply, up to a NUL; \1 splits a reply into
-- separate reads, and an empty read says that the port has gone. Unless that byte is 128 or more,
-- the commands with which the driver gets ready are answered for it.
local scripts, config = ...
package.path = scripts .. "/lib/?.lua"

local now, wake_time, replies, reads, routine, pin
local core = setmetatable({ config = config }, {
  __index = function()
    return function() end
  end,
})
package.loaded.core = core

local events = require "events"
local Handset = require "handset"
local card = require "card"
local clock = require "handset.clock"
local judge = require "judge"
local scheduler = require "scheduler"
_G.one_of = require("match").one_of

function core.now()
  return now
end

function core.wake_at(time)
  wake_time = time
end

local ROUTINE = { ["AT\r"] = true, ["AT+CMEE=1\r"] = true }

function core.handset_write(command)
  local reply = routine and ROUTINE[command] and "OK\r\n" or replies() or ""
  for text in reply:gmatch("([^\1]*)\1?") do
    reads[#reads + 1] = reply ~= "" and { type = "handset", text = text } or nil
  end
  return true
end

function core.handset_pin()
  return pin
end

function core.handset_enter_pin()
  assert(pin == "ready", "the PIN is tried again")
  pin = "spent"
  return core.handset_write()
end

function core.handset_pin_taken()
  pin = "ready"
end

function core.ask()
  reads[#reads + 1] = { type = "operator", text = "yes" }
end

function core.handset_is(model, firmware)
  assert(type(model) == "string" and type(firmware) == "string")
end

local function make_calls(t)
  t.handset:identify()
  t.handset:dial(1, { number = "123", may_refuse = true })
  t.handset:observe(2, "ringback")
  t.handset:observe(3, "ringing")
  t.handset:answer(4)
  t.handset:hang_up(5)
  t.handset:switch_off(6)
  judge.settle()
end

local function check_clock(t)
  local setting = { date = "26/05/08", hour = 12, minute = 15, zone = 1, saving = 1 }
  clock.check(t, 1, setting, { at = 0 }, { time = true, zone = true, saving = true })
end

local function write_card(contents)
  return function(t)
    card.write(t, 1, contents)
  end
end

local function start_twice(t)
  pin = "ready"
  t.handset:switch_on(1)
  t.handset:order(2, "hold")
  t.handset:switch_on(3)
  judge.settle()
end

local DIALOGUES = {
  { "at", make_calls },
  { "vty", make_calls },
  { "at", check_clock },
  { "at", write_card { selectors = { "001-01", "002-11" } } },
  { "at", write_card { ust = { 2, 89 }, est = { 1 } } },
  { "at", write_card { fdn = { "112", "123456" }, mnc_length = 3, imsi = "001010123456063" } },
  { "at", start_twice },
}

local function tester()
  local function nothing() end
  return {
    handset = Handset.new(),
    sim = {},
    now = core.now,
    check = nothing,
    defer = nothing,
    inconclusive = function(_, step, reason)
      judge.inconclusive(step, reason)
    end,
  }
end

---Whatever the handset says, the dialogue ends in time, and with a verdict rather than an error.
return function(input)
  local control, dialogue = table.unpack(DIALOGUES[(input:byte(1) or 0) % 128 % #DIALOGUES + 1])
  routine, pin = (input:byte(1) or 0) < 128, "none"
  now, wake_time, reads, replies = 0, nil, {}, input:sub(2):gmatch("([^\0]*)\0?")
  config.handset.control = control
  judge.phase, judge.outcome = "body", { verdict = "skip" }
  judge.orders = { pending = 0, refusable = 0 }

  local ended = false
  scheduler.spawn(function()
    local t = tester()
    local finished, problem = pcall(dialogue, t)
    assert(finished or problem == judge.STOP, problem)
    t.handset:switch_off(7)
    ended = true
  end)
  scheduler.run()
  while reads[1] or wake_time do
    if reads[1] then
      events.dispatch(table.remove(reads, 1))
    else
      now = wake_time
    end
    scheduler.run()
    assert(now < 3600, "the dialogue goes on for ever")
  end
  assert(ended and scheduler.count() == 0, "the dialogue waits for ever")
end
