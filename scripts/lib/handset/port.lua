-- The handset's control port as lines of text, for the AT and VTY drivers.
local core = require "core"
local events = require "events"
local scheduler = require "scheduler"

-- A handset that babbles must not fill the memory.
local MAX_LINE, MAX_LINES = 1024, 256

---@class Port
---@field lines string[] whole ones, not yet taken
---@field partial string what has come of the next
---@field gone boolean the port has vanished since the last write
local Port = {}
Port.__index = Port

---@param list string[]
---@param line string
function Port.keep(list, line)
  table.insert(list, line)
  if #list > MAX_LINES then
    table.remove(list, 1)
  end
end

---@param sift fun(line: string): boolean? takes a line for itself by returning true
---@param on_gone function? called when the port vanishes
---@return Port
function Port.new(sift, on_gone)
  local port = setmetatable({ lines = {}, partial = "", gone = false }, Port)
  events.ports.handset = function(text)
    if text == "" then
      port.gone, port.partial = true, ""
      return on_gone and on_gone()
    end
    for piece, ending in text:gmatch("([^\r\n]*)([\r\n]?)") do
      local line = (port.partial .. piece):sub(-MAX_LINE)
      port.partial = ending == "" and line or ""
      if ending ~= "" and line ~= "" and not sift(line) then
        Port.keep(port.lines, line)
      end
    end
  end
  return port
end

---Writes, trying for a while: a modem's port takes time to appear after power comes back.
---@param text string
---@return string? problem
function Port:write(text)
  local deadline = core.now() + core.config.handset.boot_time
  while true do
    self.lines, self.gone = {}, false
    local written, problem = core.handset_write(text)
    if written or core.now() >= deadline then
      return problem and "cannot reach the handset: " .. problem
    end
    scheduler.sleep(1)
  end
end

return Port
