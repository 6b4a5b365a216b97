-- The verdict of the variant that is running: its checks, its findings and its guard timer.
local boot = require "boot"
local core = require "core"
local scheduler = require "scheduler"
local util = require "util"

local judge = {}

local SEVERITY = { skip = 0, pass = 1, inconc = 2, fail = 3, error = 4 }

---Thrown to end a sequence that cannot go on.
judge.STOP = setmetatable({}, {
  __tostring = function()
    return "the sequence stopped"
  end,
})

---Only the body can fail. Before it, the handset has just not reached the initial state; after
---it, and in the ordinary network, nothing is judged.
---@type "setup"|"preamble"|"body"|"postamble"|"network"
judge.phase = "network"

---@class Outcome
---@field verdict string
---@field variant string?
---@field step string?
---@field reason string?

---@type Outcome
judge.outcome = { verdict = "skip" }
---@type string?
judge.variant = nil
---@type string? the last step that was reached
judge.step = nil
---@type number when the variant's maximum duration runs out
judge.guard = math.huge
---@type number when the tester last did something; an answer cannot have come before
judge.stimulus = 0

-- A check that the clause does not make is a precaution: it can show that something is amiss, but
-- not that the handset broke the clause.
local AFTER_THE_CLAUSE, PRECAUTION_MARK = "end", " (a precaution)"
local precautions = 0
---The case is one of 3GPP's, so these are precautions too: its maximum duration, which is a guide
---for the tester; what is left over at its end; and every check at step "end".
---@type boolean
judge.follows_clause = false

---@type Message|false the access that no step wanted, if one has ended the variant
judge.stray_access = false
---@type number when the variant first failed; `-math.huge` if that cannot be excused
local failed_at = math.huge
local recording = true

---@type { step: string?, reason: string, early: boolean }? how the bench has let the variant down
local disturbance

-- The waits for a handset with a longer one may use up a maximum duration.
local LONG_SETTLE_TIME = 10

---Orders to the handset run beside the case, which must be free to answer what they cause.
judge.orders = {
  pending = 0,
  -- Those that the handset may yet refuse, though it has been given them
  refusable = 0,
  ---@type (fun(): string?)? why the handset may not be to blame for what it does not do now
  doubt = nil,
  ---@type Outcome? one that could not be carried out
  failure = nil,
}

---@return boolean
function judge.is_judging()
  return judge.phase ~= "postamble" and judge.phase ~= "network"
end

---Whether the steps are those of a clause.
---@return boolean
function judge.is_in_sequence()
  return judge.phase == "body" or judge.phase == "preamble"
end

---The step as it is recorded.
---@param step Step
---@return string
function judge.at(step)
  if type(step) ~= "string" and math.type(step) ~= "integer" then
    error("a step number must come first, as in link:expect(4, ...)", 0)
  end
  local prefix = judge.phase == "preamble" and "pre " or ""
  judge.step = judge.is_in_sequence() and prefix .. step or judge.phase
  return judge.step
end

---@param step Step
---@param message Message
function judge.label(step, message)
  if message.seq and judge.phase ~= "network" then
    core.label(message.seq, judge.at(step))
  end
  if message.outer then
    judge.label(step, message.outer)
  end
end

---Keeps the first of the worst.
---@param verdict string
---@param step string?
---@param reason string?
function judge.conclude(verdict, step, reason)
  failed_at = verdict == "fail" and math.min(failed_at, core.now()) or failed_at
  if SEVERITY[verdict] > SEVERITY[judge.outcome.verdict] then
    local variant = verdict ~= "pass" and judge.variant or nil
    judge.outcome = { verdict = verdict, variant = variant, step = step, reason = reason }
  end
end

---Something has happened that is not the handset's doing, and may have changed what it did.
---@param reason string
function judge.disturb(reason)
  if not disturbance or disturbance.early and judge.phase ~= "setup" then
    disturbance = { step = judge.step, reason = reason, early = judge.phase == "setup" }
  end
end

---The handset was within its rights in something that it began at that time. Unless the variant had
---failed by then, it is `inconc` if it has not passed.
---@param since number
---@param reason string
function judge.excuse(since, reason)
  local outcome = judge.outcome
  if outcome.verdict == "inconc" or outcome.verdict == "fail" and failed_at >= since then
    outcome.verdict, outcome.reason = "inconc", ("%s (%s)"):format(reason, outcome.reason)
  end
end

---What fails from now on is the handset's fault, whatever it was doing.
function judge.allow_no_excuse()
  failed_at = -math.huge
end

---Runs `action` without a record of its checks.
---@param action function
function judge.unrecorded(action, ...)
  recording = false
  local _ <close> = util.on_close(function()
    recording = true
  end)
  action(...)
end

---Runs a variant. If it is disturbed it is `inconc`, unless that was before a set-up and a body
---that then went well.
---@param variant function
function judge.heeding_disturbances(variant)
  local before = judge.outcome
  disturbance, judge.stray_access, failed_at = nil, false, math.huge
  judge.outcome = { verdict = "skip" }
  variant()
  local own = judge.outcome
  if
    disturbance
    and own.verdict ~= "error"
    and not (disturbance.early and own.verdict == "pass")
  then
    own = {
      verdict = "inconc",
      variant = judge.variant,
      step = disturbance.step,
      reason = disturbance.reason,
    }
  end
  judge.outcome = SEVERITY[own.verdict] > SEVERITY[before.verdict] and own or before
end

---@class Check
---@field subject string
---@field expected string
---@field received string
---@field reason string? a sentence for the verdict, should it fail
---@field seq integer? of the message
---@field verdict string? instead of the phase's own
---@field precaution boolean? the clause does not ask for it, so it gives `inconc` at worst

---Every check that `action` makes is a precaution.
---@param action fun(...): ...
---@return any ...
function judge.as_precaution(action, ...)
  precautions = precautions + 1
  local _ <close> = util.on_close(function()
    precautions = precautions - 1
  end)
  return action(...)
end

---Records a check. The sequence goes on either way.
---@param step Step
---@param passed boolean
---@param check Check
---@return boolean passed
function judge.check(step, passed, check)
  if not judge.is_judging() or not recording then
    return passed
  end
  local label = judge.at(step)
  local precaution = judge.phase == "body"
    and (check.precaution or precautions > 0 or judge.follows_clause and label == AFTER_THE_CLAUSE)
  local expected = precaution and check.expected .. PRECAUTION_MARK or check.expected
  core.check(passed, label, check.subject, expected, check.received, check.seq)
  if not passed then
    local reason = check.reason
      or ("%s is %s; expected %s"):format(check.subject, check.received, check.expected)
    local doubt = judge.orders.doubt and judge.orders.doubt()
    if doubt then
      judge.conclude("inconc", label, ("%s (%s)"):format(doubt, reason))
    elseif precaution then
      judge.conclude("inconc", label, reason .. "; the clause itself does not check this")
    else
      judge.conclude(check.verdict or judge.phase == "body" and "fail" or "inconc", label, reason)
    end
  end
  return passed
end

---Records a failed check, and ends the sequence.
---@param step Step
---@param check Check
function judge.stop(step, check)
  judge.check(step, false, check)
  error(judge.STOP)
end

---The bench has fallen short.
---@param step Step
---@param reason string
function judge.inconclusive(step, reason)
  if judge.is_judging() then
    judge.conclude("inconc", judge.at(step), reason)
  end
  error(judge.STOP)
end

local function stop_if_order_failed()
  local failure = judge.orders.failure
  if failure then
    judge.orders.failure = nil
    if judge.is_judging() then
      judge.conclude("inconc", failure.step, failure.reason)
      error(judge.STOP)
    end
  end
end

---Waits for `ready`, but no longer than the orders in hand take. Their time, which may be an
---operator's, does not count against the maximum duration.
local function wait_for_orders(ready, count)
  if judge.phase == "network" then
    return
  end
  local began = core.now()
  scheduler.wait(function()
    return judge.orders[count or "pending"] == 0 or judge.orders.failure or ready()
  end)
  judge.guard = judge.guard + core.now() - began
  stop_if_order_failed()
end

---Waits until the handset has carried out every order, or is busy with it on the air.
function judge.settle()
  wait_for_orders(function() end, "refusable")
end

---Waits for `ready`, but no longer than the handset takes to carry out its orders and to boot.
---@param ready (fun(): any)?
function judge.await_handset(ready)
  ready = ready or function() end
  wait_for_orders(ready)
  if judge.is_judging() then
    judge.off_the_clock(boot.await, ready)
  end
end

---The time that `action` takes is the handset's, and does not count against the maximum duration.
---@param action fun(...): ...
---@return any ...
function judge.off_the_clock(action, ...)
  local left = judge.guard - core.now()
  judge.guard = math.huge
  local _ <close> = util.on_close(function()
    judge.guard = core.now() + left
  end)
  return action(...)
end

---Waits for `ready` for up to `duration`, counted from when the handset is ready.
---@generic T
---@param step Step
---@param ready fun(): T?
---@param duration number
---@return T?
function judge.wait(step, ready, duration)
  judge.at(step)
  judge.await_handset(ready)
  local deadline = core.now() + duration
  local value
  scheduler.wait(function()
    value = ready()
    return value or judge.is_judging() and judge.orders.failure
  end, math.min(deadline, judge.guard))
  if not value and judge.is_judging() then
    stop_if_order_failed()
  end
  if not value and deadline > judge.guard then
    local slow = core.config.handset.settle_time > LONG_SETTLE_TIME
    judge.stop(step, {
      subject = "duration",
      expected = "within the maximum duration",
      received = "longer",
      reason = "the maximum duration of the test ran out"
        .. (slow and "; lower handset.settle_time" or ""),
      precaution = judge.follows_clause,
    })
  end
  return value or nil
end

---`wait`, for something that the handset owes. A clause does not hold its pace against it.
---@generic T
---@param step Step
---@param ready fun(): T?
---@param duration number
---@return T?
function judge.wait_for_answer(step, ready, duration)
  if judge.follows_clause then
    return judge.off_the_clock(judge.wait, step, ready, duration)
  end
  return judge.wait(step, ready, duration)
end

return judge
