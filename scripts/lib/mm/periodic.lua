-- Sequences that the cases on T3212 share (TS 51.010-1 26.7.4.5 and 26.7.4.6).
local mm = require "mm"
local util = require "util"
local waiting = require "mm.waiting"

local periodic = {}

local TOLERANCE = seconds(15)

---An update of that type, from CHANNEL REQUEST to CHANNEL RELEASE, accepted without an identity.
---@param t Tester
---@param steps Steps five
---@param cell Cell
---@param updating_type integer
---@param timing Timing?
---@return Message release
function periodic.update(t, steps, cell, updating_type, timing)
  local access, assignment, request, accept, release = util.steps(steps, 5)
  local fields = { updating_type = updating_type }
  timing = waiting.for_update(t, access, timing)
  local link = mm.expect_update(t, { access, assignment, request }, cell, fields, timing)
  link:send(accept, "LOCATION UPDATING ACCEPT")
  return link:release(release)
end

---The timing of an update that is due so long after a release, give or take 15 s.
---@param period number
---@param release Message
---@return Timing
function periodic.due(period, release)
  return { window = { period - TOLERANCE, period + TOLERANCE }, since = release, timer = "T3212" }
end

---For `preamble`. T3212 runs for a while first, or a failure to reset it would lie within the
---tolerance.
---@param t Tester
function periodic.let_timer_run(t)
  t:await_idle("idle", minutes(1))
end

return periodic
