-- Paging and the establishment of an RRC connection (TS 25.331 8.1.2, 8.1.3). It is a UMTS cell's
-- `rr`, with the same functions as gsm/rr.lua where the two have the same procedure.
local UmtsLink = require "umts.link"
local core = require "core"
local judge = require "judge"
local message = require "message"
local strangers = require "strangers"
local util = require "util"

local rrc = {}

local REQUEST = "RRC CONNECTION REQUEST"
local PAGING_CAUSES =
  { cs = "terminating_conversational_call", ps = "terminating_interactive_call" }
local PAGING_PATIENCE = 10
-- After a release, for the cell selection and the system information that come before paging
local RETURN_TIME = 1
-- TS 25.331 10.3.3.50, in seconds
local LONGEST_WAIT = 15

---TS 25.331 8.5.1. A handset that comes to register may have any identity left on its card.
---@param t Tester
---@param cause any
---@return Fields
local function expected_request(t, cause)
  local fields = { establishment_cause = cause, protocol_error = false }
  if t.sim and t.sim.tmsi and cause ~= ANY then
    fields.identity, fields.lai = t.sim.tmsi, t.sim.lai
  end
  return fields
end

---@param request Message
local function turn_down(request)
  local fields = request.fields
  if request.name == REQUEST then
    request.source:send(0, "RRC CONNECTION REJECT", {
      identity_type = fields.identity_type,
      identity = fields.identity,
      lai = fields.lai,
      rac = fields.rac,
      transaction = 0,
      cause = "congestion",
      wait_time = math.random(1, LONGEST_WAIT),
    })
  else
    -- An update for a connection that has ended here
    local release = { u_rnti = fields.u_rnti, transaction = 0, cause = "unspecified" }
    request.source:send(0, "RRC CONNECTION RELEASE", release)
  end
end

---Takes the next RRC CONNECTION REQUEST, which must come on that cell with that cause.
---@param t Tester
---@param step Step
---@param cell UmtsCell|UmtsCell[] or any of these
---@param cause any an establishment cause from docs/messages.md, or a matcher
---@param timing Timing?
---@return Message
function rrc.expect_request(t, step, cell, cause, timing)
  -- The last case may have left the handset trying to get its connection back.
  while
    judge.phase == "setup"
    and (t:peek_access(step, 0) or {}).name == "CELL UPDATE"
  do
    turn_down(table.remove(t.accesses, 1))
  end
  local request = t:expect_access(step, cell, REQUEST, timing)
  message.check_fields(step, request, expected_request(t, cause))
  return request
end

---@class SetupSpec
---@field rate "3.4"|"13.6"|nil of the signalling bearers, in kbit/s; default: 13.6
---@field fields Fields? more for RRC CONNECTION SETUP

---Answers a request with RRC CONNECTION SETUP, and takes RRC CONNECTION SETUP COMPLETE.
---@param t Tester
---@param steps Steps two
---@param request Message
---@param spec SetupSpec?
---@return UmtsLink
function rrc.grant(t, steps, request, spec)
  return UmtsLink.new(t, steps, request, util.options(spec, { "rate", "fields" }))
end

---@class ConnectionOptions: Timing
---@field setup SetupSpec?

local CONNECTION_OPTIONS = { "setup", table.unpack(message.TIMING) }

---RRC CONNECTION REQUEST, SETUP and SETUP COMPLETE. The first message of MM is the caller's to
---expect.
---@param t Tester
---@param steps Steps three
---@param cell UmtsCell|UmtsCell[]
---@param cause any
---@param options ConnectionOptions?
---@return UmtsLink
function rrc.access(t, steps, cell, cause, options)
  local request_step, setup, complete = util.steps(steps, 3)
  local timing = util.merge(util.options(options, CONNECTION_OPTIONS))
  timing.setup = nil
  local request = rrc.expect_request(t, request_step, cell, cause, timing)
  local link = rrc.grant(t, { setup, complete }, request, options and options.setup)
  -- The handset repeats its request until it is answered.
  while t.accesses[1] and t.accesses[1].fields.identity == request.fields.identity do
    judge.label(request_step, table.remove(t.accesses, 1))
  end
  strangers.screen(link)
  return link
end

local function paging(identity, domain)
  local kind = not identity:find("^0x") and "imsi" or domain == "ps" and "p_tmsi" or "tmsi"
  local record =
    { cause = PAGING_CAUSES[domain], cn_domain = domain, identity_type = kind, identity = identity }
  return { records = { record } }
end

---PAGING TYPE 1, once the handset has had time to get back to its paging occasion.
---@param t Tester
---@param step Step
---@param cell UmtsCell
---@param identity string
---@param domain Domain? default: cs
---@return Message
function rrc.send_paging(t, step, cell, identity, domain)
  judge.wait(step, function() end, t.released_at + RETURN_TIME + t.pixit.settle_time - core.now())
  t:expect_nothing_left(step)
  assert(type(identity) == "string", "there is no identity to page with")
  return cell:send(step, "PAGING TYPE 1", paging(identity, domain or "cs"), t.sim.imsi)
end

---The mobile terminated establishment of TS 34.108 7.1.2: paging for a conversational call, or in
---the PS domain an interactive one, and then `access`. The answer in MM or GMM is the caller's to
---expect.
---@param t Tester
---@param steps Steps four
---@param cell UmtsCell
---@param identity string
---@param options ConnectionOptions|{ domain: Domain? }|nil
---@return UmtsLink
function rrc.page(t, steps, cell, identity, options)
  local page, request, setup, complete = util.steps(steps, 4)
  options = util.merge({ within = PAGING_PATIENCE, domain = "cs" }, options)
  local domain = options.domain
  options.domain = nil
  rrc.send_paging(t, page, cell, identity, domain)
  return rrc.access(t, { request, setup, complete }, cell, PAGING_CAUSES[domain], options)
end

-- For the ordinary network

-- Beyond this many messages waiting for the S-CCPCH, an answer would come too late.
local BACKLOG = 24

---Answers what came on the RACH, and gives the link if the handset arrives on it.
---@param t Tester
---@param request Message
---@return UmtsLink?
function rrc.serve_request(t, request)
  local cell = request.source
  local known = request.name == REQUEST or request.fields.u_rnti
  if request.problem or not known or core.cell_status(cell.index).pending > BACKLOG then
    return nil
  elseif request.name ~= REQUEST or not cell:find_free() then
    return turn_down(request)
  end
  return rrc.grant(t, 0, request)
end

---On the connection that it has for the other domain, or else on the PCH.
---@param cell UmtsCell
---@param sim Sim
---@param domain Domain? default: cs
function rrc.page_subscriber(cell, sim, domain)
  domain = domain or "cs"
  for link in pairs(cell.t.links) do
    if link.cell == cell and link.sim == sim and link.state == "up" then
      return link:page(0, domain, PAGING_CAUSES[domain])
    end
  end
  if core.cell_status(cell.index).pending <= BACKLOG then
    local identity = domain == "ps" and sim.packet.p_tmsi or sim:identity()
    cell:send(0, "PAGING TYPE 1", paging(identity, domain), sim.imsi)
  end
end

return rrc
