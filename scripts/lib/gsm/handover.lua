-- Handover (TS 44.018 3.4.4), in the pieces that the cases' tables list.
local GsmLink = require "gsm.link"
local judge = require "judge"
local message = require "message"
local util = require "util"

local handover = {}

---For the bursts and the SABM on the new channel, where the clause does not say: as for any answer.
handover.PATIENCE = 10

---HANDOVER COMMAND. Without `synchronization` among its fields, the handover is non-synchronised.
---@param link GsmLink
---@param step Step
---@param spec ChangeSpec?
---@return Message
function handover.command(link, step, spec)
  spec = util.options(spec, GsmLink.CHANGE_SPEC)
  local cell = spec.cell or link.cell
  local fields = link:prepare_change(step, spec, { handover = true })
  return link:send(
    step,
    "HANDOVER COMMAND",
    util.merge({
      cell_arfcn = cell.arfcn,
      cell_bsic = cell.bsic,
      handover_reference = math.random(0, 255),
    }, fields)
  )
end

local function check_access(link, step, access)
  message.check_fields(
    step,
    access,
    { handover_reference = link.last["HANDOVER COMMAND"].handover_reference }
  )
end

---Takes `count` HANDOVER ACCESS bursts on the main channel, and any on the SACCH between them.
---@param link GsmLink
---@param step Step
---@param count integer
---@return Message[]
function handover.expect_access(link, step, count)
  local taken = {}
  while #taken < count do
    message.await {
      step = step,
      name = "HANDOVER ACCESS",
      timing = {},
      patience = handover.PATIENCE,
      ready = function()
        return link.handover_accesses[1] or link.inbox[1]
      end,
    }
    local access = table.remove(link.handover_accesses, 1)
    if not access then
      message.reject(step, table.remove(link.inbox, 1), "HANDOVER ACCESS")
    end
    message.accept(step, access)
    check_access(link, step, access)
    taken[#taken + 1] = access.via ~= "SACCH" and access or nil
  end
  return taken
end

---Checks the bursts that have come since, and returns those of the main channel.
---@param link GsmLink
---@param step Step
---@return Message[]
function handover.remaining_access(link, step)
  local taken = {}
  for _, access in ipairs(link.handover_accesses) do
    judge.label(step, access)
    check_access(link, step, access)
    taken[#taken + 1] = access.via ~= "SACCH" and access or nil
  end
  link.handover_accesses = {}
  return taken
end

---PHYSICAL INFORMATION on the new channel. The tester looks for the bursts where that advance,
---right or not, will put them.
---@param link GsmLink
---@param step Step
---@param access Message a burst, to measure the round trip by
---@param timing_advance integer? default: the right one
---@return Message
function handover.physical_information(link, step, access, timing_advance)
  local round_trip = math.max(0, math.floor(access.delay + 0.5))
  timing_advance = timing_advance or round_trip
  link.target:set { round_trip = round_trip, timing_advance = timing_advance }
  return link:send(step, "PHYSICAL INFORMATION", { timing_advance = timing_advance })
end

---HANDOVER COMPLETE, on the new channel.
---@param link GsmLink
---@param step Step
---@param fields Fields?
---@param timing Timing?
---@return Message
function handover.expect_complete(link, step, fields, timing)
  local complete = link:finish_change(step, "HANDOVER COMPLETE", fields, timing)
  link.channel:set { handover = false }
  return complete
end

---HANDOVER FAILURE, on the old channel.
---@param link GsmLink
---@param step Step
---@param fields Fields?
---@return Message
function handover.expect_failure(link, step, fields)
  return link:finish_change(step, "HANDOVER FAILURE", fields)
end

---A non-synchronised handover that the tester leaves unanswered: several access bursts, and then
---HANDOVER FAILURE once the link is up again on the old channel.
---@param link GsmLink
---@param steps Steps two
---@return Message failure
function handover.expect_return(link, steps)
  local access, result = util.steps(steps, 2)
  handover.expect_access(link, access, 2)
  local failure = handover.expect_failure(link, result)
  handover.remaining_access(link, access)
  link:check_reestablished(result, link.last["HANDOVER COMMAND"])
  return failure
end

return handover
