-- The time that a handset takes from being switched on, or given its card, to its first cell. No
-- wait of a case begins before that is over, so a slow boot is neither late nor a silence.
local core = require "core"
local scheduler = require "scheduler"

local boot = {}

-- The most that `handset.boot_time` may be
boot.LONGEST = 300
-- One boot is not quite as long as another.
local SPREAD, MARGIN = 1.1, 2

local STOPPING = { switch_off = true, cut_power = true, remove_sim = true }
local STARTING = { switch_on = true, insert_sim = true }

local allowed = core.config.handset.boot_time
local stopped = false
---@type number? when the order that started the present boot was given, and then carried out
local began
---@type number? how long the last boot took, if it ended in an access
local latest

---@param action string
---@return fun() done to be called once the handset has carried the order out
function boot.note_order(action)
  local starting = STARTING[action] and (stopped or began)
  if STOPPING[action] then
    stopped, began = true, nil
  elseif starting then
    stopped, began, latest = false, core.now(), nil
  end
  return function()
    began = began and starting and core.now() or began
  end
end

---The handset has been heard, so it has a cell.
function boot.note_access()
  latest, began = began and core.now() - began or latest, nil
end

---The access that ended the last boot was due at once. If it took longer than the configuration
---says, so will the boots that follow.
function boot.learn()
  if latest and latest > allowed then
    local text = "the handset took %.0f s to its first access; handset.boot_time is %g"
    core.note(text:format(latest, core.config.handset.boot_time), "note", true)
    allowed = latest * SPREAD + MARGIN
  end
end

---How long a boot may take.
---@return number
function boot.time()
  return allowed
end

---Waits until the handset has booted, or `ready` gives a true value.
---@param ready fun(): any
function boot.await(ready)
  if began and core.now() < began + allowed then
    scheduler.wait(function()
      return not began or ready()
    end, began + allowed)
  end
end

return boot
