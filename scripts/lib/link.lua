-- A signalling connection to a handset, whatever the radio technology. A technology extends it
-- with `transmit`, `await_delivery`, `release` and its other procedures.
local core = require "core"
local judge = require "judge"
local match = require "match"
local message = require "message"
local spontaneous = require "spontaneous"
local util = require "util"

-- How long an answer may take where the clause does not say.
local PATIENCE = 10
-- The least time that a handset gets to act on a message that needs no answer. It gets as long as
-- its slowest answer in the set-up took.
local REACTION_TIME = 1.2

---@class Link
---@field t Tester
---@field cell Cell
---@field channel table with its `id`, `set` and `status`
---@field sim Sim|false whose handset it is, if that is known
---@field state "up"|"released"|"failed"|"closed"
---@field request Message|false the access that it answers
---@field has_spoken boolean its first message has come, RRC's apart
---@field doubtful_service string|false|nil what it requested where a call was due
---@field unanswered_since number|false when the last message was sent, if none has come since
---@field inbox Message[]
---@field outbox Message[] what has gone on the air and has not been claimed by `send`
---@field last table<string, Message> the latest of each name, in either direction
---@field ti integer the transaction that call control messages belong to, unless they say
---@field originating boolean whether the handset started that transaction
---@field needs_umts_keys boolean? a GSM challenge does not give a USIM its keys
---@field transmit fun(self: Link, name: string|false, content: Fields|string): string
local Link = {}
Link.__index = Link

---@param class table
---@param t Tester
---@param cell Cell
---@return Link
function Link.new(class, t, cell)
  local link = setmetatable({
    t = t,
    cell = cell,
    sim = t.sim,
    state = "up",
    request = false,
    has_spoken = false,
    unanswered_since = false,
    inbox = {},
    outbox = {},
    last = {},
    ti = 0,
    originating = true,
  }, class)
  t.links[link] = true
  return link
end

---For a technology's link, which has received it.
---@param received Message
function Link:note_arrival(received)
  if judge.phase == "setup" and self.unanswered_since then
    self.t.answer_time = math.max(self.t.answer_time, received.at - self.unanswered_since)
  end
  self.unanswered_since = false
  if received.protocol ~= "rrc" then
    spontaneous.note_message(self, received)
  end
end

---Waits until the handset has had all that was sent, and time to act on it.
---@param step Step
function Link:await_reaction(step)
  local time = math.max(REACTION_TIME, self.t.answer_time)
  judge.off_the_clock(self.await_delivery, self, step)
  judge.off_the_clock(judge.wait, step, function()
    return not self.unanswered_since or self.state ~= "up"
  end, (self.unanswered_since or -math.huge) + time - core.now())
end

local LOSSES = {
  released = "the handset disconnected the link",
  failed = "the radio link failed",
  closed = "the link has been closed",
}

---Ends the sequence if the link has gone.
---@param step Step
---@param doing string
function Link:require_up(step, doing)
  if self.state == "closed" then
    error("this link has been released or closed", 0)
  elseif self.state ~= "up" then
    judge.stop(step, {
      subject = "link",
      expected = doing,
      received = LOSSES[self.state],
      reason = ("%s, instead of %s"):format(LOSSES[self.state], doing),
    })
  end
end

---@param sent Message
---@param key string as `transmit` gave it
---@return boolean
function Link.is_sent_as(_, sent, key)
  return sent.bytes == key
end

---@param step Step
---@param what string
---@param key string
---@return Message
function Link:await_sent(step, what, key)
  local index = judge.wait(step, function()
    for i, sent in ipairs(self.outbox) do
      if self:is_sent_as(sent, key) then
        return i
      end
    end
    return self.state ~= "up" and 0
  end, PATIENCE)
  if not index or index == 0 then
    self.state = index and self.state or "failed"
    self:require_up(step, "taking " .. what)
  end
  local sent = table.remove(self.outbox, index)
  judge.label(step, sent)
  judge.stimulus, self.unanswered_since = sent.at, sent.at
  return sent
end

local function transaction_fields(self, name, direction)
  if core.describe(name, direction).protocol ~= "cc" then
    return nil
  elseif name == "SETUP" and direction == "dl" then
    return { ti = math.random(0, 6), ti_flag = 0 }
  elseif name == "SETUP" or name == "EMERGENCY SETUP" then
    return { ti = match.other_than(7), ti_flag = 0 }
  end
  return { ti = self.ti, ti_flag = self.originating == (direction == "dl") }
end

local function note(self, passed)
  self.last[passed.name] = passed
  if passed.name == "SETUP" or passed.name == "EMERGENCY SETUP" then
    self.ti, self.originating = passed.fields.ti, passed.direction == "ul"
  end
  if self.sim then
    self.sim:observe(passed)
  end
end

---Sends a message with the default contents for the fields that are left out, and returns once it
---is on the air. `ABSENT` takes a default away.
---@param step Step
---@param name string
---@param fields Fields?
---@return Message
function Link:send(step, name, fields)
  judge.at(step)
  local contents =
    util.merge(transaction_fields(self, name, "dl"), self.t.contents:sent(name, self), fields)
  for field, value in pairs(contents) do
    contents[field] = value ~= match.ABSENT and value or value == false and 0 or nil
  end
  self:require_up(step, "taking " .. name)
  local sent = self:await_sent(step, name, self:transmit(name, contents))
  note(self, sent)
  return sent
end

---Sends any octets at all, in hexadecimal.
---@param step Step
---@param hex string
---@return Message
function Link:send_raw(step, hex)
  judge.at(step)
  self:require_up(step, "taking a message")
  return self:await_sent(step, "a message", self:transmit(false, (hex:gsub("%s", ""))))
end

---The next message, if one comes in time, without taking it.
---@param step Step
---@param duration number
---@return Message?
function Link:await(step, duration)
  judge.wait(step, function()
    return self.inbox[1] or self.state ~= "up"
  end, duration)
  return self.inbox[1]
end

---`await`, for a message that the handset is free not to send.
---@param step Step
---@param duration number
---@return Message?
function Link:peek(step, duration)
  local received = self:await(step, duration)
  if received then
    received.optional = true
  end
  return received
end

---@class Alternative
---@field [1] Step
---@field [2] string the message's name
---@field [3] Fields?

---Takes the next message, which must be one of these. A wrong field or time is recorded and the
---sequence goes on; a wrong or missing message ends it.
---@param alternatives Alternative[]
---@param timing Timing?
---@return Message
function Link:expect_one_of(alternatives, timing)
  local first_step, names = alternatives[1][1], {}
  judge.at(first_step)
  for i, alternative in ipairs(alternatives) do
    message.validate(alternative[2], alternative[3])
    names[i] = alternative[2]
  end
  local expected = table.concat(names, " or ")
  local _, check_time = message.await {
    step = first_step,
    name = expected,
    timing = util.options(timing, message.TIMING),
    patience = PATIENCE,
    ready = function()
      return self.inbox[1] or self.state ~= "up"
    end,
  }
  local received = table.remove(self.inbox, 1)
  if not received then
    self:require_up(first_step, "sending " .. expected)
  end
  local alternative = alternatives[util.index_of(names, received.name)]
  if not alternative then
    message.reject(first_step, received, expected)
  end

  local step, name, fields = table.unpack(alternative, 1, 3)
  message.accept(step, received, first_step)
  check_time(received.at, received.seq or nil)
  local defaults = self.t.contents:expected(name, self)
  message.check_fields(
    step,
    received,
    util.merge(transaction_fields(self, name, "ul"), defaults, fields)
  )
  note(self, received)
  return received
end

---Takes the next message, and checks it against `fields` and the default contents.
---@param step Step
---@param name string
---@param fields Fields?
---@param timing Timing?
---@return Message
function Link:expect(step, name, fields, timing)
  return self:expect_one_of({ { step, name, fields } }, timing)
end

---The handset must keep the link, and send no layer 3 message on it, for that long.
---@param step Step
---@param duration number
function Link:expect_silence(step, duration)
  local silence = ("no message for %g s"):format(duration)
  if self:peek(step, duration) then
    message.reject(step, table.remove(self.inbox, 1), silence)
  end
  self:require_up(step, "keeping it with " .. silence)
  judge.check(step, true, { subject = "silence", expected = silence, received = "none" })
end

---Fails if the handset has sent something that no step has taken.
---@param step Step
function Link:expect_nothing_left(step)
  if self.inbox[1] then
    message.reject(step, table.remove(self.inbox, 1), "no further message")
  end
end

---@param sound Sound
function Link:play(sound)
  self.channel:set(sound)
end

---From now on each handset hears the other.
---@param other Link of any technology
function Link:join(other)
  core.channel_join(self.channel.id, other.channel.id)
end

return Link
