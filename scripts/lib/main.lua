-- What the daemon calls (l3/script/controller.c), and the globals that cases see.
local core = require "core"
local events = require "events"
local match = require "match"
local scheduler = require "scheduler"
local util = require "util"

local function in_units_of(length)
  return function(count)
    return count * length
  end
end

_G.case = require "case"
_G.seconds, _G.minutes, _G.hours = in_units_of(1), in_units_of(60), in_units_of(3600)
for name in ("ABSENT PRESENT ANY one_of other_than matching around"):gmatch("%S+") do
  _G[name] = match[name]
end
util.strict(_G, "the script")

local main = {}

---@param path string
---@return Case
local function load_case(path)
  local folder = path:match("^(.*)/") or "."
  package.path = ("%s;%s/?.lua"):format(package.path, folder)
  local definition = core.load(path)()
  if not _G.case.is_case(definition) then
    error(path .. ": the file must end with `return case { ... }`", 0)
  end
  return definition
end

---@param path string
---@return string
function main.title(path)
  return load_case(path).title
end

---@param path string
function main.run(path)
  math.randomseed(core.seed)
  local definition = load_case(path)
  core.begin(definition.id or path, definition.title)
  scheduler.spawn(function()
    require("runner").run(definition)
  end)
  scheduler.run()
end

function main.doctor()
  math.randomseed(core.seed)
  require("doctor").start()
  scheduler.run()
end

function main.serve()
  math.randomseed(core.seed)
  require("network.serve")()
  scheduler.run()
end

---@param order Order
function main.order(order)
  require("network.orders").take(order)
  scheduler.run()
end

---@param event Event
function main.dispatch(event)
  events.dispatch(event)
  scheduler.run()
end

main.wake = scheduler.run

return main
