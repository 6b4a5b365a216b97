-- `t.handset`: making the handset act, and seeing what it shows, through its control port or an
-- operator. Actions run beside the case; one that cannot be carried out makes the case `inconc`.
local boot = require "boot"
local core = require "core"
local commands = require "handset.commands"
local judge = require "judge"
local operator = require "handset.operator"
local scheduler = require "scheduler"
local spontaneous = require "spontaneous"
local util = require "util"

-- How long an indication may take to appear, and how often to look
local PATIENCE, INTERVAL = 3, 0.25

---@class Driver
---@field execute fun(self: Driver, command: string, action: string): string[]?, string?
---@field unsolicited string[] lines that answered no command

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
---@field orders_given integer
---@field orders_done integer
local Handset = {}

local NEED_A_CELL = { attach = true, start_session = true, supplementary_service = true }

local DRIVERS = { mobile = "handset.at", at = "handset.at", vty = "handset.vty" }

---@return Handset
function Handset.new()
  local config = core.config.handset
  return util.strict({
    commands = util.merge(commands[config.control], config.commands),
    driver = DRIVERS[config.control] and require(DRIVERS[config.control]).new() or false,
    links = {},
    dialled = false,
    on = true,
    powered = true,
    has_sim = true,
    refusing = false,
    manual = false,
    packets_only = false,
    orders_given = 0,
    orders_done = 0,
  }, "the handset", Handset)
end

---Arguments become part of a command line, so they may hold nothing that could end or extend it.
local function fill_in(template, arguments)
  return (
    template:gsub("{([%w_]+)}", function(name)
      local value = tostring(arguments[name] or "")
      if not value:find("^[%w*#+,.:/-]*$") then
        error(("%q cannot be sent to a handset as its %s"):format(value, name), 0)
      end
      return value
    end)
  )
end

local function split(text, separator)
  local parts = {}
  for part in (text .. separator):gmatch("(.-)" .. separator:gsub("%p", "%%%0")) do
    parts[#parts + 1] = part:match("^%s*(.-)%s*$")
  end
  return parts
end

---@return string[]? lines of the last command's answer
---@return string? problem
local function execute(self, action, text)
  local lines = {}
  for _, command in ipairs(split(text, "&&")) do
    local problem
    if command ~= "" and command ~= "none" then
      lines, problem = self.driver:execute(command, action)
    end
    if problem then
      return nil, problem
    end
  end
  return lines
end

local function log_action(action)
  core.note(action, "handset", true)
end

local function by_operator(self, action)
  return not self.driver or (self.commands[action] or "operator") == "operator"
end

---Has the handset do something, after the orders that it already has.
---@param step Step
---@param action string a key of handset/commands.lua
---@param arguments table?
---@param may_refuse boolean? the handset is within its rights to answer with an error
function Handset:order(step, action, arguments, may_refuse)
  local label, manual = judge.at(step), by_operator(self, action)
  local text =
    fill_in(manual and commands.prompts[action] or self.commands[action], arguments or {})
  -- The order must not overtake a message that is still on its way.
  for link in pairs(self.links) do
    link:await_reaction(step)
  end
  if action:find("^dial") or NEED_A_CELL[action] then
    judge.await_handset()
  end
  log_action(action)
  local booting, asking = boot.note_order(action), spontaneous.note_order(action)
  local turn = self.orders_given
  self.orders_given, judge.orders.pending = turn + 1, judge.orders.pending + 1
  judge.stimulus = core.now()
  if self.driver then
    self.driver.unsolicited = {}
  end

  scheduler.spawn(function()
    scheduler.wait(function()
      return self.orders_done == turn
    end)
    local problem
    if manual then
      problem = operator.ask(text .. " Done?") ~= "yes" and "nobody confirmed: " .. text or nil
    else
      problem = select(2, execute(self, action, text))
    end
    if problem and not (may_refuse and problem:find("^the handset answered")) then
      judge.orders.failure = judge.orders.failure or { step = label, reason = problem }
    end
    booting()
    asking()
    self.orders_done, judge.orders.pending = turn + 1, judge.orders.pending - 1
  end)
end

---Runs a command now, and gives its answer.
---@param step Step
---@param action string
---@param arguments table?
---@return string? answer nil if the action is the operator's
function Handset:query(step, action, arguments)
  judge.settle()
  if by_operator(self, action) then
    return nil
  end
  local lines, problem = execute(self, action, fill_in(self.commands[action], arguments or {}))
  return lines and table.concat(lines, " ") or judge.inconclusive(step, problem)
end

---Records the model and firmware, as configured or as the handset gives them. It need not.
function Handset:identify()
  local function ask(key)
    local answers, configured = {}, core.config.handset[key] or ""
    if configured ~= "" or by_operator(self, "read_" .. key) then
      return configured
    end
    for _, command in ipairs(split(self.commands["read_" .. key], "&&")) do
      local lines = execute(self, "read_" .. key, command) or {}
      answers[#answers + 1] = lines[1] and table.concat(lines, " "):gsub("^%+CG%u+: *", "")
    end
    return table.concat(answers, " ")
  end
  core.handset_is(ask("model"), ask("firmware"))
end

---One look at an indication that is described as "COMMAND => TEXT || OTHER TEXT".
local function look(self, step, what, description)
  local command, texts = description:match("^(.-)=>(.*)$")
  if not command then
    judge.inconclusive(step, ("handset.commands.%s must read COMMAND => TEXT"):format(what))
  end
  local lines, problem = self.driver.unsolicited, nil
  if command:find("%S") then
    lines, problem = execute(self, what, command)
  end
  local answer = table.concat(lines or judge.inconclusive(step, problem), " ")
  for _, text in ipairs(split(texts, "||")) do
    if answer:find(text, 1, true) then
      return true, answer
    end
  end
  return false, answer
end

local function look_patiently(self, step, what, arguments, wanted)
  local description, deadline = fill_in(self.commands[what], arguments), core.now() + PATIENCE
  while true do
    local seen, answer = look(self, step, what, description)
    if seen == wanted or core.now() >= deadline then
      return seen, answer == "" and "no answer" or answer
    end
    scheduler.sleep(INTERVAL)
  end
end

---Checks an indication to the user. The sequence goes on either way.
---@param step Step
---@param what string "display", "ringing", "ringback", "key_tone" or "earpiece"
---@param arguments table?
---@param wanted boolean? false if it must not be there
---@return boolean passed
function Handset:observe(step, what, arguments, wanted)
  judge.await_handset()
  arguments, wanted = arguments or {}, wanted ~= false
  local indication =
    fill_in(assert(commands.indications[what], "there is no such indication"), arguments)
  local expected = wanted and indication or "not " .. indication
  local seen, answer
  log_action(what)
  -- A notice says that an indication began, and never that it has ended.
  if by_operator(self, what) or not wanted and self.commands[what]:find("^%s*=>") then
    local began = core.now()
    answer = operator.ask(("Is the handset %s?"):format(indication))
    judge.guard = judge.guard + core.now() - began
    seen, answer = answer == "yes", answer ~= "absent" and "the operator says " .. answer or nil
  else
    seen, answer = look_patiently(self, step, what, arguments, wanted)
  end
  return judge.check(step, answer ~= nil and seen == wanted, {
    subject = what,
    expected = expected,
    received = answer or "nobody looked",
    verdict = not answer and "inconc" or nil,
    reason = not answer and "nobody confirmed that the handset is " .. expected
      or ("the handset should be %s (%s)"):format(expected, answer),
  })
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

local function dialler(action, default_number)
  ---@param self Handset
  ---@param step Step
  ---@param options { number: string?, may_refuse: boolean? }? default: an arbitrary number
  ---@return string number
  return function(self, step, options)
    options = util.options(options, { "number", "may_refuse" })
    self.dialled = options.number or default_number or ("0%09d"):format(math.random(1e8, 1e9 - 1))
    self:order(step, action, { number = self.dialled }, options.may_refuse)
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
