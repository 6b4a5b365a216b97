-- Mobility management sequences that many cases share.
local authentication = require "authentication"
local util = require "util"

local mm = {}

-- TS 24.008 10.5.3.5
mm.NORMAL, mm.PERIODIC, mm.IMSI_ATTACH = 0, 1, 2
-- TS 24.008 10.5.3.3
mm.ORIGINATING_CALL, mm.EMERGENCY_CALL = 1, 2
mm.NO_KEY = 7

local IDENTITY_TYPES = { imsi = 1, imei = 2, imeisv = 3, tmsi = 4 }

---The handset's IMEI as it goes on the air, with 0 for its check digit (TS 23.003 6.2.1).
---@param t Tester
---@return string
function mm.imei(t)
  return t.pixit.imei:sub(1, 14) .. "0"
end

---@param t Tester
---@return string
function mm.imeisv(t)
  return t.pixit.imei:sub(1, 14) .. t.pixit.software_version
end

---IDENTITY REQUEST and IDENTITY RESPONSE, which must hold the identity that the tester knows.
---@param link Link
---@param steps Steps two
---@param kind "imsi"|"imei"|"imeisv"|"tmsi"
---@param fields Fields? to expect instead
---@return Message
function mm.identify(link, steps, kind, fields)
  local request, response = util.steps(steps, 2)
  link:send(request, "IDENTITY REQUEST", { identity_type = assert(IDENTITY_TYPES[kind]) })
  fields = fields or { identity = mm[kind] and mm[kind](link.t) or link.sim[kind] }
  return link:expect(response, "IDENTITY RESPONSE", util.merge({ identity_type = kind }, fields))
end

---@param link Link
---@param step Step
---@param name string of a message that answers a challenge
---@param res string the right response; all after its first four octets is an extension
---@param fields Fields? more to expect
---@return boolean correct
function mm.expect_response(link, step, name, res, fields)
  local answer = link:expect(step, name, util.merge(authentication.response_fields(res), fields))
  return authentication.response_in(answer) == res
end

---A UMTS challenge, and the response with the whole of RES. The tables say that the extension
---"might" come; TS 24.008 9.2.3.1 demands it for a RES of more than four octets.
---@param link Link
---@param steps Steps two
---@param cksn integer?
---@return boolean correct
---@return string? complaint in the ordinary network, if it is not
function mm.authenticate_usim(link, steps, cksn)
  local exchange = { procedure = "AUTHENTICATION", umts = true, request = { cksn = cksn } }
  return authentication.perform(link, steps, exchange)
end

---A GSM challenge and its response; but for a USIM on a UMTS cell, which takes none, a UMTS one.
---@param link Link
---@param steps Steps two
---@param options { cksn: integer?, sres: any }? `sres = ANY` where the clause does not check it
---@return boolean correct
---@return string? complaint in the ordinary network, if it is not
function mm.authenticate(link, steps, options)
  options = util.options(options, { "cksn", "sres" })
  if link.sim.usim and link.needs_umts_keys then
    return mm.authenticate_usim(link, steps, options.cksn)
  end
  return authentication.perform(link, steps, {
    procedure = "AUTHENTICATION",
    umts = false,
    request = { cksn = options.cksn },
    response = { sres = options.sres, res_extension = ANY },
  })
end

---LOCATION UPDATING ACCEPT with a new TMSI, and TMSI REALLOCATION COMPLETE.
---@param link Link
---@param steps Steps two
---@param fields Fields? more for the accept
---@return string tmsi
function mm.accept_with_tmsi(link, steps, fields)
  local accept, complete = util.steps(steps, 2)
  local tmsi = link.sim:new_tmsi()
  link:send(accept, "LOCATION UPDATING ACCEPT", util.merge({ identity = tmsi }, fields))
  link:expect(complete, "TMSI REALLOCATION COMPLETE")
  return tmsi
end

---CHANNEL REQUEST, IMMEDIATE ASSIGNMENT and LOCATION UPDATING REQUEST.
---@param t Tester
---@param steps Steps three
---@param cell Cell
---@param fields Fields? of the request
---@param options AccessOptions?
---@return Link
function mm.expect_update(t, steps, cell, fields, options)
  local access, assignment, request = util.steps(steps, 3)
  local link = cell.rr.access(t, { access, assignment }, cell, "location_updating", options)
  link:expect(request, "LOCATION UPDATING REQUEST", fields)
  return link
end

---The handset is switched off, and performs IMSI detach; or its power is cut, and it cannot.
---@param t Tester
---@param steps Steps five: the order, CHANNEL REQUEST, IMMEDIATE ASSIGNMENT, the message, release
---@param cell Cell
---@param fields Fields? of IMSI DETACH INDICATION
function mm.deactivate(t, steps, cell, fields)
  local order, access, assignment, indication, release = util.steps(steps, 5)
  if t.handset:deactivate(order) then
    local link = cell.rr.access(t, { access, assignment }, cell, "originating")
    link:expect(indication, "IMSI DETACH INDICATION", fields)
    link:release(release)
  end
  t:wait(release, t.pixit.settle_time)
end

---Paging, CHANNEL REQUEST, IMMEDIATE ASSIGNMENT, PAGING RESPONSE with that identity, and release.
---@param t Tester
---@param steps Steps five
---@param cell Cell
---@param identity string
function mm.check_paging(t, steps, cell, identity)
  local page, access, assignment, response, release = util.steps(steps, 5)
  local link = cell.rr.page(t, { page, access, assignment }, cell, identity)
  link:expect(response, "PAGING RESPONSE", { identity = identity })
  link:release(release)
end

return mm
