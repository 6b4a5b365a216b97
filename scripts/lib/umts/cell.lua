-- A UMTS cell: its settings and system information, its common channels, and its free codes.
local Cell = require "cell"
local bench = require "bench"
local contents = require "umts.contents"
local core = require "core"
local judge = require "judge"
local util = require "util"

---@class UmtsCell: Cell
---@field uarfcn integer
---@field scrambling_code integer
---@field packet boolean whether it has a PS domain
---@field ims_emergency boolean whether it offers IMS emergency calls in limited service
---@field rac integer
---@field network_mode 1|2
---@field time_offset integer in chips
---@field broadcast { octets: string, changes: integer, began: number, period: number }
local UmtsCell = setmetatable({}, Cell)

---Unless a case asks for it, there is no PS domain for a handset to attach to in mid-sequence.
UmtsCell.IN_A_CASE = { packet = false }

-- So that cells on one carrier do not send their SCH at the same time
local STAGGER = 768
-- Of spreading factor 32. The common and control channels have those below, and HS-PDSCH the rest.
local FIRST_CODE, LAST_CODE = 2, 27
local FRAME = 0.01

---@param place integer under `umts_cells` in the configuration
---@param t Tester
---@return UmtsCell
function UmtsCell.new(place, t)
  local settings = util.merge(core.config.umts_cells[place], {
    rr = require "umts.rrc",
    ims_emergency = false,
    time_offset = (place - 1) * STAGGER,
    broadcast = { octets = "", changes = 0, began = 0, period = 0 },
  })
  return Cell.new(UmtsCell, t, #core.config.cells + place, settings) --[[@as UmtsCell]]
end

---What the clauses presume of a cell, whatever the configuration says.
---@return Fields
function UmtsCell.presumed(_)
  return { att = true, t3212 = 0, barred = false }
end

---@return Fields
function UmtsCell:carriers()
  return { uarfcn = self.uarfcn }
end

local function require_radio(self)
  if core.config.radios[1].type == "trx" then
    bench.fall_short("a trx radio carries GSM alone, and cell " .. self.name .. " is UMTS")
  end
  bench.require_plmn(self)
  bench.require_carrier(self, { uarfcn = self.uarfcn }, "UARFCN " .. self.uarfcn)
end

---A change in a cell that is on the air takes new value tags, and handsets must be told of it.
local function send_broadcast(self, was_on)
  local status, state = core.cell_status(self.index), self.broadcast
  local settings = util.merge(self, status)
  local blocks, octets = contents.blocks(settings), {}
  for i, number in ipairs(util.sorted_keys(blocks)) do
    blocks[number] = util.merge(blocks[number], self.system_information[tostring(number)])
    octets[i] = core.encode("SYSTEM INFORMATION BLOCK TYPE " .. number, "dl", blocks[number])
  end
  local all = table.concat(octets, " ") .. self.plmn
  if was_on and all == state.octets then
    return
  end
  state.changes = state.changes + (all ~= state.octets and 1 or 0)
  state.octets, state.began = all, core.now()

  local messages = contents.system_information(settings, state.changes, blocks)
  for _, block in ipairs(messages) do
    core.cell_send(self.index, block.name, block.fields)
  end
  local mib = messages[#messages].fields
  state.period = mib.blocks[1].period:match("%d+") * FRAME
  if was_on and self.t.sim then
    core.cell_send(self.index, "PAGING TYPE 1", { mib_tag = mib.tag }, { imsi = self.t.sim.imsi })
  end
end

---@param changes Fields
function UmtsCell:set(changes)
  local was_on = self.on
  self:take_settings(changes)
  if changes.on ~= nil or self.on then
    require_radio(self)
  end
  if self.on and (changes.on or changes.uarfcn) then
    self:note_carrier("UARFCN " .. self.uarfcn)
  end
  core.cell_configure(self.index, {
    on = self.on,
    uarfcn = self.uarfcn,
    scrambling_code = self.scrambling_code,
    level = self.level,
    time_offset = self.time_offset,
  })
  if self.on then
    send_broadcast(self, was_on)
  end
end

---@return string as "001-01-7-5"
function UmtsCell:rai()
  return self.lai .. "-" .. self.rac
end

---@return Fields
function UmtsCell:describe()
  return self:description("umts", self.uarfcn)
end

---Waits until every block of the system information has been sent as it now stands.
---@param step Step
function UmtsCell:await_broadcast(step)
  judge.wait(step, function() end, self.broadcast.began + self.broadcast.period - core.now())
end

---Sends on the CCCH or the PCCH, and returns once the message is on the air.
---@param step Step
---@param name string
---@param fields Fields
---@param imsi string? to use that subscriber's paging occasion
---@return Message
function UmtsCell:send(step, name, fields, imsi)
  return self:send_common(step, name, fields, { imsi = imsi })
end

---An arbitrary channelisation code of spreading factor 32 that no DPCH has.
---@return integer?
function UmtsCell:find_free()
  local taken, free = {}, {}
  for channel in pairs(self.in_use) do
    taken[channel.code] = true
  end
  for code = FIRST_CODE, LAST_CODE do
    free[#free + 1] = not taken[code] and code or nil
  end
  return free[1] and util.choose(free)
end

return UmtsCell
