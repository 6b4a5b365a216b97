-- Rejecting an update, and checking the limited service that follows (TS 51.010-1 26.7.4.2).
local mm = require "mm"
local rr = require "gsm.rr"
local util = require "util"

local rejected = {}

-- TS 24.008 10.5.3.6
rejected.IMSI_UNKNOWN_IN_HLR, rejected.ILLEGAL_MS, rejected.ILLEGAL_ME = 2, 3, 6
rejected.PLMN_NOT_ALLOWED, rejected.AREA_NOT_ALLOWED, rejected.ROAMING_NOT_ALLOWED = 11, 12, 13

-- TS 24.008 10.5.4.11
local UNASSIGNED_NUMBER = 1
local WATCH = seconds(3)

---For `t:expect_silence`: a rejected handset must refuse every request but for an emergency call,
---even where it has kept its registration.
rejected.BARRED = { barred = true }

---LOCATION UPDATING REJECT and CHANNEL RELEASE.
---@param link Link
---@param steps Steps two
---@param cause integer
function rejected.reject(link, steps, cause)
  local reject, release = util.steps(steps, 2)
  link:send(reject, "LOCATION UPDATING REJECT", { cause = cause })
  link:release(release)
end

---Paging, which the handset must ignore.
---@param t Tester
---@param steps Steps two
---@param cell Cell
---@param identity string
function rejected.check_no_paging(t, steps, cell, identity)
  local page, silence = util.steps(steps, 2)
  rr.send_paging(t, page, cell, identity)
  t:expect_silence(silence, WATCH, rejected.BARRED)
end

---An ordinary call, if the handset can make one at all, for which it must not ask for a channel.
---@param t Tester
---@param steps Steps two
function rejected.check_no_call(t, steps)
  local dial, silence = util.steps(steps, 2)
  if t.pics.TSPC_AddInfo_MOsvc then
    t.handset:dial(dial, { may_refuse = true })
    t:expect_silence(silence, WATCH, rejected.BARRED)
  end
end

---An emergency call, if the handset has speech, which is cleared once it has been set up.
---@param t Tester
---@param steps Steps eight
---@param cell Cell
---@param fields Fields more to expect of CM SERVICE REQUEST
function rejected.check_emergency_call(t, steps, cell, fields)
  local dial, access, assignment, request, accept, setup, clear, release = util.steps(steps, 8)
  if not t.pics.TSPC_AddInfo_Full_rate_version_1 then
    return
  end
  t.handset:dial_emergency(dial, { may_refuse = true })
  local link = rr.access(t, { access, assignment }, cell, "emergency")
  link:expect(
    request,
    "CM SERVICE REQUEST",
    util.merge({ service_type = mm.EMERGENCY_CALL }, fields)
  )
  link:send(accept, "CM SERVICE ACCEPT")
  link:expect(setup, "EMERGENCY SETUP")
  link:send(clear, "RELEASE COMPLETE", { cause = UNASSIGNED_NUMBER })
  link:release(release)
  -- A handset that is still leaving the channel could not show a forbidden detach.
  t:expect_silence(release, t.pixit.settle_time, rejected.BARRED)
end

---What a request holds once the registration has been deleted.
---@param t Tester
---@param plmn string of the last registration
---@return Fields
function rejected.fresh_request(t, plmn)
  return {
    updating_type = mm.NORMAL,
    cksn = mm.NO_KEY,
    lai = ("%s-%d"):format(plmn, 0xfffe),
    identity = t.sim.imsi,
  }
end

---The timing of the first access after a restart, for which the clauses set no limit.
---@param _ Tester
---@return Timing
function rejected.after_restart(_)
  return { within = minutes(1), precaution = true }
end

return rejected
