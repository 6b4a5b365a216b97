-- Messages as scripts see them, and the checks on what they hold and when they came.
local core = require "core"
local judge = require "judge"
local match = require "match"
local scheduler = require "scheduler"
local util = require "util"

local message = {}

---Its fields can be read as its own keys: `response.cksn`. An absent one is nil, and a misspelt
---one is an error.
---@class Message
---@field name string
---@field at number when its last burst ended
---@field began number when its last block began
---@field bytes string
---@field fields Fields
---@field protocol string|false
---@field problem string|false why it is malformed
---@field seq integer|false
---@field frame integer
---@field delay number of an access burst, in symbols
---@field level number in dBm
---@field masked boolean its identity was unknown to the bench, and has been blanked
---@field integrity "genuine"|"forged"|false by its MAC-I, once that is due
---@field outer Message|false the direct transfer that carried it
---@field via string the kind of channel
---@field channel_id integer
---@field source Cell the cell that it passed through
---@field direction Direction
---@field optional boolean the case would have gone on without it

local function field_kind(protocol, name, direction, field)
  return protocol == "sip" and core.sip_field_kind(name, field)
    or core.field_kind(name, direction, field)
end

local MESSAGE = {
  __index = function(self, key)
    field_kind(self.protocol, self.name, self.direction, key)
    return self.fields[key]
  end,
}

---@param event Event
---@param cell Cell
---@return Message
function message.from_event(event, cell)
  return setmetatable({
    name = event.name,
    at = event.at,
    began = event.began,
    bytes = event.bytes,
    fields = event.fields,
    protocol = event.protocol or false,
    problem = event.problem or false,
    seq = event.seq or false,
    frame = event.frame,
    delay = event.delay,
    level = event.level,
    masked = event.masked or false,
    integrity = event.integrity or false,
    outer = false,
    via = event.channel_name,
    channel_id = event.channel,
    source = cell,
    optional = false,
    direction = event.type == "sent" and "dl" or "ul",
  }, MESSAGE)
end

---The message that a direct transfer carries.
---@param outer Message
---@param inner Event
---@return Message
function message.inside(outer, inner)
  local own = {
    name = inner.name,
    bytes = inner.bytes,
    fields = inner.fields,
    protocol = inner.protocol or false,
    problem = outer.problem or inner.problem or false,
    seq = inner.seq,
    outer = outer,
  }
  return setmetatable(util.merge(outer, own), MESSAGE)
end

---The name, and for a refusal its cause.
---@param received Message
---@return string
function message.summary(received)
  local cause = received.fields.cause or received.fields.establishment_cause
  if received.name == "UNKNOWN" then
    return ("an unknown message (%s)"):format(received.bytes)
  end
  return cause and ("%s (cause %s)"):format(received.name, cause) or received.name
end

---Raises an error for a name, field or kind of value that the message cannot have.
---@param name string
---@param fields Fields?
---@param protocol "sip"?
function message.validate(name, fields, protocol)
  if protocol == "sip" then
    core.sip_field_kind(name)
  else
    core.describe(name, "ul")
  end
  for _, field in ipairs(util.sorted_keys(fields or {})) do
    local kind, value = field_kind(protocol, name, "ul", field), fields[field]
    local given = type(value) == "boolean" and "number" or type(value)
    if given ~= kind and not match.is_matcher(value) then
      error(("%s: %s is a %s, not %s"):format(name, field, kind, tostring(value)), 0)
    end
  end
end

---@param step Step
---@param received Message
---@param fields Fields
function message.check_fields(step, received, fields)
  if received.problem then
    judge.check(step, false, {
      subject = received.name,
      expected = "well formed",
      received = received.bytes,
      reason = ("%s is malformed: %s"):format(received.name, received.problem),
      seq = received.seq or nil,
    })
  end
  if received.integrity then
    judge.check(step, received.integrity == "genuine", {
      subject = "MAC-I of " .. received.name,
      expected = "right",
      received = received.integrity == "genuine" and "right" or "wrong or missing",
      seq = received.seq or nil,
    })
  end
  -- Digits alone do not say which identity they are.
  if type(fields.identity) == "string" and not fields.identity_type then
    fields =
      util.merge(fields, { identity_type = fields.identity:find("^0x") and "tmsi" or "imsi" })
  end
  for _, field in ipairs(util.sorted_keys(fields)) do
    local expected, value = fields[field], received.fields[field]
    if expected ~= match.ANY then
      judge.check(step, match.accepts(expected, value), {
        subject = received.name .. "." .. field,
        expected = match.describe(expected),
        received = match.describe(value),
        seq = received.seq or nil,
      })
    end
  end
end

---@class Timing
---@field within number? seconds; the same as a `window` from 0
---@field window number[]? the earliest and the latest, in seconds; the latest may be `math.huge`
---@field since Message|number|nil where the window starts; by default, now
---@field timer string? its name, for the record
---@field crossing boolean? it may have been on its way before the tester's last step
---@field precaution boolean? the limits are not the clause's, so to miss them is `inconc`
---@field outer_window number[]? around a precaution's, beyond which no tolerance would reach

message.TIMING = { "within", "window", "since", "timer", "crossing", "precaution", "outer_window" }

---@class Watch
---@field step Step
---@field name string of what is awaited
---@field ready fun(): any gives what ends the wait
---@field timing Timing
---@field patience number how long to wait if the timing does not say

local function start_of(timing)
  local since = timing.since
  if type(since) == "table" then
    return since.at, since.name
  end
  return since or core.now(), since and "the time that it counts from" or "the step before"
end

---Waits for something that is due. If that is late it goes on a while, to be able to say how late.
---@param watch Watch
---@return any
---@return fun(at: number, seq: integer?) check_time
function message.await(watch)
  local timing = watch.timing
  local window = timing.window or timing.within and { 0, timing.within }
  local start, origin = start_of(timing)
  local open_ended = not window or window[2] == math.huge
  local latest = open_ended and (window and window[1] or 0) + watch.patience or window[2]
  local value = judge.wait_for_answer(watch.step, watch.ready, start + latest - core.now())
  -- The window of an operator's action opens when it has been done.
  local floating = not timing.since and not timing.window
  local late = false
  if not value and not open_ended and (timing.window or timing.precaution) then
    local more = math.max(latest / 2, timing.precaution and watch.patience or 0)
    value, late = scheduler.wait(watch.ready, start + latest + more), true
  end
  if not value then
    local waited = ("%.1f s"):format(core.now() - start)
    judge.stop(watch.step, {
      subject = timing.timer or watch.name,
      expected = watch.name,
      received = "nothing in " .. waited,
      reason = ("no %s came within %s of %s"):format(watch.name, waited, origin),
    })
  end

  return value,
    function(at, seq)
      if at < judge.stimulus and not timing.crossing then
        judge.check(watch.step, false, {
          subject = watch.name,
          expected = "after the step before",
          received = ("%.2f s before it"):format(judge.stimulus - at),
          reason = ("%s came too early, before the step that it should follow"):format(watch.name),
          seq = seq,
        })
      elseif window and (late or not floating) then
        local elapsed, allowed = at - start, ("%.3f s to %.3f s"):format(window[1], window[2])
        local outer = timing.outer_window or { -math.huge, math.huge }
        judge.check(watch.step, elapsed >= window[1] and elapsed <= window[2], {
          subject = timing.timer or "time of " .. watch.name,
          expected = allowed,
          received = ("%.3f s"):format(elapsed),
          reason = ("%s came %.1f s after %s; %s allows %s"):format(
            watch.name,
            elapsed,
            origin,
            timing.timer or timing.precaution and "the tester" or "the clause",
            (open_ended and "no less than %.1f s" or "%.1f s to %.1f s"):format(
              window[1],
              window[2]
            )
          ),
          seq = seq,
          precaution = timing.precaution and elapsed >= outer[1] and elapsed <= outer[2],
        })
      end
    end
end

---Records that a message is the one that its step expected.
---@param step Step
---@param received Message
---@param awaited_at Step? where its absence would have shown, if it was one of several
function message.accept(step, received, awaited_at)
  judge.check(awaited_at or step, true, {
    subject = received.optional and "optional message" or "message",
    expected = received.name,
    received = received.name,
    seq = received.seq or nil,
  })
  judge.label(step, received)
end

---Ends the sequence because of a message that has no place in it.
---@param step Step
---@param received Message
---@param expected string
function message.reject(step, received, expected)
  judge.label(step, received)
  judge.stray_access = received.via == "RACH" and received
  local summary = message.summary(received)
  judge.stop(step, {
    subject = "message",
    expected = expected,
    received = summary,
    reason = ("expected %s, but received %s on cell %s"):format(
      expected,
      summary,
      received.source.name
    ),
    seq = received.seq or nil,
  })
end

return message
