-- The handset's orders, which run in their turn beside the case. One whose result the handset holds
-- until the network has answered counts as given, since it is the case that must answer.
local core = require "core"
local judge = require "judge"
local scheduler = require "scheduler"

---How far an order has come. Each may be called more than once, and all are at its end.
---@class Progress
---@field release fun() the case's waits may begin, but the next order may not
---@field given fun() the handset has it, and the next may follow
---@field under_way fun() it is too late for a refusal

---@class Orders
---@field count integer
---@field turn integer
local Orders = {}
Orders.__index = Orders

---@return Orders
function Orders.new()
  return setmetatable({ count = 0, turn = 0 }, Orders)
end

local function once(action)
  return function()
    local first = action
    action = nil
    return first and first()
  end
end

local function counted(key)
  judge.orders[key] = judge.orders[key] + 1
  return function()
    judge.orders[key] = judge.orders[key] - 1
  end
end

---@param label string? of the step
---@param work fun(progress: Progress): string? gives a problem
---@param on_release function?
function Orders:add(label, work, on_release)
  local turn, uncount = self.count, counted("pending")
  self.count = turn + 1
  local progress = { under_way = once(counted("refusable")) }
  progress.release = once(function()
    uncount()
    return on_release and on_release()
  end)
  progress.given = once(function()
    progress.release()
    self.turn = turn + 1
  end)

  scheduler.spawn(function()
    scheduler.wait(function()
      return self.turn == turn
    end)
    local problem = work(progress)
    if problem and judge.phase == "network" then
      core.note(problem, "handset")
    end
    if problem then
      judge.orders.failure = judge.orders.failure or { step = label, reason = problem }
    end
    progress.given()
    progress.under_way()
  end)
end

---Waits until the handset has been given them all.
function Orders:await()
  scheduler.wait(function()
    return self.turn == self.count
  end)
end

return Orders
