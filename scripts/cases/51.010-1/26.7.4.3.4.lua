-- In steps 32/8 to 96 and 135 to 166 the table's comments have slipped from their rows, and each is
-- read with the message that it describes. A silence before an attempt is checked by the window of
-- that attempt.
local attempts = require "mm.attempts"
local mm = require "mm"
local rr = require "gsm.rr"
local waiting = require "mm.waiting"

local T3211, T3212 = attempts.T3211, attempts.T3212
-- TS 24.008 10.5.3.5
local RESERVED_TYPE = 3

local function update(t, steps, updating_type, timing)
  return mm.expect_update(t, steps, t.B, { updating_type = updating_type }, timing)
end

local function retry(t, steps, updating_type, failure)
  return update(t, steps, updating_type, attempts.after_t3211(failure))
end

local function reject(link, steps)
  return attempts.reject(link, steps, attempts.NETWORK_FAILURE)
end

-- "The SS shall wait at most" that long for a periodic update.
local function await_t3212(t, step, latest)
  return waiting.for_update(t, step, { window = { 0, latest }, since = t:now(), timer = "T3212" })
end

-- Steps 81 and 152
local function call_or_restart(t, step)
  if t.pics.TSPC_AddInfo_MOsvc then
    attempts.call(t, step)
    return nil
  end
  return attempts.restart(t, ("%d/1-%d/6"):format(step, step), t.B)
end

local function call_while_t3211_runs(t)
  local link = update(t, "2-4", mm.PERIODIC, await_t3212(t, 2, T3212 + 45)) -- and step 1
  local failure = reject(link, 5)
  if t.pics.TSPC_AddInfo_MOsvc then
    link = rr.access(t, "7-8", t.B, "originating", attempts.call_before_t3211(t, 6, failure))
    link:expect(9, "CM SERVICE REQUEST")
    link:send(10, "CM SERVICE ACCEPT")
    link:expect(11, "SETUP")
    link:release(12)
    t:expect_silence(13, 2 * T3211)
    failure = nil
  end

  link = update(t, "20-22", mm.IMSI_ATTACH, attempts.restart(t, "14-19", t.B, failure))
  failure = attempts.stop_sacch(link, 23)
  if t.pics.TSPC_AddInfo_MOsvc then
    link = rr.access(t, "25-26", t.B, "originating", attempts.call_before_t3211(t, 24, failure))
    link:expect(27, "CM SERVICE REQUEST")
    link:cipher("28-29")
    link:expect(30, "SETUP")
    link:release(31)
    t:expect_silence(32, 2 * T3211)
    failure = nil
  end

  link = update(t, "32/7-32/9", mm.IMSI_ATTACH, attempts.restart(t, "32/1-32/6", t.B, failure))
  link:send("32/10", "LOCATION UPDATING ACCEPT")
  link:release("32/11")
end

local function fail_periodic_updates(t, cksn)
  local link = update(t, "34-36", mm.PERIODIC, await_t3212(t, 34, T3212 + 15)) -- and step 33
  local failure = attempts.release(link, 37)
  link = retry(t, "39-41", mm.PERIODIC, failure) -- and step 38
  failure = reject(link, 42)
  link = retry(t, "44-46", mm.PERIODIC, failure) -- and step 43
  -- The comments of steps 47 and 48 are lost. This is the one kind of failure that the round lacks.
  failure = attempts.stop_sacch(link, 47)
  link = retry(t, "49-51", mm.PERIODIC, failure) -- and step 48
  failure = attempts.release(link, 52)
  t.sim:forget()
  -- Note 1 allows both types.
  link = update(t, "54-56", one_of(mm.NORMAL, mm.PERIODIC), attempts.after_t3212(t, failure))
  attempts.complete(link, { 57, 58, "59a", "59b", 60 }, cksn)

  local timing =
    { window = { T3212 - 15, math.huge }, since = link.last["CHANNEL RELEASE"], timer = "T3212" }
  link = update(t, "62-64", mm.PERIODIC, timing) -- and step 61
  failure = reject(link, 65)
  link = retry(t, "67-69", mm.PERIODIC, failure) -- and step 66
  failure = attempts.stop_sacch(link, 70)
  link = retry(t, "72-74", mm.PERIODIC, failure) -- and step 71
  failure = attempts.release(link, 75)
  link = retry(t, "77-79", mm.PERIODIC, failure) -- and step 76
  reject(link, 80)
  t.sim:forget()
  link = update(t, "82-84", mm.NORMAL, call_or_restart(t, 81))
  mm.accept_with_tmsi(link, "85-86")
  link:release(87)
  attempts.refuse_call(t, "88-92", t.B)
end

local function fail_attaches(t, cksn)
  local link = update(t, "99-101", mm.IMSI_ATTACH, attempts.restart(t, "93-98", t.B))
  local failure = attempts.stop_sacch(link, 102)
  link = retry(t, "104-106", mm.IMSI_ATTACH, failure) -- and step 103
  failure = attempts.release(link, 107)
  link = retry(t, "109-111", mm.IMSI_ATTACH, failure) -- and step 108
  failure = reject(link, { "112a", "112b" })
  link = retry(t, "114-116", mm.IMSI_ATTACH, failure) -- and step 113
  failure = attempts.stop_sacch(link, 117)
  t.sim:forget()
  -- Note 2 allows all three types.
  local any_type = other_than(RESERVED_TYPE)
  link = update(t, "119-121", any_type, attempts.after_t3212(t, failure)) -- and step 118
  attempts.complete(link, "122-126", cksn)

  link = update(t, "133-135", mm.IMSI_ATTACH, attempts.restart(t, "127-132", t.B))
  failure = attempts.release(link, 136)
  link = retry(t, "138-140", mm.IMSI_ATTACH, failure) -- and step 137
  failure = reject(link, 141)
  link = retry(t, "143-145", mm.IMSI_ATTACH, failure) -- and step 142
  failure = attempts.stop_sacch(link, 146)
  link = retry(t, "148-150", mm.IMSI_ATTACH, failure) -- and step 147
  attempts.release(link, 151)
  t.sim:forget()
  link = update(t, "153-155", mm.NORMAL, call_or_restart(t, 152))
  attempts.complete(link, "156-160", cksn)
  -- Step 161 is read as the call of step 152, which the handset may have remembered.
  attempts.refuse_call(t, "162-166", t.B)
end

return case {
  id = "51.010-1/26.7.4.3.4",
  title = "Location updating / abnormal cases / attempt counter less or equal to 4, "
    .. "stored LAI equal to broadcast LAI",
  cells = { B = attempts.CELL },
  mobile = "idle_updated",
  purposes = {
    {
      "Below four failures in its own area it keeps normal service",
      fault = "drops-registration-after-failed-update",
      step = 7,
    },
    { "An MM connection stops T3211", fault = "keeps-t3211-after-connection", step = 13 },
    { "It waits for T3211 between attempts", fault = "timer:T3211=0.9", step = 39 },
    -- The purpose says NORMAL SERVICE. It is read as the procedure has it: no longer updated.
    { "The fourth failure ends the attempts even there", fault = "no-attempt-limit", step = 54 },
  },
  max_duration = minutes(40),

  function(t)
    local cksn = t.sim.cksn
    call_while_t3211_runs(t) -- steps 1-32/11
    fail_periodic_updates(t, cksn) -- steps 33-92
    fail_attaches(t, cksn) -- steps 93-166
  end,
}
