-- What a handset's SIP is checked against: matchers for its text, and the fields that every
-- request has (TS 34.229-1 annex A, TS 24.229 5.1).
local core = require "core"
local match = require "match"
local util = require "util"

local expected = {}

local function text_matcher(description, accepts)
  return match.matching(description, function(value)
    return value ~= nil and accepts(value)
  end)
end

---Letter for letter, where a plain string would be taken for hexadecimal.
---@param text string?
---@return Matcher
function expected.exactly(text)
  return not text and match.ABSENT
    or text_matcher(text == "" and "empty" or text, function(value)
      return value == text
    end)
end

local function squeezed(text)
  return (text:lower():gsub('[%s"]', ""))
end

---Whatever its case, spaces and quotes.
---@param text string
---@return Matcher
function expected.like(text)
  return text_matcher(text, function(value)
    return squeezed(value) == squeezed(text)
  end)
end

---@param text string
---@return Matcher
function expected.starting(text)
  return text_matcher("starting with " .. text, function(value)
    return squeezed(value):sub(1, #squeezed(text)) == squeezed(text)
  end)
end

---One of the values of a header that is a list.
---@param item string
---@return Matcher
function expected.listing(item)
  return text_matcher("a list with " .. item, function(value)
    return ("," .. squeezed(value) .. ","):find("," .. squeezed(item) .. ",", 1, true)
  end)
end

---An IP address, however it is written.
---@param address string
---@return Matcher
function expected.address(address)
  return text_matcher(address, function(value)
    local valid, found = pcall(core.ip_octets, value)
    return valid and found == core.ip_octets(address)
  end)
end

---@param address string
---@param port integer
---@return string
function expected.host_port(address, port)
  return (address:find(":") and "[%s]:%d" or "%s:%d"):format(address, port)
end

---A route that begins at the P-CSCF, at the port where this request arrived.
---@param path SipPath
---@return Matcher
function expected.route(path)
  local description = ("<sip:%s;lr> first"):format(expected.host_port(path.own, path.own_port))
  return text_matcher(description, function(value)
    local host, rest = value:match("^<sip:%[(.-)%](.-)>")
    if not host then
      host, rest = value:match("^<sip:([^:;>]*)(.-)>")
    end
    return host
      and expected.address(path.own).accepts(host)
      and tonumber(rest:match("^:(%d+)") or 5060) == path.own_port
      and rest:find(";lr%f[%W]")
  end)
end

---@class ImsIdentities
---@field domain string
---@field private string
---@field public string
---@field instance string the equipment's

---Those of the configuration, or else those that TS 23.003 13 derives from the IMSI and IMEI.
---@param t Tester
---@return ImsIdentities
function expected.identities(t)
  local function given(key)
    return (core.config.ims[key] or "") ~= "" and core.config.ims[key] or nil
  end
  local imsi, imei = t.sim.imsi, t.pixit.imei
  local mcc, mnc = t.sim:home_plmn():match("(%d+)%-(%d+)")
  local domain = given("domain") or ("ims.mnc%03d.mcc%s.3gppnetwork.org"):format(tonumber(mnc), mcc)
  local private = given("private_identity") or imsi .. "@" .. domain
  return {
    domain = domain,
    private = private,
    public = given("public_identity") or "sip:" .. private,
    instance = ("urn:gsma:imei:%s-%s-0"):format(imei:sub(1, 8), imei:sub(9, 14)),
  }
end

---P-Access-Network-Info (TS 24.229 7.2A.4.3). A client on the loopback socket is in no cell.
---@param session SipSession
---@return Matcher
function expected.access_network(session)
  local cell = session.cell
  return not cell and match.ANY
    or expected.starting(
      ("3GPP-UTRAN-FDD; utran-cell-id-3gpp=%s%s%04X%07X"):format(
        cell.mcc,
        cell.mnc,
        cell.lac,
        cell.cell_identity
      )
    )
end

---@param session SipSession
---@param request SipMessage
---@return Fields
function expected.request(session, request)
  return {
    via_transport = expected.like("UDP"),
    via_branch = text_matcher("starting with z9hG4bK", function(value)
      return value:find("^z9hG4bK.")
    end),
    via_port = session.agreement and session.agreement.client["port-s"] or nil,
    max_forwards = match.other_than(0),
    from_tag = match.PRESENT,
    cseq_method = request.name,
  }
end

---The same, for one that starts something and says where the handset can be reached.
---@param session SipSession
---@param request SipMessage
---@return Fields
function expected.first_request(session, request)
  local agreement = session.agreement
  return util.merge(expected.request(session, request), {
    via_rport = not agreement and match.PRESENT or nil,
    to_tag = match.ABSENT,
    contact_host = expected.address(request.path.peer),
    contact_port = agreement and agreement.client["port-s"] or nil,
  }, agreement and {
    require = expected.listing("sec-agree"),
    proxy_require = expected.listing("sec-agree"),
    security_verify = agreement.verification,
  } or nil)
end

return expected
