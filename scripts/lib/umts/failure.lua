-- A UMTS link's methods for a lower layer failure, and for the cell update that follows it
-- (TS 25.331 8.5.6, 8.3.1).
local contents = require "umts.contents"
local core = require "core"
local judge = require "judge"

---@class UmtsLink
local methods = {}

-- T313 and N313 at their defaults, a cell selection, and an access, with room to spare
methods.FAILURE_TIME = 20
-- In which a handset asks for its last message to be acknowledged
local POLL_TIME = 0.5

---A lower layer failure, made on the air: the DPCH moves to another scrambling code.
---@param step Step
function methods:fail(step)
  judge.wait(step, function() end, POLL_TIME)
  self:await_delivery(step)
  self:require_up(step, "lasting until the lower layer failure")
  self:expect_nothing_left(step)
  self.spoilt, judge.stimulus = true, core.now()
  self.channel:set { secondary_code = math.random(1, 15) }
end

---Puts the scrambling code back.
---@param step Step
function methods:restore(step)
  judge.at(step)
  self.channel:set { secondary_code = 0 }
end

---Answers CELL UPDATE with RRC CONNECTION RELEASE on the CCCH. The DPCH stays on the air.
---@param step Step
function methods:release_on_ccch(step)
  self:send(step, "RRC CONNECTION RELEASE", {
    u_rnti = self.channel.u_rnti,
    transaction = math.random(0, 3),
    cause = "normal_event",
  })
  self.t.released_at = core.now()
end

---Answers CELL UPDATE with CELL UPDATE CONFIRM for a new DPCH, on which PHYSICAL CHANNEL
---RECONFIGURATION COMPLETE must come.
---@param steps Steps two
function methods:confirm_update(steps)
  local options =
    self.channel:options(self.rate, { u_rnti = self.channel.u_rnti, rate = self.rate })
  self:command(
    steps,
    { "CELL UPDATE CONFIRM", contents.cell_update_confirm(options) },
    { "PHYSICAL CHANNEL RECONFIGURATION COMPLETE" }
  )
  self.spoilt = false
end

---A handset that has been released must send nothing for that long, on this DPCH or anywhere else.
---Then the link is closed.
---@param step Step
---@param duration number
function methods:expect_departure(step, duration)
  self:expect_silence(step, duration)
  self.t:expect_silence(step, 0, { barred = true })
  self:close()
end

return methods
