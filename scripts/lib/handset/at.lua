-- The AT driver (ITU-T V.250, TS 27.007), for the reference mobile and for modems on a serial port:
-- when a command may be sent, how long its result may take, and what the result means.
local core = require "core"
local events = require "events"
local grammar = require "handset.at.grammar"
local judge = require "judge"
local Line = require "handset.at.line"
local pin = require "handset.at.pin"
local Port = require "handset.port"
local scheduler = require "scheduler"
local util = require "util"

local PATIENCE, SLOW_PATIENCE = 10, 180
-- V.250 5.6.1: a command cannot be aborted in its first 125 ms.
local ABORT_GUARD, ABORT_PATIENCE = 0.15, 2
-- A modem that refuses a command does so sooner than this. Later, it has tried and given up.
local REFUSAL_TIME = 2
local BUSY_PATIENCE, BUSY_INTERVAL = 30, 0.5
-- A module that has said OK to a restart may answer for a little longer.
local RESTART_TIME = 2
local POWER_ACTIONS = { switch_off = true, cut_power = true }
-- The network may leave these waiting for as long as it likes.
local OPEN_ENDED = { call = true, packet = true }

---@class AtDriver: Driver
---@field line Line
---@field port Port
---@field taken boolean a command has the port, with its probing and its repetitions
---@field awake boolean the module has answered since it last may have booted
---@field delays table<table, string> why commands have not been given yet
---@field demand string? the password that the handset has asked for of its own accord
---@field on_locked function? called when it does
local At = {}
At.__index = At

---@return AtDriver
function At.new()
  local driver = setmetatable({ unsolicited = {}, taken = false, awake = false, delays = {} }, At)
  driver.line = Line.new(function(line)
    Port.keep(driver.unsolicited, line)
    driver.awake = driver.awake and not grammar.is_greeting(line)
    local before = driver.demand
    if line:find("^%+CPIN:") then
      driver.demand = pin.demand_in(line)
    end
    if driver.demand and not before and driver.on_locked then
      driver.on_locked()
    end
  end)
  driver.port = driver.line.port
  return driver
end

local function is_aside(command)
  return core.config.handset.control == "mobile" and grammar.is_for_bench(command)
end

---@return Exchange?
local function held_exchange(self)
  local exchange = Line.pending(self.line.current)
  return exchange and exchange.held and exchange or nil
end

---Until the value is closed, the handset is not to blame for what it has not been told to do.
local function delay(self, reason)
  local key = {}
  self.delays[key] = reason
  return util.on_close(function()
    self.delays[key] = nil
  end)
end

---Whether the action would undo what the held command is doing in any case.
local function may_abort(exchange, action)
  return POWER_ACTIONS[action]
    or exchange.held == "call" and action == "hang_up"
    or OPEN_ENDED[exchange.held] and (action == "switch_on" or not judge.is_in_sequence())
end

local function abort(self, exchange)
  if Line.await(exchange, ABORT_GUARD) then
    return
  end
  exchange.aborted = true
  self.port:write("\r")
  if not Line.await(exchange, core.now() - exchange.began + ABORT_PATIENCE) then
    exchange.abandoned, self.awake = true, false
  end
end

---Waits until nothing that is written could abort an earlier command.
---@return string? problem
local function take_port(self, command, action)
  local function is_free()
    return not self.taken and not Line.pending(self.line.aside)
  end
  while not is_free() do
    local held = held_exchange(self)
    if held and may_abort(held, action) then
      abort(self, held)
    elseif held then
      local text = "%s cannot be sent without aborting %s, whose result the handset holds"
      local reason = text:format(grammar.without_pin(command), held.command)
      local _ <close> = delay(self, reason)
      local patience = OPEN_ENDED[held.held] and core.now() - held.began + PATIENCE or math.huge
      Line.await(held, patience, function()
        return held_exchange(self) ~= held
      end)
      if held_exchange(self) == held then
        return reason
      end
    end
    scheduler.wait(function()
      return is_free() or held_exchange(self)
    end)
  end
  self.taken = true
end

---@return string? problem
local function wake(self)
  if self.awake and not self.port.gone then
    return nil
  end
  local problem = self.line:probe(math.max(core.config.handset.boot_time, PATIENCE))
  if not problem then
    self.awake = true
    -- Without this, a busy card and a locked one are a plain ERROR.
    self.line:ask("AT+CMEE=1", PATIENCE)
  end
  return problem
end

---Lets the case go on while the result is outstanding.
---@param exchange Exchange
---@param progress Progress
local function await_held(exchange, progress)
  if Line.await(exchange, ABORT_GUARD) then
    return
  end
  progress.given()
  -- Cells must stay as they are until a selection is over, so that one is waited for.
  if exchange.held ~= "selection" then
    Line.await(exchange, REFUSAL_TIME, function()
      return events.heard > exchange.heard
    end)
    if Line.pending(exchange) then
      progress.under_way()
    end
  end
  Line.await(exchange, OPEN_ENDED[exchange.held] and math.huge or SLOW_PATIENCE)
end

local NO_PROGRESS = { given = function() end, under_way = function() end }

---@return Exchange? exchange
---@return string? problem
local function send_and_await(self, command, action, progress)
  local exchange, problem = self.line:send(command)
  if not exchange then
    return nil, problem
  end
  local restarting = grammar.is_restart(command)
  local stopping = grammar.is_power_down(command)
  local slow = exchange.held or grammar.is_slow(command) and not restarting
  local patience = slow and SLOW_PATIENCE or PATIENCE
  if exchange.held then
    await_held(exchange, progress or NO_PROGRESS)
  else
    Line.await(exchange, patience, function()
      return exchange.parted and not restarting or exchange.greeted and restarting
    end)
  end
  self.line.current = nil

  local leaving = POWER_ACTIONS[action] and (exchange.gone or exchange.parted)
  if restarting or stopping or leaving then
    self.awake, self.demand = false, nil
    exchange.result = exchange.result or "OK"
    scheduler.sleep(restarting and not exchange.greeted and RESTART_TIME or 0)
  elseif not (exchange.result or exchange.abandoned or exchange.aborted) then
    self.awake = false
    return nil, self.line:describe_silence(exchange, patience)
  end
  return exchange
end

---@return string? problem
local function unlock(self)
  local demand = self.demand
  local problem = pin.unlock(self.line, demand)
  self.demand = problem and demand or nil
  return problem
end

---Repeats the command while the card is busy, and once after giving it its PIN.
---@return Exchange? exchange
---@return string? problem
local function insist(self, command, action, progress)
  local deadline, unlocked = core.now() + BUSY_PATIENCE, false
  while true do
    local exchange, problem = send_and_await(self, command, action, progress)
    local result = exchange and not exchange.aborted and exchange.result or ""
    local _ <close> = delay(self, "the card was not ready for " .. grammar.without_pin(command))
    if grammar.is_card_busy(result) and core.now() < deadline then
      scheduler.sleep(BUSY_INTERVAL)
    elseif grammar.is_card_locked(result) and not unlocked then
      unlocked, problem = true, unlock(self)
      if problem then
        return nil, problem
      end
    else
      return exchange, problem
    end
  end
end

---What the network made of a command is for the case to judge, on the air.
---@param exchange Exchange
---@return string[]? lines
---@return string? problem
local function interpret(exchange)
  if exchange.aborted or exchange.abandoned or grammar.is_success(exchange.result) then
    return exchange.lines
  end
  local answer = ("the handset answered %s with %s"):format(exchange.command, exchange.result)
  local tried = exchange.held
    and exchange.held ~= "selection"
    and not grammar.is_card_busy(exchange.result)
    and (events.heard > exchange.heard or core.now() > exchange.began + REFUSAL_TIME)
  if tried or grammar.is_call_end(exchange.result) then
    core.note(answer, "note", true)
    return exchange.lines
  end
  return nil, answer
end

local function execute_aside(self, command)
  scheduler.wait(function()
    return not Line.pending(self.line.aside)
  end)
  local exchange, problem = self.line:ask(command, PATIENCE, "aside")
  if exchange and exchange.result then
    return interpret(exchange)
  end
  return nil, problem or self.line:describe_silence(exchange, PATIENCE)
end

---Runs `work` with the port to itself, once the module answers.
local function with_port(self, command, action, work)
  local problem = take_port(self, command, action)
  if problem then
    return nil, problem
  end
  local _ <close> = util.on_close(function()
    self.taken = false
  end)
  problem = wake(self)
  if problem then
    return nil, problem
  end
  return work()
end

---@param command string
---@param action string
---@param progress Progress? hears of a result that is held
---@return string[]? lines
---@return string? problem
function At:execute(command, action, progress)
  if is_aside(command) then
    return execute_aside(self, command)
  end
  return with_port(self, command, action, function()
    local exchange, problem = insist(self, command, action, progress)
    if not exchange then
      return nil, problem
    end
    if POWER_ACTIONS[action] then
      self.awake, self.demand = self.awake and grammar.is_radio_switch(command), nil
    end
    return interpret(exchange)
  end)
end

---@return string? problem
function At:unlock_card()
  return select(
    2,
    with_port(self, "AT+CPIN?", "unlock_card", function()
      return nil, unlock(self)
    end)
  )
end

---The module has lost or got its power, other than by a command on its own port.
function At:power_changed()
  local exchange = held_exchange(self)
  if exchange then
    exchange.abandoned = true
  end
  self.awake, self.demand = false, nil
end

---@param command string
---@return string? held the command that it would abort
function At:obstacle(command)
  local exchange = not is_aside(command) and held_exchange(self)
  return exchange and exchange.command or nil
end

---@return string? reason why the handset may not have had its last order
function At:doubt()
  local exchange = held_exchange(self)
  if exchange and self.line.echoes and not exchange.echoed and events.heard == exchange.heard then
    return "the handset has neither echoed nor answered " .. exchange.command
  end
  local reasons = {}
  for _, reason in pairs(self.delays) do
    reasons[#reasons + 1] = reason
  end
  table.sort(reasons)
  return reasons[1]
end

return At
