-- Whole call set-ups, which other cases start from, and the pieces of TS 51.010-1 26.9.2 to 26.9.5.
local audio = require "audio"
local cc = require "cc"
local mm = require "mm"
local service = require "cc.service"
local util = require "util"

local structured = {}

local function numbering(label)
  return function(steps)
    return label or steps
  end
end

---The variants of 26.9.1: each speech rate, or without speech the data service of `cc.service`.
---@param pics table<string, boolean>
---@return Variant[]
function structured.rates(pics)
  return pics.TSPC_AddInfo_Full_rate_version_1 and cc.rates(pics)
    or { { name = "full rate", rate = "full" } }
end

---The user connection must be attached. A data call has no earpiece, so there it is the uplink
---frames alone that show it, as the test purposes have it.
---@param link Link
---@param step Step
function structured.expect_attached(link, step)
  if service.is_telephony(link.t) then
    audio.expect_through_connection(link, step)
  else
    audio.expect_uplink(link, step)
  end
end

---CONNECT ACKNOWLEDGE. Speech must be through-connected already, and data afterwards.
---@param link Link
---@param steps Steps three
function structured.acknowledge_connect(link, steps)
  local speech, acknowledgement, data = util.steps(steps, 3)
  if service.is_telephony(link.t) then
    audio.expect_through_connection(link, speech, { at_once = true })
  end
  link:send(acknowledgement, "CONNECT ACKNOWLEDGE")
  if not service.is_telephony(link.t) then
    structured.expect_attached(link, data)
  end
end

---TS 51.010-1 26.9.2, steps 1 to 19: an originating call with early assignment.
---@param t Tester
---@param options { step: Step? }? one label for it all, where it is a single step of another case
---@return Link
function structured.originate(t, options)
  local at = numbering(util.options(options, { "step" }).step)
  local number = t.handset:dial(at(1))
  local link = t.cell.rr.access(t, at("3-4"), t.cell, "originating")
  link:expect(at(5), "CM SERVICE REQUEST")
  -- The handset would not wait for its channel while someone reads the display.
  if t.pics.TSPC_Feat_DCN then
    t.handset:observe(at(2), "display", { number = number })
  end
  mm.authenticate(link, at("6-7"))
  link:cipher(at("8-9")) -- and step 10
  link:expect(at(11), "SETUP")
  link:send(at(12), "CALL PROCEEDING")
  service.assign(link, at("13-14"))
  link:send(at(15), "ALERTING")
  if t.handset.commands.ringback ~= "none" then -- the PIXIT
    t.handset:observe(at(16), "ringback")
  end
  link:send(at(17), "CONNECT")
  link:expect(at(18), "CONNECT ACKNOWLEDGE")
  structured.expect_attached(link, at(19))
  return link
end

---The generic set-up of a terminating call (TS 51.010-1 10.1, 10.3), from PAGING RESPONSE to the
---active state. Those clauses are not at hand, so this follows 26.9.4, the same procedure.
---@param link Link
---@param step Step
---@param setup Fields? more for the SETUP
---@param options { observed: boolean }? also check the ringing and the user connection
function structured.connect_incoming(link, step, setup, options)
  local t, observed = link.t, util.options(options, { "observed" }).observed
  mm.authenticate(link, step)
  link:cipher(step)
  link:send(step, "SETUP", util.merge({ bearer = service.bearer(link), signal = ABSENT }, setup))
  link:expect(step, "CALL CONFIRMED")
  if t.pics.TSPC_AddInfo_ImmConn then
    link:expect(step, "CONNECT")
    service.assign(link, step)
  else
    service.assign(link, step)
    link:expect(step, "ALERTING")
    if observed then
      t.handset:observe(step, "ringing")
    end
    t.handset:answer(step)
    link:expect(step, "CONNECT")
  end
  link:send(step, "CONNECT ACKNOWLEDGE")
  if observed then
    structured.expect_attached(link, step)
  end
end

---The same, from the paging on.
---@param t Tester
---@param step Step
---@param setup Fields?
---@param options { observed: boolean }?
---@return Link
function structured.terminate(t, step, setup, options)
  local link = t.cell.rr.page(t, step, t.cell, t.sim:identity())
  link:expect(step, "PAGING RESPONSE")
  structured.connect_incoming(link, step, setup, options)
  return link
end

return structured
