-- Writing a case's files to the SIM, through the handset or an operator, and putting them back.
local access = require "card.access"
local core = require "core"
local judge = require "judge"
local operator = require "handset.operator"
local files = require "card.files"
local scheduler = require "scheduler"
local util = require "util"

local card = {}

local SELECTORS = { "plmnsel", "plmnwact", "oplmnwact" }
local RESTORE_ATTEMPTS, RESTORE_INTERVAL = 3, 2
local ALTERED = "THE CARD IS LEFT ALTERED: "

local function refuse(step, action, name, answer)
  local reason = ("the card refused %s of EF %s: %s"):format(action, name:upper(), answer.text)
  judge.inconclusive(step, reason)
end

---The case cannot be a silent pass, and one that has failed must say this too.
local function report_altered(reason)
  reason = ALTERED .. reason
  core.note(reason, "card")
  judge.conclude("inconc", "postamble", reason)
end

local changes = 0

---Has the postamble undo a change. A case that is cut short has none, so its verdict must tell.
---@param t Tester
---@param undo function
local function defer_undoing(t, undo)
  changes = changes + 1
  core.loose_end(ALTERED .. "its files were not put back; see the events of kind 'card'")
  t:defer(function()
    undo()
    changes = changes - 1
    if changes == 0 then
      core.loose_end()
    end
  end)
end

local function ask_operator(t, step, name, value)
  local shown = type(value) == "table" and "[" .. table.concat(value, ", ") .. "]" or value
  local text = ("Set the card's EF %s to %s."):format(name:upper(), shown)
  if operator.ask(text .. " Done?") ~= "yes" then
    judge.inconclusive(step, "nobody confirmed: " .. text)
  end
  defer_undoing(t, function()
    local request = ("Put the card's EF %s back as it was. Done?"):format(name:upper())
    if operator.ask(request) ~= "yes" then
      report_altered(("nobody confirmed that EF %s was put back"):format(name:upper()))
    end
  end)
end

---@param handset Handset
---@param part CardPart
---@param old string
local function put_back(handset, part, old)
  local answer
  for attempt = 1, RESTORE_ATTEMPTS do
    if attempt > 1 then
      scheduler.sleep(RESTORE_INTERVAL)
      handset:try("switch_on")
    end
    answer = access.update(handset, part, old)
    -- A card that refuses may have refused the case's contents too.
    if answer.data or access.read(handset, part).data == old then
      core.note(access.describe(part) .. " is put back", "card", true)
      return
    end
  end
  local reason = "%s could not be put back (%s); its old contents are in the events of kind 'card'"
  report_altered(reason:format(access.describe(part), answer.text))
end

local function replace(t, step, name, record, value)
  local parts, old = access.parts(t.handset, name, record), {}
  for index, part in ipairs(parts) do
    local answer = access.read(t.handset, part)
    old[index] = answer.data or refuse(step, "read_card", name, answer)
  end
  local whole = table.concat(old)
  local new = files[name].encode(value, whole)
  if #new > #whole then
    judge.inconclusive(step, ("the card's EF %s is too small for this case"):format(name:upper()))
  end
  new = new .. ("f"):rep(#whole - #new)

  for index, part in ipairs(parts) do
    core.note(("%s held %s"):format(access.describe(part), old[index]), "card", true)
  end
  core.note(("EF %s is written"):format(name:upper()), "card", true)
  for index, part in ipairs(parts) do
    defer_undoing(t, function()
      put_back(t.handset, part, old[index])
    end)
    local answer = access.update(t.handset, part, new:sub(1, #old[index]))
    new = answer.data and new:sub(#old[index] + 1) or refuse(step, "write_card", name, answer)
  end
end

local function write_file(t, step, name, value)
  local file = files[name]
  for record, part in ipairs(file.records and value or { value }) do
    replace(t, step, name, file.records and record, part)
  end
end

---A USIM has no EF PLMNsel, and an old SIM has nothing else.
local function write_selectors(t, step, plmns)
  local found = false
  for _, name in ipairs(SELECTORS) do
    if not access.is_not_found(access.read(t.handset, { name = name, length = 1 })) then
      found = true
      write_file(t, step, name, plmns)
    end
  end
  if not found then
    judge.inconclusive(step, "the card has no PLMN selector")
  end
end

---The postamble puts the old contents back. A handset reads its card when it is switched on.
---@param t Tester
---@param step Step
---@param contents CardFiles
function card.write(t, step, contents)
  local by_hand = t.handset:is_operators("read_card") or t.handset:is_operators("write_card")
  -- Many modems reach their card only while they are on.
  if next(contents) and not by_hand then
    t.handset:activate(step)
    judge.settle()
  end
  for _, name in ipairs(util.sorted_keys(contents)) do
    if name ~= "selectors" and not files[name] then
      local known = table.concat(util.sorted_keys(files), ", ")
      error(("a card has %s and selectors, not '%s'"):format(known, name), 0)
    elseif by_hand then
      ask_operator(t, step, files[name] and name or table.concat(SELECTORS, "/"), contents[name])
    elseif name == "selectors" then
      write_selectors(t, step, contents.selectors)
    else
      write_file(t, step, name, contents[name])
    end
  end
  t.sim.imsi = contents.imsi or t.sim.imsi
  core.admit(t.sim.imsi)
end

return card
