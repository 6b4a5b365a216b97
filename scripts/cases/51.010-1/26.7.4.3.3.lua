-- A silence before an attempt is checked by the window of that attempt.
local attempts = require "mm.attempts"
local mm = require "mm"
local rr = require "gsm.rr"
local waiting = require "mm.waiting"

local CALL_NOT_IDENTIFIED, UNDEFINED_CAUSE = 38, 42

local function normal_update(t, steps, cell, timing)
  return mm.expect_update(t, steps, cell, { updating_type = mm.NORMAL }, timing)
end

local function retry(t, steps, cell, failure)
  return normal_update(t, steps, cell, attempts.after_t3211(failure))
end

-- Steps 66 to 68
local function restart_unheard(t, detach, silence, restore)
  attempts.detach(t, detach)
  t:expect_silence(silence, seconds(3))
  return attempts.restore(t, restore)
end

local function wait_for_t3212(t, cksn)
  rr.make_reselect(t.B, t.A) -- step 1
  local link = normal_update(t, "2-4", t.A)
  local failure = attempts.reject(link, "5-6", attempts.NETWORK_FAILURE)
  t.sim:forget()
  link = retry(t, "8-10", t.A, failure) -- and step 7
  failure = attempts.stop_sacch(link, 11)
  link = retry(t, "13-15", t.A, failure) -- and step 12
  failure = attempts.outlast_t3210(link, { 16, 17, 18, 18 })
  link = retry(t, "19-21", t.A, failure)
  failure = attempts.release(link, 22)

  link = normal_update(t, "24-26", t.A, attempts.after_t3212(t, failure, 45)) -- and step 23
  failure = attempts.reject(link, "27-28", attempts.NETWORK_FAILURE)
  link = retry(t, "30-32", t.A, failure) -- and step 29
  attempts.complete(link, "33-37", cksn)
end

local function call_emergency_and_restart(t, cksn)
  rr.make_reselect(t.A, t.B) -- step 38
  local link = normal_update(t, "39-41", t.B)
  local failure = attempts.reject(link, "42-43", UNDEFINED_CAUSE)
  t.sim:forget()
  link = retry(t, "45-47", t.B, failure) -- and step 44
  failure = attempts.stop_sacch(link, 48)
  link = retry(t, "49-51", t.B, failure) -- and step 48a
  failure = attempts.release(link, 52)
  link = retry(t, "54-56", t.B, failure) -- and step 53
  attempts.reject(link, 57, CALL_NOT_IDENTIFIED)

  if t.pics.TSPC_AddInfo_Full_rate_version_1 then
    attempts.emergency_call(t, "58-65", t.B)
  end
  link = normal_update(t, "69-71", t.B, restart_unheard(t, 66, 67, 68))
  attempts.complete(link, "72-76", cksn)
  waiting.for_start_up(t, 76)
end

local function attempt_call(t, cksn)
  rr.make_reselect(t.B, t.A) -- step 77
  local link = normal_update(t, "78-80", t.A)
  local failure = attempts.reject(link, "81-82", CALL_NOT_IDENTIFIED)
  t.sim:forget()
  link = retry(t, "84-86", t.A, failure) -- and step 83
  failure = attempts.stop_sacch(link, 87)
  link = retry(t, "89-91", t.A, failure) -- and step 88
  failure = attempts.release(link, 92)
  link = retry(t, "94-96", t.A, failure) -- and step 93
  attempts.stop_sacch(link, 97)

  local timing
  if t.pics.TSPC_AddInfo_MOsvc then
    attempts.call(t, 98)
  else
    timing = restart_unheard(t, 98, 98, 98)
  end
  link = normal_update(t, "99-101", t.A, timing)
  failure = attempts.release(link, 102)
  link = retry(t, "104-106", t.A, failure) -- and step 103
  attempts.complete(link, "107-111", cksn)
  attempts.refuse_call(t, "112-116", t.A)
end

local function enter_new_cell(t, cksn)
  rr.make_reselect(t.A, t.B) -- step 117
  local link = normal_update(t, "118-120", t.B)
  local failure = attempts.reject(link, "121-122", CALL_NOT_IDENTIFIED)
  t.sim:forget()
  link = retry(t, "124-126", t.B, failure) -- and step 123
  failure = attempts.stop_transmission(link, 127)
  link = retry(t, "129-131", t.B, failure) -- and step 128
  failure = attempts.release(link, 132)
  link = retry(t, "134-136", t.B, failure) -- and step 133
  attempts.reject(link, 137, UNDEFINED_CAUSE)

  rr.make_reselect(t.B, t.A) -- step 138
  link = normal_update(t, "139-141", t.A)
  failure = attempts.stop_sacch(link, 142)
  link = retry(t, "144-146", t.A, failure) -- and step 143
  attempts.complete(link, "147-151", cksn)
end

return case {
  id = "51.010-1/26.7.4.3.3",
  title = "Location updating / abnormal cases / attempt counter equal to 4",
  cells = { A = attempts.CELL, B = attempts.CELL },
  camped_on = "B",
  mobile = "idle_updated",
  purposes = {
    {
      "After four failures it leaves the next update to T3212",
      fault = "no-attempt-limit",
      step = 24,
    },
    { "That expiry resets the attempt counter", fault = "keeps-attempts-at-t3212", step = 30 },
    {
      "After four failures it can make an emergency call",
      fault = "drop:EMERGENCY SETUP",
      step = 63,
    },
    { "It does not detach then", fault = "detaches-after-failed-update", step = 67 },
    { "Any other call makes it update", fault = "call-starts-no-update", step = 99 },
    { "That call resets the counter", fault = "keeps-attempts-for-call", step = 104 },
    { "A new cell makes it update", fault = "new-cell-starts-no-update", step = 139 },
    { "That cell resets the counter", fault = "keeps-attempts-in-new-cell", step = 144 },
  },
  max_duration = minutes(20),

  function(t)
    local cksn = t.sim.cksn
    wait_for_t3212(t, cksn) -- steps 1-37
    call_emergency_and_restart(t, cksn) -- steps 38-76
    attempt_call(t, cksn) -- steps 77-116
    enter_new_cell(t, cksn) -- steps 117-151
  end,
}
