-- GPRS mobility management sequences that many cases share (TS 24.008 4.7).
local authentication = require "authentication"
local util = require "util"

local gmm = {}

-- TS 24.008 10.5.5.2. Release 99 had a type of its own for a handset that is IMSI attached.
gmm.GPRS_ATTACH, gmm.WHILE_IMSI_ATTACHED, gmm.COMBINED_ATTACH, gmm.EMERGENCY_ATTACH = 1, 2, 3, 4
-- TS 24.008 10.5.5.20
gmm.SIGNALLING, gmm.DATA, gmm.PAGING_RESPONSE = 0, 1, 2

-- TS 24.008 10.5.7.3: no periodic updating
local DEACTIVATED = 7
local IMSI = 1

---What an attach that is for both domains may call itself.
gmm.COMBINED = one_of(gmm.COMBINED_ATTACH, gmm.WHILE_IMSI_ATTACHED)

---IDENTITY REQUEST for the IMSI, and IDENTITY RESPONSE.
---@param link UmtsLink
---@param steps Steps two
---@return Message
function gmm.identify(link, steps)
  local request, response = util.steps(steps, 2)
  link:send(request, "GMM IDENTITY REQUEST", { identity_type = IMSI })
  return link:expect(response, "GMM IDENTITY RESPONSE", { identity_type = "imsi" })
end

---AUTHENTICATION AND CIPHERING REQUEST and RESPONSE: a UMTS challenge, or for a SIM a GSM one.
---@param link UmtsLink
---@param steps Steps two
---@return boolean correct
---@return string? complaint in the ordinary network, if it is not
function gmm.authenticate(link, steps)
  local reference = math.random(0, 15)
  return authentication.perform(link, steps, {
    procedure = "AUTHENTICATION AND CIPHERING",
    umts = link.sim.usim,
    request = { reference = reference, cksn = link.sim:new_cksn("ps") },
    response = { reference = reference },
  })
end

---The security mode procedure, with the PS domain's keys.
---@param link UmtsLink
---@param steps Steps two
function gmm.secure(link, steps)
  link:cipher(steps, { cn_domain = "ps" })
end

---What ATTACH ACCEPT and ROUTING AREA UPDATE ACCEPT share: the area, a new P-TMSI, and for a
---combined procedure a new TMSI.
---@param link UmtsLink
---@param combined boolean
---@return Fields
function gmm.acceptance(link, combined)
  return {
    rai = link.cell:rai(),
    t3312 = 0,
    t3312_unit = DEACTIVATED,
    identity = link.sim:new_p_tmsi(),
    signature = util.random_octets(3),
    cs_identity = combined and link.sim:new_tmsi() or nil,
  }
end

---@param request Message an ATTACH REQUEST
---@return boolean
function gmm.is_combined(request)
  return gmm.COMBINED.accepts(request.attach_type)
end

---ATTACH ACCEPT for what the link's ATTACH REQUEST asked, and ATTACH COMPLETE.
---@param link UmtsLink
---@param steps Steps two
---@param fields Fields? more for the accept
function gmm.accept(link, steps, fields)
  local accept, complete = util.steps(steps, 2)
  local combined = gmm.is_combined(link.last["ATTACH REQUEST"])
  local result = { attach_result = combined and gmm.COMBINED_ATTACH or gmm.GPRS_ATTACH }
  link:send(accept, "ATTACH ACCEPT", util.merge(gmm.acceptance(link, combined), result, fields))
  link:expect(complete, "ATTACH COMPLETE")
end

---SERVICE REQUEST of that type, with the P-TMSI and the key that the card should hold.
---@param link UmtsLink
---@param step Step
---@param service_type integer
---@return Message
function gmm.expect_service_request(link, step, service_type)
  local card = link.sim.packet
  local fields = { service_type = service_type, identity = card.p_tmsi, cksn = card.cksn }
  return link:expect(step, "SERVICE REQUEST", fields)
end

return gmm
