-- Giving the card its PIN (TS 27.007 8.3). Scripts never see `handset.pin`: the daemon sends it,
-- and remembers one that the card did not take for as long as the process lives.
local core = require "core"
local grammar = require "handset.at.grammar"
local Line = require "handset.at.line"
local scheduler = require "scheduler"

local pin = {}

local PATIENCE = 10
local BUSY_PATIENCE, BUSY_INTERVAL = 30, 0.5
-- A module that has just been switched on may not have found its card yet.
local ABSENCE_PATIENCE = 5
local OPENING_PATIENCE = 5

---@return boolean
function pin.is_configured()
  return core.handset_pin() ~= "none"
end

---The password that a line asks for. PIN2 and PUK2 do not keep a handset from registering.
---@param line string
---@return string? password such as "SIM PIN"
function pin.demand_in(line)
  return line:match('^%+CPIN: *"?([%u -]*P[IU][NK])"?%s*$')
end

---@param line Line
---@return string? password that the card asks for
---@return boolean known false if the handset does not say
local function ask_card(line)
  local began = core.now()
  while true do
    local exchange = line:ask("AT+CPIN?", PATIENCE) or { lines = {} }
    local result, status = exchange.result or "", nil
    for _, text in ipairs(exchange.lines) do
      status = text:find("^%+CPIN:") and text or status
    end
    if grammar.is_card_locked(result) then
      return (result:find("12") or result:upper():find("PUK")) and "SIM PUK" or "SIM PIN", true
    end
    local busy = grammar.is_card_busy(result) or status and status:find("NOT READY")
    local patience = busy and BUSY_PATIENCE or grammar.is_card_absent(result) and ABSENCE_PATIENCE
    if not patience or core.now() >= began + patience then
      return status and pin.demand_in(status), status ~= nil
    end
    scheduler.sleep(BUSY_INTERVAL)
  end
end

---TS 27.007 8.65, which not every modem has.
local function is_last_attempt(line)
  local exchange = line:ask('AT+CPINR="SIM PIN"', PATIENCE) or { lines = {} }
  return table.concat(exchange.lines, " "):find('%+CPINR: *"?SIM PIN"?, *1%f[%D]') ~= nil
end

---A modem may say OK a moment before its card is open.
---@param line Line
---@return boolean
local function opens(line)
  local deadline = core.now() + OPENING_PATIENCE
  while ask_card(line) == "SIM PIN" do
    if core.now() >= deadline then
      return false
    end
    scheduler.sleep(BUSY_INTERVAL)
  end
  return true
end

---@param line Line
---@param deadline number until when a busy card is tried again
---@return string? problem
local function enter(line, deadline)
  local written, problem = core.handset_enter_pin()
  if not written then
    return "cannot give the card its PIN: " .. problem
  end
  local exchange = Line.exchange("AT+CPIN=")
  line.current = exchange
  Line.await(exchange, PATIENCE)
  line.current = nil
  if exchange.result and grammar.is_card_busy(exchange.result) then
    -- The card has not looked at it.
    core.handset_pin_taken()
    scheduler.sleep(BUSY_INTERVAL)
    if core.now() >= deadline then
      return "the card stayed too busy to take its PIN"
    end
    return enter(line, deadline)
  elseif exchange.result and grammar.is_success(exchange.result) then
    if opens(line) then
      return core.handset_pin_taken()
    end
    return "the card still asks for its PIN after handset.pin; it will not be tried again"
  end
  -- Of the modem's words, only the number of an error is sure not to repeat the PIN.
  local cause = exchange.result and (exchange.result:match("^%+CME ERROR: *%d%d?%d?$") or "refused")
  return ("the card did not take handset.pin (%s); it will not be tried again"):format(
    cause or "no answer"
  )
end

---Sees that the card is not waiting for a password.
---@param line Line
---@param announced string? the one that the handset last asked for of its own accord
---@return string? problem
function pin.unlock(line, announced)
  local demand, known = ask_card(line)
  demand = demand or not known and announced or nil
  if not demand then
    return nil
  elseif demand ~= "SIM PIN" then
    return ("the card asks for its %s, which cellproof never enters"):format(demand)
  elseif not pin.is_configured() then
    return "the card asks for its PIN (+CPIN: SIM PIN); set handset.pin, or turn the PIN off"
  elseif core.handset_pin() == "spent" then
    return "the card asks for its PIN, and did not take handset.pin before; it is not tried again"
  elseif is_last_attempt(line) then
    return "the card has one attempt at its PIN left, so handset.pin is not tried; enter it by hand"
  end
  return enter(line, core.now() + BUSY_PATIENCE)
end

return pin
