-- Sequences that the PLMN selection cases share.
local judge = require "judge"
local mm = require "mm"
local scheduler = require "scheduler"
local util = require "util"
local waiting = require "mm.waiting"

local selection = {}

---Switches the handset on.
---@param t Tester
---@param step Step
---@return number time when that had been done, or when the handset showed it by an access. The
---clauses count from this, and not from the end of the boot.
function selection.switch_on(t, step)
  t.handset:activate(step)
  judge.off_the_clock(scheduler.wait, function()
    return judge.orders.pending == 0 or t.accesses[1]
  end)
  return t:now()
end

---@class UpdateOptions: Timing
---@field request Fields? more to expect of LOCATION UPDATING REQUEST
---@field accept Fields? more for LOCATION UPDATING ACCEPT

---A normal location updating, from CHANNEL REQUEST to CHANNEL RELEASE.
---@param t Tester
---@param steps Steps five
---@param cell Cell|Cell[] or any of these
---@param options UpdateOptions?
---@return Cell cell where it took place
---@return Message accept
function selection.update(t, steps, cell, options)
  local access, assignment, request, accept, release = util.steps(steps, 5)
  local timing = util.merge(options)
  local expected, contents = timing.request, timing.accept
  timing.request, timing.accept = nil, nil

  timing = waiting.for_update(t, access, timing)
  local link = t.cell.rr.access(t, { access, assignment }, cell, "location_updating", timing)
  link:expect(
    request,
    "LOCATION UPDATING REQUEST",
    util.merge({ updating_type = mm.NORMAL }, expected)
  )
  local accepted = link:send(accept, "LOCATION UPDATING ACCEPT", contents)
  link:release(release)
  return link.cell, accepted
end

---Manual mode, on the PLMN that the handset is registered with. It is free to update again.
---@param t Tester
---@param step Step
---@param update_steps Steps five
---@param cell Cell
function selection.hold_manually(t, step, update_steps, cell)
  t.handset:select_plmn(step, cell.plmn)
  if waiting.next_access(t, step, seconds(30)) and t:peek_access(step, 0) then
    selection.update(t, update_steps, cell)
  end
  -- A modem answers some time after the updating, and the cells must stay as they are until then.
  judge.settle()
end

return selection
