-- Call control sequences that many cases share. They use only what every technology's link offers.
local judge = require "judge"
local util = require "util"

local cc = {}

-- TS 24.008 10.5.4.6
local STATES = {
  U0 = 0,
  U1 = 1,
  U3 = 3,
  U4 = 4,
  U6 = 6,
  U7 = 7,
  U8 = 8,
  U9 = 9,
  U10 = 10,
  U11 = 11,
  U12 = 12,
  U19 = 19,
  U26 = 26,
}

-- TS 24.008 table 10.5.123, for where a clause asks for any valid cause
-- stylua: ignore
cc.VALID_CAUSES = {
  1, 3, 6, 8, 16, 17, 18, 19, 21, 22, 25, 26, 27, 28, 29, 30, 31, 34, 38, 41, 42, 43, 44, 47, 49,
  50, 55, 57, 58, 63, 65, 68, 69, 70, 79, 81, 87, 88, 91, 95, 96, 97, 98, 99, 100, 101, 102, 111,
  127,
}

local TRANSACTIONS = 7
-- Without a call, a handset gives up its link when T3240 has run for 10 s (TS 24.008 4.5.3.1).
local NULL_CHECK_TIME, SHORTEST_T3240 = 7, 9

-- TS 24.008 10.5.4.21
cc.IN_BAND_INFORMATION = 8

---The `cells` for `check_null_after_failure`, whatever the bench's settings: the radio link times
---out well within the wait, and the call may not be re-established.
cc.CELLS_FOR_FAILURE = { A = { radio_link_timeout = 8, reestablishment = false } }

---The value of `call_state` for "U10" and the like.
---@param state string
---@return integer
function cc.state(state)
  return STATES[state] or error(("there is no call state '%s'"):format(state), 0)
end

---Variants for each speech rate that the PICS declares.
---@param pics table<string, boolean>
---@return Variant[]
function cc.rates(pics)
  local variants = {}
  variants[#variants + 1] = pics.TSPC_AddInfo_Full_rate_version_1
      and { name = "full rate", rate = "full" }
    or nil
  variants[#variants + 1] = pics.TSPC_AddInfo_Half_rate_version_1
      and { name = "half rate", rate = "half" }
    or nil
  return variants
end

---STATUS ENQUIRY, and STATUS with cause 30 and that state.
---@param link Link
---@param steps Steps two
---@param state string such as "U10"
---@return Message
function cc.check_state(link, steps, state)
  local enquiry, status = util.steps(steps, 2)
  link:send(enquiry, "STATUS ENQUIRY")
  return link:expect(status, "STATUS", { cause = 30, call_state = cc.state(state) })
end

---The check of TS 51.010-1 26.8.1.1 that ends a preamble. Only a wrong state stops the case.
---@param link Link
---@param state string
function cc.check_initial_state(link, state)
  if cc.check_state(link, "state", state).call_state ~= cc.state(state) then
    judge.inconclusive("state", "the handset did not reach state " .. state)
  end
end

---A handset that is still answering at its own pace when T3240 runs out may give up the link.
local function excuse_t3240(link, progress)
  local ended = link.state == "released" and link.ended_at
  if
    ended
    and ended >= progress.since + SHORTEST_T3240
    and ended < progress.answered_at + 2 * progress.slowest
  then
    judge.excuse(ended, "T3240 ran out before the handset had answered every enquiry")
  end
end

---State U0: STATUS ENQUIRY on each of the seven transaction identifiers draws RELEASE COMPLETE with
---cause 81. A handset that is slow to answer is sent the remaining enquiries in a row.
---@param link Link
---@param steps Steps two
---@param side "originating"|"terminating" whose identifiers (TS 51.010-1 26.8.4)
function cc.check_null(link, steps, side)
  local enquiry, answer = util.steps(steps, 2)
  local flag =
    assert(({ originating = 1, terminating = 0 })[side], "say originating or terminating")
  local began, asked = link.t:now(), 0
  local progress = { since = judge.stimulus, answered_at = began, slowest = 0 }
  local _ <close> = util.on_close(function()
    excuse_t3240(link, progress)
  end)
  for ti = 0, TRANSACTIONS - 1 do
    local is_slow = ti > 0 and (link.t:now() - began) / ti * TRANSACTIONS > NULL_CHECK_TIME
    while asked < (is_slow and TRANSACTIONS or ti + 1) do
      link:send(enquiry, "STATUS ENQUIRY", { ti = asked, ti_flag = flag })
      asked = asked + 1
    end
    local fields = { ti = ti, ti_flag = 1 - flag, cause = 81 }
    link:expect(answer, "RELEASE COMPLETE", fields, { crossing = asked > ti + 1 })
    progress.slowest = math.max(progress.slowest, link.t:now() - progress.answered_at)
    progress.answered_at = link.t:now()
  end
end

---A lower layer failure, time for the handset to return to idle mode, and paging; then state U0 on
---every transaction identifier, and CHANNEL RELEASE. The cases number these steps alike, 1 to 10.
---@param link Link
---@param side "originating"|"terminating"
---@param options { wait: number?, release: Steps? }? where the clause differs
function cc.check_null_after_failure(link, side, options)
  local t = link.t
  options = util.options(options, { "wait", "release" })
  link:fail(1)
  t:await_idle(2, options.wait or t.pics.TSPC_Type_UTRAN and 50 or 20)
  link = t.cell.rr.page(t, "3-5", t.cell, t.sim:identity())
  link:expect(6, "PAGING RESPONSE")
  cc.check_null(link, "7-8", side) -- and step 9
  link:release(options.release or 10)
end

---The unknown message of TS 51.010-1 26.8.4, on the link's transaction.
---@param link Link
---@param step Step
---@return Message
function cc.send_unknown(link, step)
  return link:send_raw(step, ("%x304"):format((link.originating and 8 or 0) + link.ti))
end

---The network clears the call: DISCONNECT, RELEASE, RELEASE COMPLETE and CHANNEL RELEASE.
---@param link Link
---@param steps Steps four
---@param fields Fields? of the DISCONNECT
function cc.clear(link, steps, fields)
  local disconnect, release, complete, channel_release = util.steps(steps, 4)
  link:send(disconnect, "DISCONNECT", fields)
  link:expect(release, "RELEASE")
  link:send(complete, "RELEASE COMPLETE")
  link:release(channel_release)
end

return cc
