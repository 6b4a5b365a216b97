-- A link over an RRC connection in CELL_DCH, with the RRC procedures (TS 25.331 clause 8). The
-- messages of the layers above go in direct transfers, which scripts need not mention.
local Channel = require "umts.channel"
local Link = require "link"
local contents = require "umts.contents"
local core = require "core"
local judge = require "judge"
local message = require "message"
local scheduler = require "scheduler"
local util = require "util"

---@alias Domain "cs"|"ps"

---@class UmtsLink: Link
---@field cell UmtsCell
---@field channel UmtsChannel
---@field rate Rate|"hspa" what the radio link carries
---@field established_at number|false when RRC CONNECTION SETUP COMPLETE came
---@field heard boolean the uplink is in sync
---@field spoilt boolean by `fail`, so that the handset's silence is no surprise
---@field keys_used table<Domain, string> the CK of each one's last security mode procedure
---@field may_be_crossed boolean? its release, by a request that the handset will make again
---@field packet_side UmtsLink|false after `split`
---@field commander UmtsLink|false the side whose RRC procedure is running
local UmtsLink = setmetatable({ needs_umts_keys = true }, Link)
UmtsLink.__index = UmtsLink
for _, part in ipairs { "umts.security", "umts.radio_bearers", "umts.failure" } do
  for name, method in pairs(require(part)) do
    UmtsLink[name] = method
  end
end

-- After this long without an uplink, the handset has given up the DPCH (T313).
local SILENCE_TIME = 5
local PATIENCE = 10
-- TS 34.108 9.1.1, and T308 at its default
local N308, T308 = 2, 0.16
-- What a handset sends of its own accord. It is logged.
local UNSOLICITED = { "MEASUREMENT REPORT", "UE CAPABILITY INFORMATION" }

local function watch_silence(self)
  scheduler.spawn(function()
    local function is_over()
      return self.heard or self.spoilt or self.state ~= "up"
    end
    if not scheduler.wait(is_over, core.now() + SILENCE_TIME) then
      self.state = "failed"
    end
  end)
end

---@param passed Message
---@return Domain?
local function domain_of(passed)
  return (passed.outer or passed).fields.cn_domain
end

local function side_for(self, passed)
  local side = passed.protocol == "rrc" and not passed.fields.cn_domain and self.commander
  return side or domain_of(passed) == "ps" and self.packet_side or self
end

local function take_event(self, event)
  if event.type == "established" or event.type == "silent" then
    self.heard = event.type == "established"
    return not self.heard and watch_silence(self)
  elseif event.type == "failed" then
    self.state = self.state == "up" and not self.spoilt and "failed" or self.state
    return
  end
  local passed = message.from_event(event, self.cell)
  if event.inner then
    self.last[passed.name] = passed
    passed = message.inside(passed, event.inner)
  end
  if event.type == "sent" then
    table.insert(self.outbox, passed)
  elseif passed.integrity == "forged" and judge.phase == "network" then
    core.note(("%s failed its integrity check, and was discarded"):format(passed.name))
  elseif not util.index_of(UNSOLICITED, passed.name) then
    self:note_arrival(passed)
    table.insert(side_for(self, passed).inbox, passed)
  end
end

---RRC CONNECTION SETUP and RRC CONNECTION SETUP COMPLETE.
---@param t Tester
---@param steps Steps two
---@param request Message
---@param spec SetupSpec
---@return UmtsLink
function UmtsLink.new(t, steps, request, spec)
  local setup, complete = util.steps(steps, 2)
  local link
  local channel = Channel.open(setup, request.source, function(event)
    take_event(link, event)
  end)
  link = Link.new(UmtsLink, t, request.source) --[[@as UmtsLink]]
  link.channel, link.rate, link.last[request.name] = channel, spec.rate or "13.6", request
  link.request, link.established_at, link.heard, link.spoilt = request, false, false, false
  link.keys_used, link.packet_side, link.commander = {}, false, false

  local options = { request = request.fields, u_rnti = channel.u_rnti, rate = link.rate }
  local fields = contents.connection_setup(channel:options(link.rate, options))
  local done, answer = pcall(link.command, link, { setup, complete }, {
    "RRC CONNECTION SETUP",
    util.merge(fields, spec.fields),
  }, { "RRC CONNECTION SETUP COMPLETE" })
  if not done then
    link:explain_no_link(request)
    link:close()
    error(answer, 0)
  end
  link.established_at = answer.at
  return link
end

---@param request Message
function UmtsLink:explain_no_link(request)
  local why = self.heard and "the DPCH was found, but no message came on it"
    or "no DPCH was heard; check the downlink's level, the reference and loop_delay"
  local text = "an access at %.0f dBm, %+.1f chips, did not become a link: %s"
  core.note(text:format(request.level, request.delay, why), "access")
end

---@param name string|false
---@param content Fields|string
---@return string key by which `is_sent_as` knows the message
function UmtsLink:transmit(name, content)
  if name and core.describe(name, "dl").protocol == "rrc" then
    core.channel_send(self.channel.id, name, content)
    return name
  end
  local nas = name and core.encode(name, "dl", content) or content:lower()
  -- TS 24.007 11.2.3.1.1: the protocol discriminators of GMM and SM
  local domain = nas:find("^.[8a]") and "ps" or "cs"
  local transfer = { transaction = 0, cn_domain = domain, nas = nas }
  core.channel_send(self.channel.id, "DOWNLINK DIRECT TRANSFER", transfer)
  return nas
end

---Integrity protection changes an RRC message's octets, so that goes by its name.
---@param sent Message
---@param key string
---@return boolean
function UmtsLink.is_sent_as(_, sent, key)
  return sent.bytes == key or sent.name == key or sent.outer and sent.outer.name == key
end

---Takes an RRC message. Those of the layers above have another bearer and may overtake it; they
---stay for the steps that follow.
---@param step Step
---@param name string
---@param fields Fields?
---@return Message
function UmtsLink:expect_rrc(step, name, fields)
  local began = core.now()
  local place = judge.wait_for_answer(step, function()
    for i, received in ipairs(self.inbox) do
      if received.protocol == "rrc" then
        return i
      end
    end
    return self.state ~= "up" and 0
  end, PATIENCE)
  if place and place > 1 then
    table.insert(self.inbox, 1, table.remove(self.inbox, place))
  end
  return self:expect(step, name, fields, { since = began })
end

---Gives the PS domain an inbox of its own, for when the two domains run their procedures side by
---side. The result is the same link in all else; this one keeps the CS domain.
---@return UmtsLink packet_side
function UmtsLink:split()
  local side, rest = setmetatable({ inbox = {} }, { __index = self, __newindex = self }), {}
  for _, received in ipairs(self.inbox) do
    table.insert(domain_of(received) == "ps" and side.inbox or rest, received)
  end
  self.inbox, self.packet_side = rest, side
  return side
end

---RRC runs one procedure at a time, and after all that has been sent. The result ends the turn when
---it is closed.
---@param step Step
---@return table
function UmtsLink:take_turn(step)
  scheduler.wait(function()
    return not self.commander
  end)
  self.commander = self
  local turn = util.on_close(function()
    self.commander = false
  end)
  self:await_delivery(step)
  return turn
end

---An RRC command with an arbitrary transaction identifier, and the answer that must quote it.
---@param steps Steps two
---@param command { [1]: string, [2]: Fields }
---@param answer { [1]: string, [2]: Fields? }
---@return Message answer
function UmtsLink:command(steps, command, answer)
  local command_step, answer_step = util.steps(steps, 2)
  local fields = util.merge({ transaction = math.random(0, 3) }, command[2])
  self:send(command_step, command[1], fields)
  local expected = util.merge({ transaction = fields.transaction }, answer[2])
  return self:expect_rrc(answer_step, answer[1], expected)
end

---Waits until RLC has had all that was sent acknowledged, or has given up.
---@param step Step
function UmtsLink:await_delivery(step)
  judge.at(step)
  local deadline = core.now() + PATIENCE
  while self.state == "up" and self.channel:link_status().drained == 0 and core.now() < deadline do
    scheduler.sleep(0.02)
  end
end

---PAGING TYPE 2: one domain pages a handset that has a connection for the other.
---@param step Step
---@param domain Domain
---@param cause string
function UmtsLink:page(step, domain, cause)
  local known = domain == "ps" or self.sim.tmsi
  self:send(step, "PAGING TYPE 2", {
    transaction = 0,
    cause = cause,
    cn_domain = domain,
    paged_by = known and "tmsi" or "imsi",
  })
end

---Ends one domain's use of a connection that the other keeps: its bearer, and its signalling.
---@param step Step
---@param domain Domain
function UmtsLink:release_domain(step, domain)
  if domain == "cs" and self:is_in_mode("speech") then
    self:release_speech(step)
  elseif domain == "ps" and self:has_packet_bearer() then
    self:release_packet(step)
  end
  self:send(step, "SIGNALLING CONNECTION RELEASE", { transaction = 0, cn_domain = domain })
end

---Takes the DPCH off the air, without a word to the handset.
function UmtsLink:close()
  self.channel:close()
  self.state, self.t.links[self] = "closed", nil
end

---RRC CONNECTION RELEASE, and RRC CONNECTION RELEASE COMPLETE with its repetitions.
---@param steps Steps one, or two where the answer is a step of its own
---@param fields Fields?
function UmtsLink:release(steps, fields)
  local release, complete = util.steps(steps, 2)
  local name = "RRC CONNECTION RELEASE COMPLETE"
  local unjudged = self.may_be_crossed or not judge.is_in_sequence()
  self:require_up(release, "taking RRC CONNECTION RELEASE")
  self:await_delivery(release)
  self.channel:log_reception()
  self.inbox = unjudged and {} or self.inbox
  local command = util.merge({ n308 = N308, cause = "normal_event" }, fields)
  self:command(steps, { "RRC CONNECTION RELEASE", command }, { name })

  judge.wait(complete, function() end, (command.n308 + 1) * T308)
  while self.inbox[1] and (unjudged or self.inbox[1].name == name) do
    judge.label(complete, table.remove(self.inbox, 1))
  end
  self:expect_nothing_left(complete)
  if self.packet_side and not unjudged then
    self.packet_side:expect_nothing_left(complete)
  end
  self:close()
  self.t.released_at = core.now()
end

return UmtsLink
