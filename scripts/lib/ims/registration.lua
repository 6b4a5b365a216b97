-- The IMS emergency registration: TS 34.229-1 annex C.20.
local core = require "core"
local expected = require "ims.expected"
local judge = require "judge"
local match = require "match"
local security = require "ims.security"
local util = require "util"

local registration = {}

-- TS 24.229 5.1.1.2.1
local EXPIRY = 600000

local function register_fields(session, request, who)
  return util.merge(expected.first_request(session, request), {
    request_uri = expected.like("sip:" .. who.domain),
    route = match.ABSENT,
    from = expected.like(who.public),
    to = expected.like(who.public),
    contact_sos = 1,
    contact_instance = expected.starting(who.instance),
    [request.contact_expires and "contact_expires" or "expires"] = EXPIRY,
    supported = expected.listing("path"),
    auth_username = expected.exactly(who.private),
    auth_realm = expected.like(who.domain),
    auth_uri = expected.like("sip:" .. who.domain),
  })
end

local function expect_first(session, step, who)
  return session:expect(step, "REGISTER", function(request)
    return util.merge(register_fields(session, request, who), {
      auth_nonce = expected.exactly(""),
      auth_response = expected.exactly(""),
    }, core.config.ims.ipsec and {
      require = expected.listing("sec-agree"),
      proxy_require = expected.listing("sec-agree"),
      security_client = security.OFFER,
      security_verify = match.ABSENT,
    } or nil)
  end)
end

local function expect_second(session, step, who, first, challenge, vector)
  return session:expect(step, "REGISTER", function(request)
    return util.merge(register_fields(session, request, who), {
      call_id = expected.exactly(first.call_id),
      cseq = first.cseq and first.cseq + 1,
      security_client = session.agreement and security.same_as(first.security_client) or nil,
      p_access_network_info = session.agreement and expected.access_network(session) or nil,
      auth_nonce = expected.exactly(challenge.auth_nonce),
      auth_opaque = expected.exactly(challenge.auth_opaque),
      auth_algorithm = expected.like("AKAv1-MD5"),
      auth_qop = expected.like("auth"),
      auth_nc = "00000001",
      auth_cnonce = match.PRESENT,
      auth_auts = match.ABSENT,
      auth_response = core.sip_digest(request.fields, "REGISTER", vector.res),
    })
  end, { since = challenge })
end

---401 Unauthorized, and the security associations that its keys give.
---@return SipMessage
local function send_challenge(session, step, request, who, tag, vector)
  local agreement = core.config.ims.ipsec and (security.agree(request) or error(judge.STOP))
  local challenge = session:respond(step, request, "401 Unauthorized", {
    to_tag = tag,
    auth_realm = who.domain,
    auth_nonce = core.sip_nonce(vector.rand .. vector.autn),
    auth_algorithm = "AKAv1-MD5",
    auth_qop = "auth",
    auth_opaque = util.random_octets(8),
    security_server = agreement and agreement.server or nil,
  })
  if agreement then
    agreement:start(vector)
    session.agreement = agreement
  end
  return challenge
end

---TS 24.229 5.1.1.5.3: takes the REGISTER with which a card that is ahead gives a genuine AUTS. The
---handset then has no keys, and offers security anew.
---@return SipMessage?
local function take_synch_failure(session, step, vector)
  local request = session:await(step)
  local parameter = request and request.name == "REGISTER" and request.auth_auts
  local auts = parameter and core.sip_auts(parameter)
  if not auts or not session.t.sim:get_in_step(vector.rand, auts) then
    return nil
  end
  request.optional, session.agreement = true, false
  local offer = core.config.ims.ipsec and security.OFFER or nil
  return session:expect(step, "REGISTER", { security_client = offer })
end

---@param session SipSession
---@param steps Steps four
---@param vector Vector? instead of a fresh one
function registration.emergency(session, steps, vector)
  local step_1, step_2, step_3, step_4 = util.steps(steps, 4)
  local t = session.t
  if not t.sim.usim then
    judge.inconclusive(step_1, "IMS AKA needs a subscriber with `card: usim`")
  end
  local who, tag = expected.identities(t), util.random_octets(4)
  vector = vector or t.sim:umts_vector()

  local first = expect_first(session, step_1, who)
  local challenge = send_challenge(session, step_2, first, who, tag, vector)
  local stale = take_synch_failure(session, step_3, vector)
  if stale then
    first, vector = stale, t.sim:umts_vector()
    challenge = send_challenge(session, step_2, first, who, tag, vector)
  end

  local second = expect_second(session, step_3, who, first, challenge, vector)
  if (second.auth_response or "") ~= core.sip_digest(second.fields, "REGISTER", vector.res) then
    session:respond(step_4, second, "403 Forbidden", { to_tag = tag })
    error(judge.STOP)
  end
  local own = second.path
  session:respond(step_4, second, "200 OK", {
    to_tag = tag,
    contact_user = second.contact_user,
    contact_host = second.contact_host,
    contact_port = second.contact_port,
    contact_sos = 1,
    contact_instance = second.contact_instance,
    contact_expires = EXPIRY,
    path = ("<sip:%s;lr>"):format(expected.host_port(own.own, own.own_port)),
    p_associated_uri = ("<%s>"):format(who.public),
  })
  session.registered = true
end

return registration
