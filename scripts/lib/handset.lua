-- `t.handset`: making the handset act, and seeing what it shows, through its control port or an
-- operator. Actions run beside the case; one that cannot be carried out makes the case `inconc`.
local boot = require "boot"
local core = require "core"
local commands = require "handset.commands"
local identity = require "handset.identity"
local indications = require "handset.indications"
local judge = require "judge"
local notation = require "handset.notation"
local operator = require "handset.operator"
local Orders = require "handset.orders"
local pin = require "handset.at.pin"
local scheduler = require "scheduler"
local spontaneous = require "spontaneous"
local util = require "util"

---`execute` gives the lines of the answer, or nil and a problem. Only the AT driver has the other
---functions.
---@class Driver
---@field execute fun(self: Driver, command: string, action: string, progress: Progress?): ...
---@field unsolicited string[] lines that answered no command
---@field obstacle (fun(self: Driver, command: string): string?)?
---@field doubt (fun(self: Driver): string?)?
---@field unlock_card (fun(self: Driver): string?)?
---@field power_changed fun(self: Driver)?
---@field on_locked function?

---@class Handset
---@field commands table<string, string>
---@field driver Driver?
---@field links table<Link, boolean> its open ones
---@field dialled string|false the last number
---@field on boolean
---@field powered boolean
---@field has_sim boolean
---@field refusing boolean
---@field manual boolean PLMN selection
---@field packets_only boolean
---@field card_checked boolean whether it asks for a PIN
---@field orders Orders
local Handset = {}

local NEED_A_CELL = { attach = true, start_session = true, supplementary_service = true }
-- After these a card may ask for its PIN, and after the others a module may have to boot.
local CARD_STARTS = { switch_on = true, insert_sim = true }
local SUPPLY_CHANGES = { cut_power = true, restore_power = true }

local DRIVERS = { mobile = "handset.at", at = "handset.at", vty = "handset.vty" }

---@return Handset
function Handset.new()
  local config, orders = core.config.handset, Orders.new()
  local driver = DRIVERS[config.control] and require(DRIVERS[config.control]).new() or false
  if driver and driver.unlock_card then
    function driver.on_locked()
      orders:add(judge.step or "setup", function()
        return driver:unlock_card()
      end)
    end
  end
  function judge.orders.doubt()
    return driver and driver.doubt and driver:doubt() or nil
  end
  return util.strict({
    commands = util.merge(commands[config.control], config.commands),
    driver = driver,
    links = {},
    dialled = false,
    on = true,
    powered = true,
    has_sim = true,
    refusing = false,
    manual = false,
    packets_only = false,
    card_checked = false,
    orders = orders,
  }, "the handset", Handset)
end

---Whether an action or an indication is left to the operator.
---@param action string
---@return boolean
function Handset:is_operators(action)
  return not self.driver or (self.commands[action] or "operator") == "operator"
end

---With a PIN, the handset starts only once it has been given. Without, one look in a case shows
---that it needs none, and the case's waits do not depend on it.
---@return string? problem
local function check_card(self, progress)
  if not pin.is_configured() then
    if self.card_checked then
      return nil
    end
    progress.release()
  end
  self.card_checked = true
  return self.driver:unlock_card()
end

---@return string? problem
local function carry_out(self, action, text, progress)
  local driver, manual = self.driver or {}, self:is_operators(action)
  local problem
  if manual then
    problem = operator.ask(text .. " Done?") ~= "yes" and "nobody confirmed: " .. text or nil
  else
    problem = select(2, notation.execute(driver, action, text, progress))
  end
  if driver.power_changed and (SUPPLY_CHANGES[action] or manual and action:find("^switch_")) then
    driver:power_changed()
  end
  return problem
end

---Has the handset do something, after the orders that it already has.
---@param step Step
---@param action string a key of handset/commands.lua
---@param arguments table?
---@param may_refuse boolean? the handset is within its rights to answer with an error
function Handset:order(step, action, arguments, may_refuse)
  local label = judge.at(step)
  local template = self:is_operators(action) and commands.prompts[action] or self.commands[action]
  local text = notation.fill_in(template, arguments)
  -- The order must not overtake a message that is still on its way.
  for link in pairs(self.links) do
    link:await_reaction(step)
  end
  if action:find("^dial") or NEED_A_CELL[action] then
    judge.await_handset()
  end
  core.note(action, "handset", true)
  local booting, asking = boot.note_order(action), spontaneous.note_order(action)
  local starts_card = CARD_STARTS[action] and self.on and self.has_sim
  judge.stimulus = core.now()
  if self.driver then
    self.driver.unsolicited = {}
  end

  self.orders:add(label, function(progress)
    local problem = carry_out(self, action, text, progress)
    if may_refuse and problem and problem:find("^the handset answered") then
      return nil
    elseif not problem and starts_card and self.driver and self.driver.unlock_card then
      return check_card(self, progress)
    end
    return problem
  end, function()
    booting()
    asking()
  end)
end

---Runs a command after the orders in hand, whatever has become of those.
---@param action string not the operator's
---@param arguments table?
---@return string? answer
---@return string? problem
function Handset:try(action, arguments)
  if self:is_operators(action) then
    return nil, action .. " has no command"
  end
  self.orders:await()
  local text = notation.fill_in(self.commands[action], arguments)
  local lines, problem = notation.execute(self.driver, action, text)
  return lines and table.concat(lines, " "), problem
end

---Runs a command now, and gives its answer.
---@param step Step
---@param action string
---@param arguments table?
---@return string? answer nil if the action is the operator's
function Handset:query(step, action, arguments)
  judge.settle()
  if self:is_operators(action) then
    return nil
  end
  local answer, problem = self:try(action, arguments)
  return answer or judge.inconclusive(step, problem)
end

Handset.identify = identity.record

---Checks an indication to the user. The sequence goes on either way.
---@param step Step
---@param what string "display", "ringing", "ringback", "key_tone" or "earpiece"
---@param arguments table?
---@param wanted boolean? false if it must not be there
---@return boolean passed
function Handset:observe(step, what, arguments, wanted)
  judge.await_handset()
  return indications.check(self, step, what, arguments, wanted ~= false)
end

local function tracked(action, state, value)
  return function(self, step)
    self[state] = value
    self:order(step, action)
  end
end

Handset.switch_on = tracked("switch_on", "on", true)
Handset.switch_off = tracked("switch_off", "on", false)
Handset.restore_power = tracked("restore_power", "powered", true)
Handset.remove_sim = tracked("remove_sim", "has_sim", false)
Handset.insert_sim = tracked("insert_sim", "has_sim", true)
Handset.refuse_calls = tracked("refuse_calls", "refusing", true)
Handset.select_automatically = tracked("select_automatically", "manual", false)
Handset.use_packets_only = tracked("use_packets_only", "packets_only", true)
Handset.use_both_domains = tracked("use_both_domains", "packets_only", false)
Handset.accept_calls = tracked("accept_calls", "refusing", false)

---Manual mode, on that network. The postamble goes back to automatic mode.
---@param step Step
---@param plmn string as "001-01"
---@param may_refuse boolean? if the network is going to reject the handset
function Handset:select_plmn(step, plmn, may_refuse)
  local mcc, mnc = plmn:match("^(%d+)%-(%d+)$")
  self.manual = true
  self:order(step, "select_plmn", { code = mcc .. mnc, mcc = mcc, mnc = mnc }, may_refuse)
end

---@param step Step
function Handset:cut_power(step)
  self.on, self.powered = false, false
  self:order(step, "cut_power")
end

---"If possible switch off is performed, otherwise the power is removed."
---@param step Step
---@return boolean orderly whether the handset has the chance to detach
function Handset:deactivate(step)
  local orderly = core.config.handset.pics.TSPC_Feat_OnOff
  self[orderly and "switch_off" or "cut_power"](self, step)
  return orderly
end

---@param step Step
function Handset:activate(step)
  if not self.powered then
    self:restore_power(step)
  end
  self:switch_on(step)
end

---"If possible SIM detachment is performed", and otherwise as `deactivate`.
---@param step Step
---@return boolean orderly
function Handset:detach(step)
  if not core.config.handset.pics.TSPC_AddInfo_SIMRmv then
    return self:deactivate(step)
  end
  self:remove_sim(step)
  return true
end

---Brings the handset back to operation, whatever was done to it.
---@param step Step
function Handset:restore(step)
  if not self.powered then
    self:restore_power(step)
  end
  if not self.has_sim then
    self:insert_sim(step)
  end
  if not self.on then
    self:switch_on(step)
  end
  if self.refusing then
    self:accept_calls(step)
  end
  if self.packets_only then
    self:use_both_domains(step)
  end
  if self.manual then
    self:select_automatically(step)
  end
end

---For AT+CMOD (TS 27.007 6.4): the first dual service that the PICS has
local function dual_mode()
  local pics = core.config.handset.pics
  return pics.TSPC_Serv_BS61 and 2 or pics.TSPC_Serv_BS81 and 3 or pics.TSPC_Serv_TS61 and 1 or 2
end

local function dialler(action, default_number)
  ---@param self Handset
  ---@param step Step
  ---@param options { number: string?, may_refuse: boolean? }? default: an arbitrary number
  ---@return string number
  return function(self, step, options)
    options = util.options(options, { "number", "may_refuse" })
    self.dialled = options.number or default_number or ("0%09d"):format(math.random(1e8, 1e9 - 1))
    self:order(step, action, { number = self.dialled, mode = dual_mode() }, options.may_refuse)
    return self.dialled
  end
end

Handset.dial = dialler("dial")
Handset.dial_emergency = dialler("dial_emergency", "112")
Handset.dial_dual = dialler("dial_dual")

-- TS 27.007 6.27
local ECALL_TYPES = { test = 0, reconfiguration = 1, manual = 2, automatic = 3 }

---@param step Step
---@param kind "test"|"reconfiguration"|"manual"|"automatic"
function Handset:dial_ecall(step, kind)
  local code = assert(ECALL_TYPES[kind], "there is no such kind of eCall")
  self:order(step, "dial_ecall", { kind = kind, type = code })
end

-- TS 27.007 10.1.1
local SESSION_TYPES = { ipv4 = "IP", ipv6 = "IPV6", ipv4v6 = "IPV4V6" }

---@param step Step
---@param kind "ipv4"|"ipv6"|"ipv4v6"
function Handset:start_session(step, kind)
  local code = assert(SESSION_TYPES[kind], "a session is ipv4, ipv6 or ipv4v6")
  self:order(step, "start_session", { type = code, apn = core.config.packet.apn })
end

local PLAIN_ACTIONS = [[answer hang_up hold alternate join modify stop_dtmf supplementary_service
  attach accept_sessions dial_ims_emergency hang_up_ims]]
for action in PLAIN_ACTIONS:gmatch("%S+") do
  Handset[action] = function(self, step)
    self:order(step, action)
  end
end

---@param step Step
---@param digit string
function Handset:start_dtmf(step, digit)
  self:order(step, "start_dtmf", { digit = digit })
end

local FAULT_MODES = { off = 0, on = 1, reset = 2 }

---Tells the reference mobile when its `drop:` and `set:` faults apply.
---@param mode "on"|"off"|"reset"
function Handset:set_faults(mode)
  if core.config.handset.control == "mobile" then
    scheduler.wait(function()
      return judge.orders.pending == 0
    end)
    self.driver:execute("AT%FAULTS=" .. FAULT_MODES[mode], "faults")
  end
end

return Handset
