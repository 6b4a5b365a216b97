-- Long waits in which a clause forbids only some accesses. A registered handset is free to start a
-- procedure of its own in them. That is left unanswered, since an answer would reset T3212.
local judge = require "judge"
local message = require "message"
local spontaneous = require "spontaneous"
local util = require "util"

local waiting = {}

-- A handset's applications start within this time of its first registration.
local START_UP_TIME = 6
-- An unanswered access may make a handset reselect, but after this long it has no more effect.
local AFTERMATH_TIME = 30

---@type table<Tester, Message> the last request that was left unanswered, while that may tell
local unanswered = setmetatable({}, { __mode = "k" })

local function is_own_procedure(t, access)
  return access.establishment_cause == "originating" and access.source.lai == t.sim.lai
end

---The next access that is not for a procedure of the handset's own, without taking it.
---@param t Tester
---@param step Step
---@param duration number
---@return Message? access
---@return Message? ignored the last request that was left unanswered
function waiting.next_access(t, step, duration)
  local ignored
  local access = judge.wait(step, function()
    while t.accesses[1] and is_own_procedure(t, t.accesses[1]) do
      ignored = table.remove(t.accesses, 1)
      judge.label(step, ignored)
    end
    return t.accesses[1]
  end, duration)
  unanswered[t] = ignored or unanswered[t]
  if unanswered[t] and t:now() > unanswered[t].at + AFTERMATH_TIME then
    unanswered[t] = nil
    spontaneous.forget()
  end
  return access, ignored
end

---The handset must not turn to any of these cells for that long, other than for a procedure of its
---own where it is registered. If it turns to another cell, the sequence just cannot go on.
---@param t Tester
---@param step Step
---@param duration number
---@param cells Cell[]
function waiting.expect_no_update(t, step, duration, cells)
  local silence = ("no location updating for %.0f s"):format(duration)
  local access = waiting.next_access(t, step, duration)
  if access and util.index_of(cells, access.source) then
    message.reject(step, table.remove(t.accesses, 1), silence)
  elseif access then
    t:as_precaution(function()
      message.reject(step, table.remove(t.accesses, 1), silence)
    end)
  elseif cells[1] then
    judge.check(step, true, { subject = "silence", expected = silence, received = "none" })
  end
end

---Waits for an update that is due at a time, and gives the timing to expect it with.
---@param t Tester
---@param step Step
---@param timing Timing? one without `since`, or without an end, is given back at once
---@return Timing?
function waiting.for_update(t, step, timing)
  local latest = timing and timing.since and (timing.window and timing.window[2] or timing.within)
  if not latest or latest == math.huge then
    return timing
  end
  local start = type(timing.since) == "table" and timing.since.at or timing.since
  local left = start + latest - t:now()
  local access, ignored = judge.off_the_clock(waiting.next_access, t, step, left)
  -- Leaving idle mode may have put off T3212 (the note in TS 51.010-1 26.7.4.5.2.2).
  local put_off = ignored and not access and timing.timer == "T3212"
  return put_off and util.merge(timing, { precaution = true }) or timing
end

---After the first registration since a restart, where the clause sets no time for its next step:
---lets the handset be done with whatever it starts then.
---@param t Tester
---@param step Step
function waiting.for_start_up(t, step)
  judge.off_the_clock(t.await_idle, t, step, math.max(START_UP_TIME, t.pixit.settle_time))
end

return waiting
