-- Location updates that fail, and the handset's further attempts (TS 51.010-1 26.7.4.3).
-- The default contents check each request's key, LAI and identity against `t.sim`, so a case calls
-- `t.sim:forget()` where the handset must delete them.
local judge = require "judge"
local mm = require "mm"
local rejected = require "mm.rejected"
local util = require "util"
local waiting = require "mm.waiting"

local attempts = {}

attempts.T3211 = seconds(15)
attempts.T3212 = minutes(6)
-- The settings of every cell. The tables count on a radio link timeout of eight blocks.
attempts.CELL = { att = true, t3212 = 6, radio_link_timeout = 8 }
-- TS 24.008 10.5.3.6
attempts.NETWORK_FAILURE = 17

local T3210, TOLERANCE = seconds(20), 0.1
-- On an SDCCH: 102 frames
local SACCH_PERIOD = 102 * 0.120 / 26
-- For the UA to reach the handset
local UA_TIME = 0.5
-- For the DISC to get its turn on an SDCCH
local DISC_TIME = SACCH_PERIOD / 2
-- For a message to go out, or an order to show on the air
local REACTION_TIME = 2
local ANSWER_PATIENCE, CHALLENGE_INTERVAL = 10, 2
local CALL_MEMORY_TIME, DETACH_TIME = 10, 10
local UNASSIGNED_NUMBER = 1

---@class Failure
---@field since Message|number what the tester did
---@field delay number the least time that the handset takes to notice

---CHANNEL RELEASE before the update has ended.
---@param link GsmLink
---@param step Step
---@return Failure
function attempts.release(link, step)
  return { since = link:release(step), delay = 0 }
end

---LOCATION UPDATING REJECT and CHANNEL RELEASE.
---@param link GsmLink
---@param steps Steps two
---@param cause integer
---@return Failure
function attempts.reject(link, steps, cause)
  local reject, release = util.steps(steps, 2)
  link:send(reject, "LOCATION UPDATING REJECT", { cause = cause })
  return attempts.release(link, release)
end

---Stops the SACCH. The handset must fall silent when its radio link timeout runs out, which the
---tester knows for sure one timeout later.
---@param link GsmLink
---@param step Step
---@return Failure
function attempts.stop_sacch(link, step)
  local t, blocks = link.t, link.cell.radio_link_timeout
  local since = t:now()
  link:fail_sacch(step)
  link:await(step, (2 * blocks + 2) * SACCH_PERIOD)
  link:expect_nothing_left(step)
  t:check(step, "the uplink SACCH", "stopped", link.state == "up" and "going on" or "stopped")
  -- The first block that the handset misses may be due at once.
  return { since = since, delay = (blocks - 1) * SACCH_PERIOD }
end

---The same, with nothing at all sent on the channel.
---@param link GsmLink
---@param step Step
---@return Failure
function attempts.stop_transmission(link, step)
  link.t:wait(step, link.established_at + UA_TIME - link.t:now())
  link.channel:set { mute_main = true }
  return attempts.stop_sacch(link, step)
end

---One authentication, which the handset may cut short with DISC if T3210 can have expired.
local function challenge(link, request, response, earliest_expiry)
  local name, vector = "AUTHENTICATION REQUEST", link.sim:gsm_vector()
  local bytes = link:transmit(name, { cksn = link.sim:new_cksn(), rand = vector.rand })
  judge.wait(request, function()
    return link.outbox[1] or link.state ~= "up"
  end, REACTION_TIME)
  if link.state ~= "up" then
    return
  end
  local sent = link:await_sent(request, name, bytes)
  local look = sent.at + ANSWER_PATIENCE > earliest_expiry and link.peek or link.await
  if look(link, response, ANSWER_PATIENCE) or link.state == "up" then
    local timing = { within = ANSWER_PATIENCE, since = sent }
    link:expect(response, "AUTHENTICATION RESPONSE", { sres = vector.sres }, timing)
  end
end

---Authenticates again and again until T3210 expires. The handset must then disconnect, and leave
---the channel. The clauses do not time T3210; as a precaution it has the 10 % of the CC timers.
---@param link GsmLink
---@param steps Steps four: the challenge, the response, the disconnection and the silence
---@return Failure
function attempts.outlast_t3210(link, steps)
  local request, response, disconnection, silence = util.steps(steps, 4)
  local t, start, window = link.t, link.last["LOCATION UPDATING REQUEST"], around(T3210, TOLERANCE)
  while link.state == "up" and t:now() < start.at + window[2] do
    challenge(link, request, response, start.at + window[1])
    link:await(response, CHALLENGE_INTERVAL)
    link:expect_nothing_left(response)
  end
  -- The channel stays open for a while after DISC, to hear whatever else is sent on it.
  judge.wait(silence, function() end, UA_TIME + 4 * SACCH_PERIOD)
  link:expect_disconnection(
    disconnection,
    { window = window, since = start, timer = "T3210", crossing = true, precaution = true }
  )
  local active = link.measurement and link.measurement.began > link.ended_at + UA_TIME
  t:check(silence, "the channel after DISC", "silent", active and "in use" or "silent")
  return { since = link.ended_at - DISC_TIME, delay = 0 }
end

---The timing of the next attempt: no access on any cell until T3211 has run.
---@param failure Failure
---@return Timing
function attempts.after_t3211(failure)
  local earliest = failure.delay + attempts.T3211
  return { window = { earliest, math.huge }, since = failure.since, timer = "T3211" }
end

---The same after the fourth failure: T3212 less 15 s. From Release 10 a handset may search for a
---PLMN instead (TS 24.008 4.2.1.2), and come at any time before. The air does not show whether it
---did, so the early limit holds only for a handset that is known not to.
---@param t Tester
---@param failure Failure
---@param lateness number? by how much T3212 may be exceeded, where the clause says
---@return Timing
function attempts.after_t3212(t, failure, lateness)
  local expiry = failure.delay + attempts.T3212
  if t.pixit.may_search_after_failure then
    t:log("an update before T3212 is allowed, since handset.may_search_after_failure is true")
    return { within = expiry + (lateness or 45), since = failure.since, precaution = not lateness }
  end
  local window = { expiry - 15, expiry + (lateness or math.huge) }
  return { window = window, since = failure.since, timer = "T3212" }
end

---Lets the handset get back to idle mode. Before that it may drop a call (TS 24.008 4.5.1.1), and
---has not yet drawn its conclusions from the update.
local function settle(t, step, failure)
  if failure and t.pixit.settle_time > attempts.T3211 - REACTION_TIME then
    t:inconclusive(step, "T3211 would expire before the handset is idle; lower handset.settle_time")
  end
  waiting.expect_no_update(t, step, t.released_at + t.pixit.settle_time - t:now(), {})
end

---An order that is carried out too late lets T3211 expire, which is not the handset's fault.
local function require_order_in_time(t, step, failure)
  if not failure then
    return
  end
  judge.wait(step, function()
    return t.accesses[1]
  end, 0)
  local start = type(failure.since) == "table" and failure.since.at or failure.since
  if t:now() > start + failure.delay + attempts.T3211 - REACTION_TIME then
    local reason = "the order was not carried out in time, before T3211 expired; "
    t:inconclusive(step, reason .. "a lower handset.settle_time leaves longer for it")
  end
end

---`t.handset:detach`, from idle mode.
---@param t Tester
---@param step Step
---@param failure Failure? whose T3211 is running
function attempts.detach(t, step, failure)
  settle(t, step, failure)
  t.handset:detach(step)
  require_order_in_time(t, step, failure)
end

---Attempts a call from idle mode.
---@param t Tester
---@param step Step
---@param failure Failure? whose T3211 is running
function attempts.call(t, step, failure)
  settle(t, step, failure)
  t.handset:dial(step, { may_refuse = true })
end

---The same while T3211 runs.
---@param t Tester
---@param step Step
---@param failure Failure that started T3211
---@return Timing for the access, which must come before T3211 could be its cause
function attempts.call_before_t3211(t, step, failure)
  attempts.call(t, step, failure)
  require_order_in_time(t, step, failure)
  return { within = failure.delay + attempts.T3211, since = failure.since }
end

---Authentication, LOCATION UPDATING ACCEPT with a new TMSI, its acknowledgement, and release.
---@param link GsmLink
---@param steps Steps five
---@param cksn integer?
function attempts.complete(link, steps, cksn)
  local request, response, accept, complete, release = util.steps(steps, 5)
  mm.authenticate(link, { request, response }, { cksn = cksn })
  mm.accept_with_tmsi(link, { accept, complete })
  link:release(release)
end

---An emergency call, from the dialling to CHANNEL RELEASE, that is refused after its set-up.
---@param t Tester
---@param steps Steps eight
---@param cell Cell
---@param failure Failure? whose T3211 is running
function attempts.emergency_call(t, steps, cell, failure)
  local dial, access, grant, request, accept, setup, complete, release = util.steps(steps, 8)
  settle(t, dial)
  t.handset:dial_emergency(dial)
  require_order_in_time(t, dial, failure)
  local link = cell.rr.access(t, { access, grant }, cell, "emergency")
  link:expect(request, "CM SERVICE REQUEST", { service_type = mm.EMERGENCY_CALL })
  link:send(accept, "CM SERVICE ACCEPT")
  link:expect(setup, "EMERGENCY SETUP")
  link:send(complete, "RELEASE COMPLETE", { cause = UNASSIGNED_NUMBER })
  link:release(release)
end

---A handset may remember the call that made it update: CHANNEL REQUEST, IMMEDIATE ASSIGNMENT and
---CM SERVICE REQUEST, if they come within 10 s.
---@param t Tester
---@param steps Steps three
---@param cell Cell
---@return GsmLink?
function attempts.allow_call(t, steps, cell)
  local access, grant, request = util.steps(steps, 3)
  if not t:peek_access(access, CALL_MEMORY_TIME) then
    return nil
  end
  local link = cell.rr.access(t, { access, grant }, cell, "originating")
  link:expect(request, "CM SERVICE REQUEST")
  return link
end

---The same, and then CM SERVICE REJECT and CHANNEL RELEASE.
---@param t Tester
---@param steps Steps five
---@param cell Cell
function attempts.refuse_call(t, steps, cell)
  local access, grant, request, reject, release = util.steps(steps, 5)
  local link = attempts.allow_call(t, { access, grant, request }, cell)
  if link then
    link:send(reject, "CM SERVICE REJECT", { cause = attempts.NETWORK_FAILURE })
    link:release(release)
  end
end

---Takes the handset out of operation, serves its IMSI detach if there is one, and brings it back.
---@param t Tester
---@param steps Steps six
---@param cell Cell
---@param failure Failure? whose T3211 is running
---@return Timing for its next access
function attempts.restart(t, steps, cell, failure)
  local detach, access, grant, indication, release, restore = util.steps(steps, 6)
  attempts.detach(t, detach, failure)
  if t:peek_access(access, DETACH_TIME) then
    local link = cell.rr.access(t, { access, grant }, cell, "originating")
    link:expect(indication, "IMSI DETACH INDICATION")
    link:release(release)
    t:await_idle(release, t.pixit.settle_time)
  end
  return attempts.restore(t, restore)
end

---Brings the handset back to operation.
---@param t Tester
---@param step Step
---@return Timing for its next access
function attempts.restore(t, step)
  t.handset:restore(step)
  return rejected.after_restart(t)
end

return attempts
