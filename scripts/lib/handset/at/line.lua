-- One AT command and its answer at a time: telling answers from echoes and unsolicited lines.
local core = require "core"
local events = require "events"
local grammar = require "handset.at.grammar"
local Port = require "handset.port"
local scheduler = require "scheduler"

local PROBE, PROBE_INTERVAL = "AT", 1
local MAX_QUOTE = 200

---@class Exchange
---@field command string as it may be shown
---@field held HeldKind?
---@field lines string[] of its answer
---@field result string? the final one
---@field aborted boolean? by the driver
---@field abandoned boolean? no result will come
---@field gone boolean? the port vanished first
---@field echoed boolean?
---@field secret boolean it carries the PIN, so nothing but its result is kept
---@field greeted boolean? the module has said that it has started
---@field parted boolean? or that it is stopping
---@field probes_behind integer late results of probes, which come before its own
---@field began number
---@field heard integer `events.heard` when it began

---@class Line
---@field port Port
---@field notify fun(line: string) takes each line that answers no command
---@field current Exchange?
---@field aside Exchange? one of the reference mobile's own commands, which abort nothing
---@field echoes boolean? the last command that was answered was echoed too
local Line = {}
Line.__index = Line

---@param exchange Exchange?
---@return Exchange? exchange if it still awaits its result
function Line.pending(exchange)
  local ended = not exchange or exchange.result or exchange.abandoned or exchange.gone
  return not ended and exchange or nil
end

local function take(self, exchange, line)
  local final = grammar.is_success(line) or grammar.is_error(line)
  if line == PROBE and not exchange.echoed then
    exchange.probes_behind = exchange.probes_behind + 1
  elseif final and exchange.probes_behind > 0 and not exchange.echoed then
    exchange.probes_behind = exchange.probes_behind - 1
  elseif final then
    exchange.result = line
    self.echoes = exchange == self.current and exchange.echoed
  elseif grammar.is_call_end(line) or grammar.is_notice(line, exchange.command) then
    self.notify(line)
  elseif exchange.secret then
    return
  else
    Port.keep(exchange.lines, line)
    if exchange.held then
      self.notify(line)
    end
  end
end

local function sift(self, line)
  local current, aside = Line.pending(self.current), Line.pending(self.aside)
  local exchange = aside and (aside.echoed or not current or line == aside.command) and aside
    or current
  if current and current.held == "call" and grammar.is_call_end(line) then
    current.result = line
    self.notify(line)
  elseif not exchange then
    self.notify(line)
  elseif line == exchange.command then
    exchange.echoed = true
  else
    exchange.greeted = exchange.greeted or grammar.is_greeting(line)
    exchange.parted = exchange.parted or grammar.is_farewell(line)
    take(self, exchange, line)
  end
end

---@param notify fun(line: string)
---@return Line
function Line.new(notify)
  local self = setmetatable({ notify = notify }, Line)
  self.port = Port.new(function(line)
    sift(self, grammar.without_pin(line))
    return true
  end, function()
    for _, exchange in pairs { Line.pending(self.current), Line.pending(self.aside) } do
      exchange.gone = true
    end
  end)
  return self
end

---@param command string
---@return Exchange
function Line.exchange(command)
  return {
    command = grammar.without_pin(command),
    held = grammar.held_kind(command),
    secret = grammar.without_pin(command) ~= command,
    lines = {},
    probes_behind = 0,
    began = core.now(),
    heard = events.heard,
  }
end

---@param command string
---@param slot "aside"|nil
---@return Exchange? exchange
---@return string? problem
function Line:send(command, slot)
  local problem = self.port:write(command .. "\r")
  if problem then
    return nil, problem
  end
  local exchange = Line.exchange(command)
  self[slot or "current"] = exchange
  return exchange
end

---Waits for the final result until that long after the command, or until `enough` holds.
---@param exchange Exchange
---@param patience number
---@param enough (fun(): any)?
---@return boolean ended
function Line.await(exchange, patience, enough)
  scheduler.wait(function()
    return not Line.pending(exchange) or enough and enough()
  end, exchange.began + patience)
  return not Line.pending(exchange)
end

---Sends a command, and gives up on it after that long.
---@param command string
---@param patience number
---@param slot "aside"|nil
---@return Exchange? exchange
---@return string? problem
function Line:ask(command, patience, slot)
  local exchange, problem = self:send(command, slot)
  if exchange and not Line.await(exchange, patience) then
    self[slot or "current"] = nil
  end
  return exchange, problem
end

---Why an exchange has no result, with whatever came in its place.
---@param exchange Exchange
---@param patience number
---@return string
function Line:describe_silence(exchange, patience)
  if exchange.gone then
    return "the handset's port went away during " .. exchange.command
  end
  local partial = exchange.secret and "" or grammar.without_pin(self.port.partial)
  local came = (table.concat(exchange.lines, " ") .. " " .. partial):match("^%s*(.*%S)")
  if came and #came > MAX_QUOTE then
    came = came:sub(1, MAX_QUOTE) .. "..."
  end
  local silence = ("the handset did not answer %s within %g s"):format(exchange.command, patience)
  return came and ("%s; it sent '%s', but no final result"):format(silence, came) or silence
end

---A module hears nothing while it boots, and its port may come and go.
---@param patience number
---@return string? problem
function Line:probe(patience)
  local deadline, lines, unanswered = core.now() + patience, {}, 0
  while true do
    local exchange, problem = self:ask(PROBE, PROBE_INTERVAL)
    if not exchange then
      return problem
    elseif exchange.result then
      -- A slow modem may yet answer the earlier ones.
      scheduler.sleep(unanswered > 0 and PROBE_INTERVAL or 0)
      return nil
    end
    unanswered, lines = unanswered + 1, exchange.lines[1] and exchange.lines or lines
    scheduler.sleep(exchange.began + PROBE_INTERVAL - core.now())
    if core.now() >= deadline then
      exchange.lines = lines
      return self:describe_silence(exchange, patience) .. "; check handset.device and handset.baud"
    end
  end
end

return Line
