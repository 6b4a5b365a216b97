-- From step 29 on, the table's comments have slipped from their rows. Each is read with the message
-- that it describes. A silence before an attempt is checked by the window of that attempt.
local attempts = require "mm.attempts"
local mm = require "mm"
local rr = require "gsm.rr"
local util = require "util"
local waiting = require "mm.waiting"

local CONDITIONAL_IE_ERROR = 100
local CELL = util.merge(attempts.CELL, { t3212 = 0 })

local function normal_update(t, steps, cell, timing)
  return mm.expect_update(t, steps, cell, { updating_type = mm.NORMAL }, timing)
end

-- Steps 31 to 33. The 12 s are counted from the end of the paging. Gives the latest failure.
local function page_in_vain(t, tmsi, failure)
  t:peek_access(31, t.pixit.settle_time) -- an update must not be left unanswered meanwhile
  local paging_end = t:now() + seconds(8)
  local watch_end = paging_end + seconds(12)
  while t:now() < watch_end do
    local paging = t:now() < paging_end
    if paging then
      t.A:send(31, "PAGING REQUEST TYPE 1", { identity = tmsi }, t.sim.imsi)
    end
    local access = t:peek_access(32, paging and 0 or watch_end - t:now())
    if access and access.establishment_cause ~= "paging" then
      local link = normal_update(t, 33, t.A, { crossing = true })
      failure = attempts.reject(link, 33, CONDITIONAL_IE_ERROR)
    else
      t:expect_nothing_left(32)
    end
  end
  return failure
end

return case {
  id = "51.010-1/26.7.4.3.2",
  title = "Location updating / abnormal cases / attempt counter less or equal to 4, LAI different",
  cells = { A = CELL, B = CELL },
  mobile = "idle_updated",
  purposes = {
    {
      "Below four attempts it tries a normal update again, as a stranger",
      fault = "keeps-registration-after-failed-update",
      step = 10,
    },
    { "While not updated it does not detach", fault = "detaches-after-failed-update", step = 35 },
    { "It can then make an emergency call", fault = "drop:EMERGENCY SETUP", step = 57 },
    { "Any other call makes it update", fault = "call-starts-no-update", step = 74 },
    { "So does entering a new cell", fault = "new-cell-starts-no-update", step = 90 },
  },
  max_duration = minutes(9),

  function(t)
    local cksn = t.sim.cksn

    rr.make_reselect(t.A, t.B) -- step 1
    local link = normal_update(t, "2-4", t.B)
    local failure = attempts.reject(link, "5-6", attempts.NETWORK_FAILURE)
    t.sim:forget()
    link = normal_update(t, "8-10", t.B, attempts.after_t3211(failure)) -- and step 7
    failure = attempts.stop_sacch(link, 11)
    link = normal_update(t, "13-15", t.B, attempts.after_t3211(failure)) -- and step 12
    failure = attempts.release(link, 16)
    link = normal_update(t, "18-20", t.B, attempts.after_t3211(failure)) -- and step 17
    attempts.complete(link, "21-25", cksn)

    rr.make_reselect(t.B, t.A) -- step 26
    link = normal_update(t, "27-29", t.A)
    failure = attempts.reject(link, 30, CONDITIONAL_IE_ERROR)
    local old_tmsi = t.sim.tmsi
    t.sim:forget()
    failure = page_in_vain(t, old_tmsi, failure)
    attempts.detach(t, 34, failure)
    t:expect_silence(35, seconds(30))
    link = normal_update(t, "37-39", t.A, attempts.restore(t, 36))
    attempts.complete(link, "40-44", cksn)
    waiting.for_start_up(t, 44)

    rr.make_reselect(t.A, t.B) -- step 45
    link = normal_update(t, "46-48", t.B)
    failure = attempts.outlast_t3210(link, "49-52")
    t.sim:forget()
    if t.pics.TSPC_AddInfo_Full_rate_version_1 then
      attempts.emergency_call(t, { 53, 53, 54, 55, 56, 57, 58, 59 }, t.B, failure)
    end
    link = normal_update(t, "60-62", t.B, { within = seconds(15) })
    attempts.complete(link, "63-67", cksn)

    rr.make_reselect(t.B, t.A) -- step 68
    link = normal_update(t, "69-71", t.A)
    failure = attempts.stop_sacch(link, 72)
    t.sim:forget()
    -- A handset that cannot make calls is left to T3211.
    local timing = t.pics.TSPC_AddInfo_MOsvc and attempts.call_before_t3211(t, 73, failure)
      or attempts.after_t3211(failure)
    link = normal_update(t, "74-76", t.A, timing)
    mm.accept_with_tmsi(link, "77-78")
    link:release(79)
    local call = attempts.allow_call(t, "80-82", t.A)
    if call then
      call:release(83)
    end

    rr.make_reselect(t.A, t.B) -- step 84
    link = normal_update(t, "85-87", t.B)
    attempts.release(link, 88)
    t.sim:forget()
    rr.make_reselect(t.B, t.A) -- step 89
    link = normal_update(t, "90-92", t.A, { within = seconds(20) })
    attempts.complete(link, "93-97", cksn)
  end,
}
