-- A cell, whatever the radio technology. A technology extends it with `set` and its channels.
local boot = require "boot"
local core = require "core"
local events = require "events"
local judge = require "judge"
local message = require "message"
local spontaneous = require "spontaneous"
local util = require "util"

local SENDING_PATIENCE = 60

---Every key of a cell in the configuration is a setting, and can be read as a field.
---@class Cell
---@field t Tester
---@field index integer among all of the bench's cells
---@field rr table the access procedures of its technology
---@field name string
---@field on boolean
---@field band string
---@field level integer
---@field lac integer
---@field att boolean
---@field plmn string as "001-01"; may be set instead of `mcc` and `mnc`
---@field lai string as "001-01-7"; follows the rest
---@field system_information table<string, Fields> fields to override, by type: "3", "2ter"
---@field in_use table<table, boolean> its dedicated channels
---@field outbox Message[]
---@field set fun(self: Cell, changes: Fields) changes settings, and with them the broadcasts
---@field carriers fun(self: Cell): Fields the settings that say where it sends
---@field presumed fun(self: Cell): Fields the settings that a clause takes for granted
local Cell = {}
Cell.__index = Cell

---@type Fields settings that a case starts from, whatever the configuration says
Cell.IN_A_CASE = {}

local BROADCAST_CHANNELS = { BCCH = true, BCH = true }

---It starts switched off.
---@param class table
---@param t Tester
---@param index integer
---@param settings Fields the configuration's, and those of the class
---@return Cell
function Cell.new(class, t, index, settings)
  local cell = util.merge(settings, {
    t = t,
    index = index,
    on = false,
    plmn = "",
    lai = "",
    system_information = {},
    in_use = {},
    outbox = {},
  })
  events.cells[index] = function(event)
    local passed = message.from_event(event, cell)
    if event.type == "received" then
      boot.note_access()
      spontaneous.note_access(t, passed)
      table.insert(t.accesses, passed)
    elseif not BROADCAST_CHANNELS[passed.via] then
      table.insert(cell.outbox, passed)
    end
  end
  util.strict(cell, "a cell", class):set {}
  return cell
end

---For `set`.
---@param changes Fields
function Cell:take_settings(changes)
  local area = {}
  if changes.plmn then
    area.mcc, area.mnc = changes.plmn:match("^(%d%d%d)%-(%d%d%d?)$")
    assert(area.mcc, "a PLMN reads like 001-01")
  end
  for key, value in pairs(util.merge(area, changes)) do
    if type(self[key]) ~= type(value) or key == "lai" then
      error(("a cell's %s cannot be set to %s"):format(key, tostring(value)), 0)
    end
    self[key] = value
  end
  self.plmn = self.mcc .. "-" .. self.mnc
  self.lai = self.plmn .. "-" .. self.lac
end

---Logs where it has come on the air.
---@param carrier string such as "ARFCN 20"
function Cell:note_carrier(carrier)
  local text = ("cell %s is on %s (%s), in area %s"):format(self.name, carrier, self.band, self.lai)
  core.note(text, "cell", judge.phase ~= "network")
end

---For `cellproof ctl status`.
---@param technology string
---@param carrier integer
---@return Fields
function Cell:description(technology, carrier)
  local channels = 0
  for _ in pairs(self.in_use) do
    channels = channels + 1
  end
  return {
    name = self.name,
    technology = technology,
    band = self.band,
    carrier = carrier,
    lai = self.lai,
    level = self.level,
    channels = channels,
  }
end

---The number of the frame that is on the air.
---@return integer
function Cell:frame()
  return core.cell_status(self.index).frame
end

---Sends on a common channel, and returns once the message is on the air.
---@param step Step
---@param name string
---@param fields Fields
---@param options Fields as the technology's cell.h has them
---@return Message
function Cell:send_common(step, name, fields, options)
  local bytes = core.cell_send(self.index, name, fields, options)
  local index = judge.wait(step, function()
    for i, sent in ipairs(self.outbox) do
      if sent.bytes == bytes then
        return i
      end
    end
  end, SENDING_PATIENCE)
  if not index then
    judge.inconclusive(step, ("cell %s could not send %s"):format(self.name, name))
  end
  local sent = table.remove(self.outbox, index)
  judge.label(step, sent)
  judge.stimulus = sent.at
  return sent
end

return Cell
