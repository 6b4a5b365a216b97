-- A link over GSM dedicated channels, with the RR procedures (TS 44.018 3.4).
local core = require "core"
local Channel = require "gsm.channel"
local Link = require "link"
local calibration = require "gsm.calibration"
local judge = require "judge"
local message = require "message"
local scheduler = require "scheduler"
local util = require "util"

---@class GsmLink: Link
---@field channel Channel the one in use
---@field target Channel|false the one that the handset has been sent to
---@field handover_accesses Message[] on the target
---@field measurement Message|false the latest MEASUREMENT REPORT
---@field on_measurement fun(report: Message)
---@field established_at number|false of layer 2, last
---@field ended_at number|false when the handset sent DISC, or the link failed
---@field sequence integer|false N(SD) of the last MM or CC message
---@field may_repeat boolean the channel has changed since then
local GsmLink = setmetatable({}, Link)
GsmLink.__index = GsmLink

-- TS 44.018 10.5.2.6
GsmLink.MODES = { signalling = 0, speech = 1, data = 3 }
-- A step of a clause that ciphers must do so, and every handset has A5/1.
local CIPHERS = { ["a5/0"] = 1, ["a5/1"] = 1, ["a5/3"] = 3 }
-- What a handset sends of its own accord (TS 44.018 3.3.1.1.4.1, 3.4.25.3). It is logged.
local UNSOLICITED = { "CLASSMARK CHANGE", "UTRAN CLASSMARK CHANGE", "GPRS SUSPENSION REQUEST" }
-- After DISC, for the UA to be sent, and again if it is lost
local T3111 = 0.6
local T3109 = 10
-- Two SDCCH blocks. Until the UA has gone out, the handset has no link to lose.
local UA_TIME = 0.5
local CHANGE_PATIENCE = 10

---TS 24.007 11.2.3.2.2: after a channel change, a message that was not acknowledged comes again.
local function is_duplicate(self, received)
  local sequence = received.fields.sequence
  if not sequence then
    return false
  end
  local duplicate = self.may_repeat and sequence == self.sequence
  self.sequence, self.may_repeat = sequence, false
  return duplicate
end

local function take_message(self, received)
  if received.name == "MEASUREMENT REPORT" then
    self.measurement = received
    self.on_measurement(received)
  elseif received.name == "HANDOVER ACCESS" then
    table.insert(self.handover_accesses, received)
  elseif not util.index_of(UNSOLICITED, received.name) and not is_duplicate(self, received) then
    self:note_arrival(received)
    table.insert(self.inbox, received)
  end
end

---Puts a channel on the air for this link.
---@param channel Channel
---@param settings Fields
function GsmLink:activate(channel, settings)
  channel:open(settings, function(event)
    if event.type == "received" then
      take_message(self, message.from_event(event, channel.cell))
    elseif event.type == "sent" then
      if event.channel_name ~= "SACCH" then
        table.insert(self.outbox, message.from_event(event, channel.cell))
      end
    elseif event.type == "established" then
      self.established_at, self.may_repeat = event.at, true
    elseif channel == self.channel and not self.target and self.state == "up" then
      self.state, self.ended_at = event.type, event.at
    end
  end)
end

---@param t Tester
---@param channel Channel
---@param settings Fields
---@return GsmLink
function GsmLink.new(t, channel, settings)
  local link = Link.new(GsmLink, t, channel.cell) --[[@as GsmLink]]
  link.channel, link.target, link.handover_accesses = channel, false, {}
  link.measurement, link.established_at, link.ended_at = false, false, false
  link.sequence, link.may_repeat = false, false
  link.on_measurement = calibration.watch(channel)
  link:activate(channel, settings)
  return link
end

---@param name string|false
---@param content Fields|string
---@return string bytes
function GsmLink:transmit(name, content)
  local channel = name == "PHYSICAL INFORMATION" and self.target or self.channel
  return core.channel_send(channel.id, name, content)
end

---Waits until layer 2 has acknowledged all that was sent, or has given up.
---@param step Step
function GsmLink:await_delivery(step)
  while self.state == "up" and not self.target and self.channel:status().drained == 0 do
    judge.wait(step, function() end, 0.02)
  end
end

---Takes the channels off the air, without a word to the handset.
function GsmLink:close()
  self.channel:close()
  if self.target then
    self.target:close()
  end
  self.state, self.t.links[self] = "closed", nil
end

---Outside a clause's sequence, a message that crosses the release must not cut it short.
local function forget_unjudged(self)
  if not judge.is_in_sequence() then
    self.inbox = {}
  end
end

---The handset must disconnect the main signalling link (DISC and UA).
---@param step Step
---@param timing Timing?
function GsmLink:expect_disconnection(step, timing)
  local _, check_time = message.await {
    step = step,
    name = "layer 2 DISC",
    timing = util.options(timing, message.TIMING),
    patience = T3109,
    ready = function()
      forget_unjudged(self)
      return self.state ~= "up" or self.inbox[1]
    end,
  }
  self:expect_nothing_left(step)
  if self.state ~= "released" then
    self:require_up(step, "being disconnected by the handset")
  end
  check_time(self.ended_at)
  judge.check(
    step,
    true,
    { subject = "link", expected = "disconnected", received = "disconnected" }
  )

  local channel = self.channel
  self.state, self.t.links[self], self.t.released_at = "closed", nil, self.ended_at
  scheduler.spawn(function()
    scheduler.sleep(T3111)
    channel:close()
  end)
end

---CHANNEL RELEASE, and the disconnection that must follow.
---@param steps Steps one, or two where the disconnection is a step of its own
---@param fields Fields?
---@return Message
function GsmLink:release(steps, fields)
  local release, disconnection = util.steps(steps, 2)
  forget_unjudged(self)
  local sent = self:send(release, "CHANNEL RELEASE", fields)
  self.channel:set { mute_sacch = true }
  self:expect_disconnection(disconnection)
  return sent
end

---CIPHERING MODE COMMAND and COMPLETE. The tester deciphers from the one, so the other can only
---arrive enciphered; and that starts the tester enciphering. With `cipher: a5/0`, the command says
---"no ciphering" in a set-up and in the ordinary network.
---@param steps Steps two
---@param fields Fields? of the command
---@return Message complete
function GsmLink:cipher(steps, fields)
  local command, complete = util.steps(steps, 2)
  if self.t.pixit.cipher == "a5/0" and (judge.phase == "setup" or judge.phase == "network") then
    self:send(command, "CIPHERING MODE COMMAND", { cipher = 0, cipher_algorithm = 0 })
    return self:expect(complete, "CIPHERING MODE COMPLETE")
  end
  local algorithm = CIPHERS[self.t.pixit.cipher]
  local kc = self.sim.kc or error("there is no key to cipher with; authenticate first", 0)
  self:send(
    command,
    "CIPHERING MODE COMMAND",
    util.merge({ cipher = 1, cipher_algorithm = algorithm - 1 }, fields)
  )
  self.channel:set { cipher = algorithm, kc = kc, cipher_receiving = true }
  return self:expect(complete, "CIPHERING MODE COMPLETE")
end

---@param mode "signalling"|"speech"|"data"
---@return boolean
function GsmLink:is_in_mode(mode)
  return (self.channel.settings.mode or 0) == GsmLink.MODES[mode]
end

---CHANNEL MODE MODIFY and its acknowledgement.
---@param steps Steps two
---@param mode "signalling"|"speech"|"data"|nil default: speech
function GsmLink:modify_mode(steps, mode)
  local command, acknowledgement = util.steps(steps, 2)
  local code = assert(GsmLink.MODES[mode or "speech"], "there is no such mode")
  local sent = self:send(
    command,
    "CHANNEL MODE MODIFY",
    util.merge(self.channel:description(), { channel_mode = code })
  )
  self.channel:set { mode = code }
  self:expect(
    acknowledgement,
    "CHANNEL MODE MODIFY ACKNOWLEDGE",
    { channel = sent.channel, channel_mode = code }
  )
end

---A lower layer failure, made on the air: the channel falls silent, and the handset's radio link
---timeout runs out.
---@param step Step
function GsmLink:fail(step)
  judge.wait(step, function() end, self.established_at + UA_TIME - core.now())
  self:await_delivery(step)
  self:require_up(step, "lasting until the lower layer failure")
  self:expect_nothing_left(step)
  self:close()
  self.t.released_at, judge.stimulus = core.now(), core.now()
end

---Stops the SACCH and goes on with the rest, until the handset gives the channel up.
---@param step Step
function GsmLink:fail_sacch(step)
  self:require_up(step, "lasting until the SACCH stops")
  self.channel:set { mute_sacch = true }
  self.t.released_at, judge.stimulus = core.now(), core.now()
  scheduler.spawn(function()
    scheduler.wait(function()
      return self.state ~= "up"
    end)
    self.channel:close()
  end)
  self.t.links[self] = nil
  self.t:defer(function()
    self:close()
  end)
end

---@class ChangeSpec: ChannelSpec
---@field mode "signalling"|"speech"|"data"|nil default: speech on a traffic channel
---@field cell Cell? for a handover; default: the present one
---@field fields Fields|(fun(target: Channel): Fields)|nil more for the command
---@field inactive boolean? the new channel is never put on the air
---@field expected Fields? of the message that ends the procedure

GsmLink.CHANGE_SPEC =
  { "mode", "cell", "fields", "inactive", "expected", table.unpack(Channel.SPEC) }

---Reserves the channel that the handset is to be sent to, and unless it is to be inactive opens it
---with the link's cipher and timing.
---@param step Step
---@param spec ChangeSpec
---@param settings Fields?
---@return Fields command the fields that describe it
function GsmLink:prepare_change(step, spec, settings)
  local old, cell = self.channel, spec.cell or self.cell
  local avoided = cell == self.cell and old.timeslot or nil
  local target =
    Channel.reserve(step, cell, util.merge({ type = "tch", avoided_timeslot = avoided }, spec))
  local mode = GsmLink.MODES[spec.mode or target:is_traffic() and "speech" or "signalling"]
  self.target, self.handover_accesses = target, {}
  if not spec.inactive then
    local inherited = {
      mode = mode,
      power_level = cell.power_level,
      cipher_sending = old.settings.cipher_receiving,
    }
    self:activate(target, util.merge(old.settings, inherited, settings))
  end

  local extra = type(spec.fields) == "function" and spec.fields(target) or spec.fields or {}
  local listed = extra.frequency_list or extra.frequency_short_list
  return util.merge(target:description(), {
    power_level = cell.power_level,
    channel_mode = mode ~= (old.settings.mode or 0) and mode or nil,
    mobile_allocation = not listed and target:mobile_allocation(extra.cell_channels) or nil,
  }, extra)
end

---Takes the message that ends a channel change, which must come on the right channel.
---@param step Step
---@param name string
---@param fields Fields?
---@param timing Timing?
---@return Message
function GsmLink:finish_change(step, name, fields, timing)
  local succeeded = name:find("COMPLETE$")
  local kept, dropped = self.channel, self.target
  if succeeded then
    kept, dropped = dropped, kept
  end
  -- What the handset sent on the old channel before it left is for the steps that follow.
  local crossed, command = {}, self.last[name:match("^%u+") .. " COMMAND"]
  while
    judge.off_the_clock(self.await, self, step, command.at + CHANGE_PATIENCE - core.now())
    and self.inbox[1].protocol ~= "rr"
    and self.inbox[1].channel_id == self.channel.id
  do
    table.insert(crossed, table.remove(self.inbox, 1))
  end
  local received = self:expect(step, name, fields, timing or { since = command })
  table.move(self.inbox, 1, #self.inbox, #crossed + 1)
  table.move(crossed, 1, #crossed, 1, self.inbox)

  local where = received.channel_id == self.channel.id and "the old channel" or "the new channel"
  self.t:check(
    step,
    "channel of " .. name,
    succeeded and "the new channel" or "the old channel",
    where
  )
  dropped:close()
  self.channel, self.cell, self.target = kept, kept.cell, false
  return received
end

---The handset must have set up layer 2 anew (SABM and UA) since that command.
---@param step Step
---@param command Message
function GsmLink:check_reestablished(step, command)
  local state = self.established_at > command.at and "re-established" or "not re-established"
  self.t:check(step, "the link", "re-established", state)
end

---ASSIGNMENT COMMAND and ASSIGNMENT COMPLETE; or if the channel is inactive, ASSIGNMENT FAILURE.
---@param steps Steps two
---@param spec ChangeSpec?
---@return Message
function GsmLink:assign(steps, spec)
  local command, result = util.steps(steps, 2)
  spec = util.options(spec, GsmLink.CHANGE_SPEC)
  local fields = self:prepare_change(command, spec)
  local mode = fields.channel_mode or self.channel.settings.mode
  self:send(command, "ASSIGNMENT COMMAND", util.merge({ channel_mode = mode }, fields))
  return self:finish_change(
    result,
    spec.inactive and "ASSIGNMENT FAILURE" or "ASSIGNMENT COMPLETE",
    spec.expected
  )
end

---`assign` for a call in the ordinary network. There is a vocoder only for full rate.
---@param steps Steps two
---@return boolean assigned false if the cell has no channel for it
function GsmLink:assign_speech(steps)
  local free = self.cell:find_free("tch_f", self.channel.timeslot) ~= nil
  if free then
    self:assign(steps, { type = "tch_f" })
  end
  return free
end

return GsmLink
