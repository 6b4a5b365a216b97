-- Session management sequences that many cases share (TS 24.008 6.1.3), and the PDP contexts that
-- they make at the gateway.
local core = require "core"
local ip = require "ip"
local judge = require "judge"
local util = require "util"

local sm = {}

-- TS 24.008 10.5.6.5
sm.SUBSCRIBED, sm.CONVERSATIONAL, sm.INTERACTIVE, sm.BACKGROUND = 0, 1, 3, 4
-- TS 24.008 10.5.6.17
sm.EMERGENCY = 4

---What suits the packet bearer on a DCH: interactive, at 64 kbit/s each way.
sm.INTERACTIVE_QOS = {
  qos_delay_class = 1,
  qos_reliability_class = 3,
  qos_peak_throughput = 4,
  qos_precedence = 2,
  qos_mean_throughput = 31,
  qos_traffic_class = sm.INTERACTIVE,
  qos_delivery_order = 2,
  qos_erroneous_sdus = 3,
  qos_max_sdu_size = 150,
  qos_max_uplink = 64,
  qos_max_downlink = 64,
  qos_residual_ber = 7,
  qos_sdu_error_ratio = 4,
  qos_handling_priority = 1,
  qos_guaranteed_uplink = 0xff,
  qos_guaranteed_downlink = 0xff,
}

---The RRC establishment causes that TS 24.008 annex L has given a session from one release to the
---next.
sm.ORIGINATING = one_of(
  "originating_high_priority_signalling",
  "originating_subscribed_traffic_call",
  "originating_interactive_call",
  "originating_background_call"
)

-- Containers by which a handset asks for a DNS server (TS 24.008 10.5.6.3)
local DNS_REQUESTS = { ipv6 = 3, ipv4 = 13 }
local FIRST_WITHOUT_STATIC_ADDRESS = 8
-- TS 24.008 10.5.6.4: the two octets of the type, and no more
sm.DYNAMIC = matching("a type without an address", function(address)
  return address and #address == 4
end)

---@class Session
---@field link UmtsLink
---@field request Message that activated it
---@field context IpContext
local Session = {}
Session.__index = Session

---The addresses that the PICS lets a session have.
---@param pics table<string, boolean>
---@return ("ipv4"|"ipv6"|"ipv4v6")[]
function sm.address_types(pics)
  local types = {}
  types[#types + 1] = pics.pc_IPv4 and "ipv4" or nil
  types[#types + 1] = pics.pc_IPv6 and "ipv6" or nil
  types[#types + 1] = pics.pc_IPv4 and pics.pc_IPv6 and "ipv4v6" or nil
  return types
end

---For `applies`.
---@param pics table<string, boolean>
---@return boolean, string
function sm.applies(pics)
  return sm.address_types(pics)[1] ~= nil, "the PICS has neither pc_IPv4 nor pc_IPv6"
end

---Notes 1 and 2 of the tables in TS 34.108 7.2.4, and what every request must hold.
---@param link UmtsLink
---@return Fields
local function due_in_request(link)
  local release = link.last["RRC CONNECTION REQUEST"].release or 0
  local classes = one_of(sm.SUBSCRIBED, sm.INTERACTIVE, sm.BACKGROUND, ABSENT)
  return {
    ti_flag = 0,
    nsapi = other_than(0, 1, 2, 3, 4),
    address = release >= FIRST_WITHOUT_STATIC_ADDRESS and sm.DYNAMIC or ANY,
    qos_traffic_class = link.t.pics.pc_S1_Mode and classes or ANY,
  }
end

---A context at the gateway for a request, without a word to the handset.
---@param link UmtsLink
---@param request Message
---@return Session?
---@return string? problem
function sm.open(link, request)
  local imsi = request.request_type ~= sm.EMERGENCY and link.sim.imsi or nil
  local context, problem =
    ip.open { nsapi = request.nsapi, type = request.address_type, imsi = imsi }
  return context and setmetatable({ link = link, request = request, context = context }, Session),
    problem
end

local function keep_for_the_variant(step, link, session, problem)
  if not session then
    judge.stop(
      step,
      { subject = "PDP context", expected = "one that can be given", received = problem }
    )
  end
  link.t:defer(function()
    session.context:close()
  end)
  return session
end

local function is_usable(request)
  return request.fields.nsapi and request.nsapi >= 5
end

---Takes ACTIVATE PDP CONTEXT REQUEST, and makes its context.
---@param link UmtsLink
---@param step Step
---@param fields Fields?
---@return Session
function sm.expect_activation(link, step, fields)
  local due = util.merge(due_in_request(link), fields)
  local request = link:expect(step, "ACTIVATE PDP CONTEXT REQUEST", due)
  if
    not is_usable(request) or not util.index_of({ "ipv4", "ipv6", "ipv4v6" }, request.address_type)
  then
    return keep_for_the_variant(
      step,
      link,
      nil,
      "a request without a valid NSAPI and type of address"
    )
  end
  return keep_for_the_variant(step, link, sm.open(link, request))
end

---REQUEST PDP CONTEXT ACTIVATION, which leaves the address to the accept.
---@param link UmtsLink
---@param step Step
---@param address_type string
---@return Fields due in the handset's request (TS 24.008 6.1.3.1.2)
function sm.invite(link, step, address_type)
  local offer = {
    ti = math.random(0, 6),
    ti_flag = 0,
    address_type = address_type,
    apn = core.config.packet.apn,
  }
  link:send(step, "REQUEST PDP CONTEXT ACTIVATION", offer)
  return util.merge(offer, { ti_flag = 1 })
end

---Sends on its transaction.
---@param step Step
---@param name string
---@param fields Fields?
---@return Message
function Session:send(step, name, fields)
  local transaction = { ti = self.request.ti, ti_flag = 1 - self.request.ti_flag }
  return self.link:send(step, name, util.merge(transaction, fields))
end

---@param step Step
---@param name string
---@param fields Fields?
---@return Message
function Session:expect(step, name, fields)
  local transaction = { ti = self.request.ti, ti_flag = self.request.ti_flag }
  return self.link:expect(step, name, util.merge(transaction, fields))
end

---RADIO BEARER SETUP and COMPLETE, for a bearer that carries its packets.
---@param steps Steps two
---@param method string? of the link; default: "assign_packet"
function Session:assign(steps, method)
  self.context:attach(self.link)
  self.link[method or "assign_packet"](self.link, steps, self.context.nsapi)
end

---ACTIVATE PDP CONTEXT ACCEPT with its addresses, and with DNS servers if they were asked for; or
---for a secondary context, the accept with the QoS that was requested.
---@param step Step
---@param fields Fields?
function Session:accept(step, fields)
  local request, context = self.request, self.context
  if request.name == "ACTIVATE SECONDARY PDP CONTEXT REQUEST" then
    local granted = { llc_sapi = request.llc_sapi, qos = request.qos }
    return self:send(step, "ACTIVATE SECONDARY PDP CONTEXT ACCEPT", util.merge(granted, fields))
  end
  local granted =
    { llc_sapi = request.llc_sapi, address_ipv4 = context.ipv4, address_ipv6 = context.ipv6 }
  for _, version in ipairs(context.versions) do
    local asked = util.index_of(request.pco_flags or {}, DNS_REQUESTS[version])
    granted["pco_dns_" .. version] = asked and core.config.packet[version].dns or nil
  end
  return self:send(
    step,
    "ACTIVATE PDP CONTEXT ACCEPT",
    util.merge(sm.INTERACTIVE_QOS, granted, fields)
  )
end

---REQUEST SECONDARY PDP CONTEXT ACTIVATION, and ACTIVATE SECONDARY PDP CONTEXT REQUEST.
---@param steps Steps two
---@param offer Fields with the QoS, and `tft` in hexadecimal
---@param fields Fields? due in the request
---@return Session secondary
function Session:invite_secondary(steps, offer, fields)
  local invitation, answer = util.steps(steps, 2)
  local link, ti = self.link, (self.request.ti + math.random(1, 6)) % 7
  local linked = { linked_ti = self.request.ti, linked_ti_flag = 1 - self.request.ti_flag }
  link:send(
    invitation,
    "REQUEST SECONDARY PDP CONTEXT ACTIVATION",
    util.merge({ ti = ti, ti_flag = 0 }, linked, offer)
  )
  local request = link:expect(
    answer,
    "ACTIVATE SECONDARY PDP CONTEXT REQUEST",
    util.merge({
      ti = ti,
      ti_flag = 1,
      nsapi = other_than(0, 1, 2, 3, 4, self.context.nsapi),
      linked_ti = self.request.ti,
      linked_ti_flag = self.request.ti_flag,
    }, fields)
  )
  local context, problem = nil, "a request without a valid NSAPI"
  if is_usable(request) then
    context, problem = self.context:secondary { nsapi = request.nsapi, tft = offer.tft }
  end
  local session = context
    and setmetatable({ link = link, request = request, context = context }, Session)
  return keep_for_the_variant(answer, link, session, problem)
end

---MODIFY PDP CONTEXT REQUEST that changes nothing, and its accept. A generic procedure has no such
---step, but without it nothing would show that the context is active.
---@param step Step
function Session:check_active(step)
  self:send(
    step,
    "MODIFY PDP CONTEXT REQUEST",
    util.merge(sm.INTERACTIVE_QOS, { llc_sapi = self.request.llc_sapi })
  )
  self:expect(step, "MODIFY PDP CONTEXT ACCEPT")
end

return sm
