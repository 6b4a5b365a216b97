-- The tester's end of SIP with one handset: what comes in, what goes out, and retransmissions.
-- It listens beside whatever the case does on the handset's link.
local core = require "core"
local events = require "events"
local judge = require "judge"
local match = require "match"
local message = require "message"
local scheduler = require "scheduler"
local util = require "util"

-- TS 24.229 table 7.7.1, towards a handset
local T1, T2 = 2, 16
local PATIENCE = 30

---@class SipPath the two ends of a datagram, as the tester sees them
---@field own string
---@field peer string
---@field own_port integer
---@field peer_port integer
---@field spi integer 0 where it is not protected

---@class SipMessage: Message
---@field path SipPath

---@class SipSession
---@field t Tester
---@field cell Cell|false false on the loopback socket
---@field inbox SipMessage[]
---@field received integer how many messages have come
---@field answers table<integer, function> by a request's number: sends its last response again
---@field agreement SecurityAgreement|false once the security associations stand
---@field registered boolean
---@field open boolean
local Session = {}
Session.__index = Session

local function as_message(session, event, type)
  local common = { type = type, protocol = "sip", channel_name = "SIP", channel = 0 }
  local made = message.from_event(
    util.merge(event, common, { began = event.at }),
    session.cell or { name = "loopback" }
  )
  made.path = event.path
  return made
end

---It lasts until the end of the variant, or the next one.
---@param t Tester
---@param cell Cell|false
---@return SipSession
function Session.new(t, cell)
  local session = setmetatable({
    t = t,
    cell = cell,
    inbox = {},
    received = 0,
    answers = {},
    agreement = false,
    registered = false,
    open = true,
  }, Session)
  core.ims_open(cell and cell.name or nil)
  function events.services.ims(event)
    if not event.repeats then
      session.inbox[#session.inbox + 1] = as_message(session, event, "received")
      session.received = session.received + 1
    elseif session.answers[event.repeats] then
      session.answers[event.repeats]()
    end
  end
  t:defer(function()
    session.open = false
    core.ims_close()
  end)
  return session
end

---The next message, if one comes in the usual time, without taking it.
---@param step Step
---@return SipMessage?
function Session:await(step)
  return judge.off_the_clock(judge.wait, step, function()
    return self.inbox[1]
  end, PATIENCE)
end

---Takes the next message. A wrong field is recorded and the sequence goes on; a wrong or missing
---message ends it. Since SIP runs beside the other steps, it is never too early.
---@param step Step
---@param name string
---@param fields Fields|(fun(received: SipMessage): Fields)|nil
---@param timing Timing?
---@return SipMessage
function Session:expect(step, name, fields, timing)
  judge.at(step)
  message.validate(name, nil, "sip")
  local _, check_time = message.await {
    step = step,
    name = name,
    timing = util.merge(util.options(timing, message.TIMING), { crossing = true }),
    patience = PATIENCE,
    ready = function()
      return self.inbox[1]
    end,
  }
  local received = table.remove(self.inbox, 1)
  if received.name == "UNKNOWN" then
    judge.label(step, received)
    local problem = received.problem or "its method is unknown"
    judge.stop(step, {
      subject = "message",
      expected = name,
      received = problem,
      reason = ("expected %s, but received something else: %s"):format(name, problem),
      seq = received.seq,
    })
  elseif received.name ~= name then
    message.reject(step, received, name)
  end
  message.accept(step, received)
  check_time(received.at, received.seq)
  if type(fields) == "function" then
    fields = fields(received)
  end
  message.validate(name, fields, "sip")
  message.check_fields(step, received, fields or {})
  if self.agreement then
    self.agreement:check_path(step, received)
  end
  return received
end

---Fails if the handset has sent something that no step has taken.
---@param step Step
function Session:expect_nothing_left(step)
  if self.inbox[1] then
    message.reject(step, table.remove(self.inbox, 1), "no further SIP message")
  end
end

---@param step Step
---@param name string
---@param fields Fields `ABSENT` takes a field away
---@param path SipPath
---@return SipMessage
---@return function again
function Session:send(step, name, fields, path)
  judge.at(step)
  local contents = {}
  for field, value in pairs(fields) do
    contents[field] = value ~= match.ABSENT and value or nil
  end
  local event = core.sip_send(name, contents, path)
    or judge.inconclusive(step, ("%s would be too long for the tester to send"):format(name))
  local sent = as_message(self, util.merge(event, { path = path }), "sent")
  judge.label(step, sent)
  return sent, function()
    core.sip_send(name, contents, path, true)
  end
end

---Where the handset that sent this takes messages (RFC 3261 18.2.2, RFC 3581, TS 33.203 7.1).
---@param request SipMessage
---@return SipPath
function Session:path_back(request)
  if self.agreement then
    return self.agreement.outward
  end
  local symmetric = request.via_rport or not self.cell
  return util.merge(request.path, {
    peer_port = symmetric and request.path.peer_port or request.via_port or 5060,
    spi = 0,
  })
end

local COPIED = "via_transport via_host via_port via_branch via_others from from_name from_tag "
  .. "to to_name to_tag call_id cseq cseq_method"

---Sends a response, and sends it again whenever the request is repeated.
---@param step Step
---@param request SipMessage
---@param name string such as "200 OK"
---@param fields Fields? besides those that RFC 3261 8.2.6.2 copies
---@return SipMessage
---@return function again
function Session:respond(step, request, name, fields)
  local copied = {}
  for field in COPIED:gmatch("%S+") do
    copied[field] = request[field]
  end
  if request.via_rport and not self.agreement then
    copied.via_rport, copied.via_received = request.path.peer_port, request.path.peer
  end
  local sent, again = self:send(step, name, util.merge(copied, fields), self:path_back(request))
  self.answers[request.seq] = again
  return sent, again
end

---Repeats a message at growing intervals until the handset next sends something new.
---@param again function
function Session:insist(again)
  local before = self.received
  local function is_answered()
    return self.received > before or not self.open
  end
  scheduler.spawn(function()
    local interval, give_up = T1, core.now() + 64 * T1
    while core.now() < give_up and not scheduler.wait(is_answered, core.now() + interval) do
      again()
      interval = math.min(2 * interval, T2)
    end
  end)
end

return Session
