-- Originating MM connections (TS 51.010-1 26.7.5). The clauses leave the service open: it is a call
-- (their branch A), or for a handset that makes none a supplementary service (branch B). A short
-- message (branch C) would need SAPI 3, which the simulator lacks.
local core = require "core"
local judge = require "judge"
local message = require "message"
local mm = require "mm"
local scheduler = require "scheduler"
local util = require "util"

local connection = {}

-- TS 24.008 10.5.3.3
connection.SUPPLEMENTARY_SERVICE = 8
-- TS 24.007 11.2.3.1.3
connection.NEW_TRANSACTION = { ti = other_than(7), ti_flag = 0 }

-- TS 24.008 10.5.4.11
local UNASSIGNED_NUMBER = 1

---For the `applies` of a case that needs an originating connection.
---@param pics table<string, boolean>
---@return boolean applies
---@return string reason if it does not
function connection.applies(pics)
  return pics.TSPC_AddInfo_MOsvc or pics.TSPC_AddInfo_NonCallSS,
    "the PICS has neither TSPC_AddInfo_MOsvc nor TSPC_AddInfo_NonCallSS, and the simulator no SMS"
end

---The user asks for the service. A modem may answer with an error if it does not come about.
---@param t Tester
---@param step Step
function connection.attempt(t, step)
  if t.pics.TSPC_AddInfo_MOsvc then
    t.handset:dial(step, { may_refuse = true })
  else
    t.handset:order(step, "supplementary_service", {}, true)
  end
end

---CM SERVICE REQUEST for that service.
---@param link Link
---@param step Step
---@return Message
function connection.expect_request(link, step)
  local call = link.t.pics.TSPC_AddInfo_MOsvc
  return link:expect(step, "CM SERVICE REQUEST", {
    service_type = call and mm.ORIGINATING_CALL or connection.SUPPLEMENTARY_SERVICE,
  })
end

---The attempt, CHANNEL REQUEST, IMMEDIATE ASSIGNMENT and CM SERVICE REQUEST.
---@param t Tester
---@param steps Steps four
---@param channel GrantSpec? default: an SDCCH
---@return GsmLink
function connection.request(t, steps, channel)
  local attempt, access, assignment, request = util.steps(steps, 4)
  connection.attempt(t, attempt)
  local link = t.cell.rr.access(t, { access, assignment }, t.cell, "originating", {
    channel = channel,
  })
  connection.expect_request(link, request)
  return link
end

---The initial CM message.
---@param link Link
---@param steps Steps two: for a SETUP, and for a REGISTER
---@return Message
function connection.expect_initial(link, steps)
  local setup, register = util.steps(steps, 2)
  if link.t.pics.TSPC_AddInfo_MOsvc then
    return link:expect(setup, "SETUP")
  end
  return link:expect(register, "REGISTER", connection.NEW_TRANSACTION)
end

---RELEASE COMPLETE in answer to it.
---@param link Link
---@param steps Steps two: for a SETUP, and for a REGISTER
function connection.clear(link, steps)
  local call, supplementary = util.steps(steps, 2)
  if link.last["SETUP"] then
    link:send(call, "RELEASE COMPLETE", { cause = UNASSIGNED_NUMBER })
  else
    link:send(supplementary, "SS RELEASE COMPLETE", { ti = link.last["REGISTER"].ti, ti_flag = 1 })
  end
end

---`link:expect_silence`, but up to a fixed time: the handset's timers do not wait for its orders.
---@param link Link
---@param step Step
---@param since Message
---@param duration number
function connection.expect_silence_since(link, step, since, duration)
  local silence = ("no message for %g s after %s"):format(duration, since.name)
  scheduler.wait(function()
    return link.inbox[1] or link.state ~= "up"
  end, since.at + duration)
  if link.inbox[1] then
    message.reject(step, table.remove(link.inbox, 1), silence)
  end
  link:require_up(step, "keeping it with " .. silence)
  judge.check(step, true, { subject = "silence", expected = silence, received = "none" })
  judge.stimulus = core.now()
end

---Steps 1 to 4 of 26.7.5.8.1 and 26.7.5.8.2: an IMSI attach that the tester leaves unanswered for
---15 s, while the user asks for a connection.
---@param t Tester
---@return Link
function connection.attempt_during_attach(t)
  t.handset:activate(1)
  local link = mm.expect_update(t, "2-4", t.cell, { updating_type = mm.IMSI_ATTACH })
  connection.attempt(t, 4)
  t:defer(function()
    t.handset:hang_up("postamble")
  end)
  t:as_precaution(function()
    connection.expect_silence_since(link, 4, link.last["LOCATION UPDATING REQUEST"], seconds(15))
  end)
  if judge.orders.pending > 0 then
    t:inconclusive(4, "the attempt to make a connection was not confirmed within 15 s")
  end
  return link
end

return connection
