-- The cards and sequences of the eCall cases (TS 51.010-1 26.9.6a).
local boot = require "boot"
local judge = require "judge"
local mm = require "mm"
local scheduler = require "scheduler"
local util = require "util"

local ecall = {}

local NUMBERS = { test = "123456", reconfiguration = "345678" }
-- TS 31.102 4.2.8 and 4.2.47
local FDN, SDN, ECALL_DATA = 2, 4, 89
local FDN_ENABLED = 1

-- The clauses name EF EST but give it no value. It is read as enabling fixed dialling on the eCall
-- only card, and as staying at its default on the other.
---@type CardFiles
ecall.ONLY_CARD = {
  ust = { FDN, ECALL_DATA },
  est = { FDN_ENABLED },
  fdn = { NUMBERS.test, NUMBERS.reconfiguration },
}
---@type CardFiles
ecall.CAPABLE_CARD = { ust = { SDN, ECALL_DATA }, sdn = { NUMBERS.test, NUMBERS.reconfiguration } }

---From CHANNEL REQUEST to CHANNEL RELEASE: a normal update or an attach, with authentication and a
---new TMSI. There is no follow-on, so a waiting call needs a channel of its own.
---@param t Tester
---@param steps Steps eight
---@param timing Timing?
function ecall.expect_registration(t, steps, timing)
  local step = { util.steps(steps, 8) }
  local request = { updating_type = one_of(mm.NORMAL, mm.IMSI_ATTACH) }
  local link = mm.expect_update(t, { step[1], step[2], step[3] }, t.cell, request, timing)
  mm.authenticate(link, { step[4], step[5] })
  mm.accept_with_tmsi(link, { step[6], step[7] })
  link:release(step[8])
end

---A clause's limit for the first access, which counts from the order and so holds the boot. An
---access that only the boot makes late neither passes nor fails.
---@param t Tester
---@param step Step
---@param limit number
---@return Timing
function ecall.after_switching_on(t, step, limit)
  judge.off_the_clock(scheduler.wait, function()
    return judge.orders.pending == 0 or t.accesses[1]
  end)
  local since = t.accesses[1] and t.accesses[1].at or t:now()
  local access = judge.off_the_clock(scheduler.wait, function()
    return t.accesses[1]
  end, since + limit + boot.time())
  if access and access.at > since + limit then
    local reason = "the handset came after %.1f s; the clause allows %g s, and leaves open whether "
      .. "its boot is part of them"
    t:inconclusive(step, reason:format(access.at - since, limit))
  end
  return { since = since, window = { 0, limit } }
end

---From CHANNEL REQUEST to CONNECT ACKNOWLEDGE, without ciphering.
---@param t Tester
---@param steps Steps eleven
---@param kind "manual"|"automatic"
---@return Link
function ecall.expect_emergency_call(t, steps, kind)
  local step = { util.steps(steps, 11) }
  local link = t.cell.rr.access(t, { step[1], step[2] }, t.cell, "emergency")
  link:expect(step[3], "CM SERVICE REQUEST", { service_type = mm.EMERGENCY_CALL })
  link:send(step[4], "CM SERVICE ACCEPT")
  link:expect(step[5], "EMERGENCY SETUP", {
    category = PRESENT,
    category_manual_ecall = kind == "manual" and 1 or 0,
    category_automatic_ecall = kind == "automatic" and 1 or 0,
  })
  link:send(step[6], "CALL PROCEEDING")
  link:send(step[7], "ALERTING")
  link:assign { step[8], step[9] }
  link:send(step[10], "CONNECT")
  link:expect(step[11], "CONNECT ACKNOWLEDGE")
  return link
end

---The same for an ordinary call to one of the card's two numbers, with an alerting indication.
---@param t Tester
---@param steps Steps twelve
---@param kind "test"|"reconfiguration"
---@return Link
function ecall.expect_service_call(t, steps, kind)
  local step = { util.steps(steps, 12) }
  local link = t.cell.rr.access(t, { step[1], step[2] }, t.cell, "originating")
  link:expect(step[3], "CM SERVICE REQUEST")
  link:send(step[4], "CM SERVICE ACCEPT")
  link:expect(step[5], "SETUP", { called_number = assert(NUMBERS[kind]) })
  link:send(step[6], "CALL PROCEEDING")
  link:send(step[7], "ALERTING")
  if t.handset.commands.ringback ~= "none" then -- the PIXIT
    t.handset:observe(step[8], "ringback")
  end
  link:assign { step[9], step[10] }
  link:send(step[11], "CONNECT")
  link:expect(step[12], "CONNECT ACKNOWLEDGE")
  return link
end

---@param t Tester
---@return number[]
local function t3212_window(t)
  return around(minutes(t.cell.t3212), 0.05)
end

---A periodic update, T3212 after the last link ended. It is accepted.
---@param t Tester
---@param step Step
function ecall.expect_periodic_update(t, step)
  local timing = { window = t3212_window(t), since = t.released_at, timer = "T3212" }
  local link = mm.expect_update(t, step, t.cell, { updating_type = mm.PERIODIC }, timing)
  link:send(step, "LOCATION UPDATING ACCEPT")
  link:release(step)
end

---Periodic updates for twelve hours from the end of the last link, and then IMSI detach.
---@param t Tester
---@param steps Steps two: the updates and the detach
---@param timer "T3242"|"T3243"
function ecall.expect_inactivity_procedure(t, steps, timer)
  local updating, detaching = util.steps(steps, 2)
  local call_ended, window, period = t.released_at, around(hours(12), 0.01), t3212_window(t)
  local earliest, latest = call_ended + window[1], call_ended + window[2]

  while t.released_at + period[1] < latest do
    -- The margins can add up so that either the next update or the detach may come first.
    if t.released_at + period[2] > earliest then
      local access = t:peek_access(detaching, latest - t:now())
      if not access or access.establishment_cause ~= "location_updating" then
        break
      end
    end
    ecall.expect_periodic_update(t, updating)
  end

  local timing = { window = window, since = call_ended, timer = timer }
  local link = t.cell.rr.access(t, detaching, t.cell, "originating", timing)
  link:expect(detaching, "IMSI DETACH INDICATION", { identity = t.sim:identity() })
  link:release(detaching)
end

return ecall
