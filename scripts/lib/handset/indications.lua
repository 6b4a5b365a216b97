-- Looking at what the handset shows or sounds, by command or through an operator.
local core = require "core"
local commands = require "handset.commands"
local judge = require "judge"
local notation = require "handset.notation"
local operator = require "handset.operator"
local scheduler = require "scheduler"

local indications = {}

-- How long an indication may take to appear, and how often to look
local PATIENCE, INTERVAL = 10, 0.25

---@class Sighting
---@field seen boolean?
---@field answer string? nil if nobody could look
---@field hindrance string? why not

---The command that the handset still has in hand, if looking would abort it.
local function obstacle(driver, text)
  for _, command in ipairs(driver.obstacle and notation.commands(text) or {}) do
    local held = driver:obstacle(command)
    if held then
      return held, command
    end
  end
end

---One look at an indication that is described as "COMMAND => TEXT || OTHER TEXT".
---@return Sighting
local function look(driver, step, what, description)
  local command, texts = description:match("^(.-)=>(.*)$")
  if description == "none" then
    local reason = "the clause demands this indication, but handset.commands.%s is none"
    judge.inconclusive(step, reason:format(what))
  elseif not command then
    judge.inconclusive(step, ("handset.commands.%s must read COMMAND => TEXT"):format(what))
  end
  local held, intruder = obstacle(driver, command)
  if held then
    local hindrance = "%s would abort %s, whose result the handset holds; "
      .. "set handset.commands.%s to an unsolicited result (=> TEXT) or to operator"
    return { hindrance = hindrance:format(intruder, held, what) }
  end
  local lines, problem = driver.unsolicited, nil
  if command:find("%S") then
    lines, problem = notation.execute(driver, what, command)
  end
  local answer = table.concat(lines or judge.inconclusive(step, problem), " ")
  local seen = false
  for _, text in ipairs(notation.split(texts, "||")) do
    seen = seen or answer:find(text, 1, true) ~= nil
  end
  return { seen = seen, answer = answer == "" and "no answer" or answer }
end

---@return Sighting
local function look_patiently(driver, step, what, description, wanted)
  local deadline = core.now() + PATIENCE
  while true do
    local sighting = look(driver, step, what, description)
    if sighting.seen == wanted or core.now() >= deadline then
      return sighting
    end
    scheduler.sleep(INTERVAL)
    judge.guard = judge.guard + INTERVAL
  end
end

---@return Sighting
local function ask_operator(indication)
  local answer = judge.off_the_clock(operator.ask, ("Is the handset %s?"):format(indication))
  return answer == "absent" and {}
    or { seen = answer == "yes", answer = "the operator says " .. answer }
end

---@param handset Handset
---@param step Step
---@param what string
---@param arguments table?
---@param wanted boolean
---@return boolean passed
function indications.check(handset, step, what, arguments, wanted)
  local indication =
    notation.fill_in(assert(commands.indications[what], "there is no such indication"), arguments)
  local expected = wanted and indication or "not " .. indication
  local sighting
  core.note(what, "handset", true)
  -- A notice says that an indication began, and never that it has ended.
  if handset:is_operators(what) or not wanted and handset.commands[what]:find("^%s*=>") then
    sighting = ask_operator(indication)
  else
    local description = notation.fill_in(handset.commands[what], arguments)
    sighting = look_patiently(handset.driver, step, what, description, wanted)
  end
  local answer, unconfirmed = sighting.answer, "nobody confirmed that the handset is " .. expected
  return judge.check(step, answer ~= nil and sighting.seen == wanted, {
    subject = what,
    expected = expected,
    received = answer or "nobody looked",
    verdict = not answer and "inconc" or nil,
    reason = answer and ("the handset should be %s (%s)"):format(expected, answer)
      or sighting.hindrance and ("%s: %s"):format(unconfirmed, sighting.hindrance)
      or unconfirmed,
  })
end

return indications
