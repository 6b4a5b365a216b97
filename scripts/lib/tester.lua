-- `t`: the bench as a case sees it. Its cells are its keys too: `t.A`.
local core = require "core"
local events = require "events"
local judge = require "judge"
local match = require "match"
local message = require "message"
local spontaneous = require "spontaneous"
local util = require "util"

---@class Tester
---@field cells Cell[]
---@field cell Cell the one that the handset starts on
---@field sim Sim|false
---@field handset Handset
---@field pics table<string, boolean>
---@field pixit table the `handset` section of the configuration
---@field contents Contents
---@field variant Variant
---@field rate "full"|"half" of the traffic channels
---@field accesses Message[] access bursts that no step has taken
---@field links table<Link, boolean> those that are open
---@field released_at number when a link last ended
---@field answer_time number of the handset's slowest answer in the set-up
---@field cleanups function[]
---@field in_initial_state boolean
---@field A Cell
---@field B Cell
---@field C Cell
---@field D Cell
local Tester = {}

-- How long an access may take where the clause does not say: enough to find a new cell.
local ACCESS_PATIENCE = 60
-- A handset that has not repeated an access for this long has given it up, and is back in idle
-- mode: T3126 and a cell reselection, or T300.
local GIVING_UP_TIME = 12
local MOST_ATTEMPTS = 10

---@param parts table `sim`, `handset`, `contents` and `variant`
---@return Tester
function Tester.new(parts)
  return util.strict(
    util.merge({
      cells = {},
      pics = util.strict(util.merge(core.config.handset.pics), "the PICS"),
      pixit = util.strict(util.merge(core.config.handset), "the handset's configuration"),
      rate = "full",
      accesses = {},
      links = {},
      released_at = -math.huge,
      answer_time = 0,
      cleanups = {},
      in_initial_state = false,
    }, parts),
    "t",
    Tester
  )
end

---Seconds of air time since the case began.
---@return number
function Tester.now(_)
  return core.now()
end

---Lets time pass. Whatever the handset sends meanwhile is too early for the next step.
---@param step Step
---@param duration number
function Tester.wait(_, step, duration)
  judge.wait(step, function() end, duration)
  judge.stimulus = core.now()
end

---"The SS waits": the clause asks nothing of the handset meanwhile. What it starts is left
---unanswered, and the wait goes on until it has given that up.
---@param step Step
---@param duration number
function Tester:await_idle(step, duration)
  self:wait(step, duration)
  for _ = 1, MOST_ATTEMPTS do
    local last = self.accesses[#self.accesses]
    if not last then
      return spontaneous.forget()
    end
    while self.accesses[1] do
      judge.label(step, table.remove(self.accesses, 1))
    end
    judge.off_the_clock(self.wait, self, step, last.at + GIVING_UP_TIME - core.now())
  end
  judge.inconclusive(step, "the handset keeps asking for a channel, and does not become idle")
end

---Serves whatever the handset starts by itself, for that long and until it is idle. For a preamble.
---@param step Step
---@param duration number
function Tester:serve_until_idle(step, duration)
  judge.off_the_clock(require("settling").until_idle, self, step, duration)
end

---The next access burst on any cell, if one comes in time, without taking it. For optional steps.
---@param step Step
---@param duration number
---@return Message?
function Tester:peek_access(step, duration)
  local access = judge.wait(step, function()
    return self.accesses[1]
  end, duration)
  if access then
    access.optional = true
  end
  return access
end

---Takes the next access, which must be that message and come on that cell.
---@param step Step
---@param cell Cell|Cell[] or any of these
---@param name string
---@param timing Timing?
---@return Message
function Tester:expect_access(step, cell, name, timing)
  local cells, names = getmetatable(cell) and { cell } or cell, {}
  for i, candidate in ipairs(cells) do
    names[i] = candidate.name
  end
  local _, check_time = message.await {
    step = step,
    name = name,
    timing = util.options(timing, message.TIMING),
    patience = ACCESS_PATIENCE,
    ready = function()
      return self.accesses[1]
    end,
  }
  local request = table.remove(self.accesses, 1)
  if request.name ~= name or not util.index_of(cells, request.source) then
    message.reject(step, request, ("%s on cell %s"):format(name, table.concat(names, " or ")))
  end
  message.accept(step, request)
  check_time(request.at, request.seq)
  return request
end

---The handset must not ask any cell for a channel for that long.
---@param step Step
---@param duration number
---@param options { barred: boolean? }? if not even a procedure of its own is allowed
function Tester:expect_silence(step, duration, options)
  local barred = util.options(options, { "barred" }).barred
  local silence = ("no access for %g s"):format(duration)
  if self:peek_access(step, duration) then
    if barred then
      judge.allow_no_excuse()
    end
    message.reject(step, table.remove(self.accesses, 1), silence)
  end
  judge.check(step, true, { subject = "silence", expected = silence, received = "none" })
end

---Fails if the handset has sent anything, anywhere, that no step has taken.
---@param step Step
function Tester:expect_nothing_left(step)
  if self.accesses[1] then
    message.reject(step, table.remove(self.accesses, 1), "no access")
  end
  for link in pairs(self.links) do
    link:expect_nothing_left(step)
  end
end

---A check of the case's own. The sequence goes on either way.
---@param step Step
---@param subject string
---@param expected any a value or a matcher
---@param received any
---@return boolean passed
function Tester.check(_, step, subject, expected, received)
  return judge.check(step, match.accepts(expected, received), {
    subject = subject,
    expected = match.describe(expected),
    received = match.describe(received),
  })
end

---Runs `action` for checks that the clause does not make. One that fails gives `inconc`.
---@param action fun(): ...
---@return any ...
function Tester.as_precaution(_, action)
  return judge.as_precaution(action)
end

---Ends the variant as `inconc`, because the bench cannot do what it needs.
---@param step Step
---@param reason string
function Tester.inconclusive(_, step, reason)
  judge.inconclusive(step, reason)
end

---The initial state has been reached, so the reference mobile's `drop:` and `set:` faults apply.
---The runner says so after the preamble; one that ends in a transient state says so before that.
function Tester:mark_initial_state()
  if not self.in_initial_state then
    self.in_initial_state = true
    self.handset:set_faults("on")
    judge.check(
      "state",
      true,
      { subject = "initial state", expected = "", received = "", seq = events.last_seq }
    )
  end
end

---Has the postamble undo something, whatever the verdict. The last one deferred runs first.
---@param cleanup function
function Tester:defer(cleanup)
  table.insert(self.cleanups, 1, cleanup)
end

---Prints a line.
---@param text string
function Tester.log(_, text)
  core.note(text)
end

return Tester
