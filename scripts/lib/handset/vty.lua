-- The driver for the VTY of OsmocomBB's `mobile`.
local core = require "core"
local Port = require "handset.port"
local scheduler = require "scheduler"

local PATIENCE = 10
local PROMPT = "^OsmocomBB%S*[>#] "
-- The VTY cannot be asked about a call, so the driver answers this command itself.
local LATEST_NOTICE = "latest notice"
local FAILURES =
  { "^%% Unknown command", "^%% Command incomplete", "^%% Ambiguous", "^%% There is no matched" }

---@class VtyDriver: Driver
---@field port Port
---@field enabled boolean the connection is in privileged mode
---@field latest string? the last notice, which stands for what a display would show
local Vty = {}
Vty.__index = Vty

---@return VtyDriver
function Vty.new()
  local driver = setmetatable({ unsolicited = {}, enabled = false }, Vty)
  -- Notices begin with a per cent sign, as errors do, and may come at any time.
  driver.port = Port.new(function(line)
    if line:find("^%% ") then
      Port.keep(driver.unsolicited, line)
      driver.latest = line
    end
  end)
  return driver
end

---The command has been echoed, and a prompt has followed. A notice may have ended that line.
local function is_answered(port, command)
  local echoed = false
  for _, line in ipairs(port.lines) do
    if echoed and line:find(PROMPT) then
      return true
    end
    echoed = echoed or line:sub(-#command) == command
  end
  return echoed and port.partial:find(PROMPT) ~= nil
end

local function converse(port, command)
  port.partial = "" -- the last prompt
  local problem = port:write(command .. "\r\n")
  if problem then
    return nil, problem
  end
  local answered = scheduler.wait(function()
    return port.gone or is_answered(port, command)
  end, core.now() + PATIENCE)
  if not answered or port.gone then
    return nil, ("the handset's VTY did not answer '%s'"):format(command)
  end
  return port.lines
end

---@param command string
---@return string[]? lines
---@return string? problem
function Vty:execute(command)
  if command == LATEST_NOTICE then
    return { self.latest }
  end
  if not self.enabled or self.port.gone then
    -- A connection that is already privileged does not know this command, which does no harm.
    local _, problem = converse(self.port, "enable")
    if problem then
      return nil, problem
    end
    self.enabled = true
  end

  local lines, problem = converse(self.port, command)
  for _, line in ipairs(lines or {}) do
    for _, pattern in ipairs(FAILURES) do
      if line:find(pattern) then
        return nil, ("the handset answered '%s' with %s"):format(command, line)
      end
    end
  end
  return lines, problem
end

return Vty
