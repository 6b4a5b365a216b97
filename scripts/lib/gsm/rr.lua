-- Paging, random access and immediate assignment (TS 44.018 3.3), and forcing a reselection.
local core = require "core"
local Channel = require "gsm.channel"
local GsmLink = require "gsm.link"
local coverage = require "gsm.coverage"
local judge = require "judge"
local message = require "message"
local reception = require "gsm.reception"
local scheduler = require "scheduler"
local serving = require "gsm.serving"
local spontaneous = require "spontaneous"
local strangers = require "strangers"
local sysinfo = require "gsm.sysinfo"
local util = require "util"

local rr = { serve_request = serving.serve_request, page_subscriber = serving.page_subscriber }

local PAGING_PATIENCE = 10
local T3101 = 10
-- Between two requests of one access, with room to spare (TS 44.018 table 3.3.1.1.2.1)
local LONGEST_SPACING = 2
-- In which a handset may still send a request that it had scheduled
local REACTION_TIME = 0.1
-- Too weak for any handset
local INAUDIBLE = -120
-- More than the largest reselection hysteresis; and the least by which to exceed a cell's own
local CLEARLY_WEAKER, OVER_HYSTERESIS = 25, 5
-- TS 44.018 10.5.2.25b
local DOWNLINK_TBF = 3
-- A CHANNEL REQUEST that no handset sends (TS 44.018 table 9.1.8.1)
local NO_REQUEST = 0x7f

---Takes the next CHANNEL REQUEST, which must come on that cell with that cause.
---@param t Tester
---@param step Step
---@param cell Cell|Cell[] or any of these
---@param cause any an establishment cause from docs/messages.md, or a matcher
---@param timing Timing?
---@return Message
function rr.expect_request(t, step, cell, cause, timing)
  local request = t:expect_access(step, cell, "CHANNEL REQUEST", timing)
  message.check_fields(step, request, { establishment_cause = cause })
  return request
end

---A CHANNEL REQUEST and every repetition that the cell allows, none of which is answered.
---@param t Tester
---@param step Step
---@param cell Cell
---@param cause any
---@return Message last
function rr.ignore_requests(t, step, cell, cause)
  local last = rr.expect_request(t, step, cell, cause)
  for _ = 1, cell.max_retrans do
    last = rr.expect_request(t, step, cell, cause, { within = LONGEST_SPACING })
  end
  return last
end

---@class GrantSpec: ChannelSpec
---@field fields Fields? more for IMMEDIATE ASSIGNMENT
---@field settings Fields? for the channel, as in l3/gsm/cell_private.h

local GRANT_SPEC = { "fields", "settings", table.unpack(Channel.SPEC) }

---Answers a CHANNEL REQUEST with IMMEDIATE ASSIGNMENT.
---@param t Tester
---@param step Step
---@param request Message
---@param spec GrantSpec? default: an SDCCH
---@return GsmLink
function rr.grant(t, step, request, spec)
  spec = util.options(spec, GRANT_SPEC)
  local cell = request.source
  local channel = Channel.reserve(step, cell, util.merge({ type = "sdcch" }, spec))
  local advance = math.max(0, math.min(63, math.floor(request.delay + 0.5)))
  local link = GsmLink.new(
    t,
    channel,
    util.merge({ timing_advance = advance, round_trip = advance }, spec.settings)
  )
  link.request = request
  cell:send(
    step,
    "IMMEDIATE ASSIGNMENT",
    util.merge(channel:description(), {
      request_ra = request.ra,
      request_frame = request.frame,
      timing_advance = advance,
      mobile_allocation = channel:mobile_allocation(),
    }, spec.fields)
  )
  return link
end

---The handset repeats its request until it is answered. Those repetitions belong to the same step.
local function absorb_repetitions(t, step, request)
  for _ = 1, request.source.max_retrans do
    local repetition = t.accesses[1]
    if
      repetition
      and repetition.source == request.source
      and repetition.establishment_cause == request.establishment_cause
    then
      judge.label(step, table.remove(t.accesses, 1))
    end
  end
end

---IMMEDIATE ASSIGNMENT with the Implicit Reject CS bit. Only a packet assignment has that bit
---(TS 44.018 10.5.2.16), so this one gives a downlink block to a handset that is not there.
---@param step Step
---@param request Message the CHANNEL REQUEST that is left unanswered
---@param rejected boolean
---@return Message
function rr.send_implicit_reject(step, request, rejected)
  local cell = request.source
  local foreign_tlli = "0111 1000" .. ("01"):rep(12)
  local bits = ("HH 01 %s 0 0 0 0 LLL H %d 0"):format(foreign_tlli, rejected and 1 or 0)
  return cell:send(step, "IMMEDIATE ASSIGNMENT", {
    packet_resource = DOWNLINK_TBF,
    channel_type = "tch_f",
    channel_timeslot = 7,
    channel_tsc = cell.bsic & 7,
    channel_arfcn = cell.arfcn,
    request_ra = NO_REQUEST,
    request_frame = request.frame,
    timing_advance = 0,
    rest_octets = sysinfo.rest_octets(bits),
  })
end

---CHANNEL REQUEST, and an implicit reject in place of an answer.
---@param t Tester
---@param steps Steps two
---@param cell Cell
---@param cause any
---@return Message reject
function rr.reject_implicitly(t, steps, cell, cause)
  local request_step, reject_step = util.steps(steps, 2)
  local request = rr.expect_request(t, request_step, cell, cause)
  local reject = rr.send_implicit_reject(reject_step, request, true)
  t:wait(reject_step, reject.at + REACTION_TIME - core.now())
  absorb_repetitions(t, request_step, request)
  return reject
end

---Grants a request that has been taken, and waits for the handset to arrive on the channel.
---@param t Tester
---@param steps Steps two: the request's and the grant's
---@param request Message
---@param spec GrantSpec?
---@return GsmLink
function rr.connect(t, steps, request, spec)
  local request_step, grant_step = util.steps(steps, 2)
  local link = rr.grant(t, grant_step, request, spec)
  link.last["CHANNEL REQUEST"] = request
  scheduler.wait(function()
    return link.established_at
  end, core.now() + T3101)
  absorb_repetitions(t, request_step, request)
  strangers.screen(link)
  if not link.established_at then
    reception.explain_no_link(request, link.channel)
  elseif not link:await(grant_step, 0.001) then
    t:check(grant_step, "the SABM", "with the first message", "empty")
  end
  spontaneous.note_answer(request)
  return link
end

---@class AccessOptions: Timing
---@field channel GrantSpec|string|nil or just its type

local ACCESS_OPTIONS = { "channel", table.unpack(message.TIMING) }

---CHANNEL REQUEST and IMMEDIATE ASSIGNMENT. The link's first message is the caller's to expect.
---@param t Tester
---@param steps Steps two
---@param cell Cell|Cell[]
---@param cause any
---@param options AccessOptions?
---@return GsmLink
function rr.access(t, steps, cell, cause, options)
  local timing = util.merge(util.options(options, ACCESS_OPTIONS))
  local spec = type(timing.channel) == "string" and { type = timing.channel } or timing.channel
  timing.channel = nil

  local request_step = util.steps(steps, 2)
  local request = rr.expect_request(t, request_step, cell, cause, timing)
  return rr.connect(t, steps, request, spec)
end

---PAGING REQUEST TYPE 1, once the handset has had time to get back to its paging block.
---@param t Tester
---@param step Step
---@param cell Cell
---@param identity string
---@return Message
function rr.send_paging(t, step, cell, identity)
  judge.wait(step, function() end, t.released_at + t.pixit.settle_time - core.now())
  t:expect_nothing_left(step)
  assert(type(identity) == "string", "there is no identity to page with")
  return cell:send(step, "PAGING REQUEST TYPE 1", { identity = identity }, t.sim.imsi)
end

---Paging, CHANNEL REQUEST and IMMEDIATE ASSIGNMENT. PAGING RESPONSE is the caller's to expect.
---@param t Tester
---@param steps Steps three
---@param cell Cell
---@param identity string
---@param options AccessOptions?
---@return GsmLink
function rr.page(t, steps, cell, identity, options)
  local page, request, grant = util.steps(steps, 3)
  rr.send_paging(t, page, cell, identity)
  return rr.access(
    t,
    { request, grant },
    cell,
    "paging",
    util.merge({ within = PAGING_PATIENCE }, options)
  )
end

---Changes levels so that a handset must reselect: `to` gets the bench's strongest level.
---@param from Cell
---@param to Cell
---@param options { suitable: boolean }? whether `from` stays good enough to camp on
function rr.make_reselect(from, to, options)
  local strongest = core.config.cells[1].level
  local suitable = util.options(options, { "suitable" }).suitable
  to:set { level = strongest }
  if suitable then
    local highest = strongest - from.reselect_hysteresis - OVER_HYSTERESIS
    coverage.turn_down(from, strongest - CLEARLY_WEAKER, highest)
  else
    from:set { level = INAUDIBLE }
  end
end

return rr
