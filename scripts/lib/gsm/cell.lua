-- A GSM cell: its settings and broadcasts, its common channels, and its free dedicated ones.
local Cell = require "cell"
local bench = require "bench"
local calibration = require "gsm.calibration"
local core = require "core"
local judge = require "judge"
local sysinfo = require "gsm.sysinfo"
local util = require "util"

-- Beacons for a cell that a case moves to another band, by its place on the bench
local DEFAULT_ARFCNS = {
  gsm900 = { 20, 40, 30, 10, 80, 90, 100, 110 },
  gsm850 = { 147, 167, 157, 137, 207, 217, 227, 237 },
  dcs1800 = { 590, 610, 600, 580, 700, 780, 810, 870 },
  pcs1900 = { 650, 670, 660, 640, 700, 720, 740, 760 },
}

---@class GsmCell: Cell
---@field arfcn integer
---@field bsic integer
---@field time_offset integer in quarter symbols
---@field timeslots string[]
---@field allocation integer[]
---@field neighbours integer[]
local GsmCell = setmetatable({}, Cell)

-- Of the default system information (TS 51.010-1 26.7.0), what has a bearing on the sequences
local DEFAULT_BROADCAST = {
  att = true,
  t3212 = 0,
  barred = false,
  barred_classes = {},
  emergency_calls = true,
  reestablishment = false,
  max_retrans = 1,
  tx_integer = 5,
  radio_link_timeout = 8,
  reselect_hysteresis = 12,
  ncc_permitted = 0xff,
  neighbours = {},
}
-- With several of each rate, since an assignment or a handover moves to another timeslot
local DEFAULT_TIMESLOTS = { "sdcch8", "tch/f", "tch/f", "tch/f", "tch/f", "tch/h", "tch/h" }
local LEAST_TIMESLOTS = { ["sdcch8"] = 1, ["tch/f"] = 3, ["tch/h"] = 2 }
-- The most that leaves a combined CCCH a block for paging
local COMBINED_AG_BLOCKS = 2

---@param index integer its place under `cells` in the configuration
---@param t Tester
---@return GsmCell
function GsmCell.new(index, t)
  local settings = util.merge(core.config.cells[index], { rr = require "gsm.rr", time_offset = 0 })
  return Cell.new(GsmCell, t, index, settings) --[[@as GsmCell]]
end

local function has_every_channel(timeslots)
  local missing = util.merge(LEAST_TIMESLOTS)
  for _, use in ipairs(timeslots) do
    missing[use] = (missing[use] or 0) > 1 and missing[use] - 1 or nil
  end
  return not next(missing)
end

---What the clauses presume of a cell, whatever the configuration says.
---@return Fields
function GsmCell:presumed()
  local timeslots = has_every_channel(self.timeslots) and self.timeslots
    or { self.timeslots[1], table.unpack(DEFAULT_TIMESLOTS) }
  -- On a weak bench, so that C1 stays well above zero in a cell that has been turned down
  local access_min = core.config.cells[1].level < -60 and -110 or -100
  return util.merge(DEFAULT_BROADCAST, { timeslots = timeslots, rxlev_access_min = access_min })
end

---@return Fields
function GsmCell:carriers()
  return { band = self.band, arfcn = self.arfcn, allocation = self.allocation }
end

---The bench falls short unless a radio can carry these.
---@param arfcns integer[]
function GsmCell:require_carriers(arfcns)
  for _, arfcn in ipairs(arfcns) do
    bench.require_carrier(self, { arfcn = arfcn }, "ARFCN " .. arfcn)
  end
end

---The cell's usual beacon in that band, or the next that no other cell has.
local function free_beacon(cell, band)
  local beacons, taken = assert(DEFAULT_ARFCNS[band], "there is no such band"), {}
  for _, cells in ipairs { core.config.cells, cell.t.cells } do
    for _, other in ipairs(cells) do
      taken[other.arfcn] = taken[other.arfcn] or other.band == band
    end
  end
  for offset = 0, #beacons - 1 do
    local arfcn = beacons[(cell.index - 1 + offset) % #beacons + 1]
    if not taken[arfcn] then
      return arfcn
    end
  end
  return beacons[cell.index]
end

---What other settings imply, where the case has not said.
local function implied(cell, changes)
  local settings = {}
  if changes.band and changes.band ~= cell.band then
    settings.arfcn = free_beacon(cell, changes.band)
    settings.power_level = changes.band:find("^gsm") and 19 or 15
    settings.neighbours = {}
  end
  local arfcn = changes.arfcn or settings.arfcn
  if arfcn and arfcn ~= cell.arfcn then
    settings.allocation = { arfcn }
  end
  if changes.timeslots and changes.timeslots[1] == "ccch+sdcch4" then
    settings.bs_ag_blks_res = math.min(cell.bs_ag_blks_res, COMBINED_AG_BLOCKS)
  end
  return settings
end

---@param changes Fields
function GsmCell:set(changes)
  if changes.level and judge.is_in_sequence() then
    calibration.depend()
  end
  self:take_settings(util.merge(implied(self, changes), changes))
  if self.time_offset ~= 0 and core.config.radios[1].type == "trx" then
    judge.inconclusive("setup", "the cells of a trx radio cannot have time bases of their own")
  end
  if changes.on ~= nil or self.on then
    bench.require_plmn(self)
    self:require_carriers { self.arfcn, table.unpack(self.allocation) }
  end
  if self.on and (changes.on or changes.band or changes.arfcn) then
    self:note_carrier("ARFCN " .. self.arfcn)
  end

  core.cell_configure(self.index, {
    on = self.on,
    band = self.band,
    arfcn = self.arfcn,
    bsic = self.bsic,
    level = self.level,
    combined = self.timeslots[1] == "ccch+sdcch4",
    bs_ag_blks_res = self.bs_ag_blks_res,
    bs_pa_mfrms = self.bs_pa_mfrms,
    radio_link_timeout = self.radio_link_timeout,
    time_offset = self.time_offset,
  })
  local broadcasts = self.on and sysinfo.build(self) or {}
  for _, number in ipairs(util.sorted_keys(broadcasts)) do
    core.cell_send(self.index, "SYSTEM INFORMATION TYPE " .. number, broadcasts[number])
  end
end

---Whether its BA list can hold the other's beacon. DCS 1800 and PCS 1900 share their ARFCNs, and
---the band indicator lets a cell mean only one of them (TS 45.005 clause 2).
---@param other Cell
---@return boolean
function GsmCell:can_list(other)
  local american = self.band == "pcs1900" or self.band == "gsm850"
  return DEFAULT_ARFCNS[other.band] ~= nil and other.band ~= (american and "dcs1800" or "pcs1900")
end

---@return Fields
function GsmCell:describe()
  return self:description("gsm", self.arfcn)
end

---Waits until every message of the broadcast has been sent as it now stands.
---@param step Step
function GsmCell:await_broadcast(step)
  while core.cell_status(self.index).pending > 0 do
    judge.wait(step, function() end, 0.25)
  end
end

---Sends on the CCCH, and returns once the message is on the air.
---@param step Step
---@param name string
---@param fields Fields
---@param imsi string? to use that subscriber's paging block
---@return Message
function GsmCell:send(step, name, fields, imsi)
  return self:send_common(step, name, fields, { imsi_mod_1000 = imsi and tonumber(imsi:sub(-3)) })
end

local USES = {
  ["ccch+sdcch4"] = { type = "sdcch4", family = "sdcch", subchannels = 4 },
  ["sdcch8"] = { type = "sdcch8", family = "sdcch", subchannels = 8 },
  ["tch/f"] = { type = "tch_f", subchannels = 1 },
  ["tch/h"] = { type = "tch_h", subchannels = 2 },
}

---@class Place
---@field type "sdcch4"|"sdcch8"|"tch_f"|"tch_h"
---@field timeslot integer
---@field subchannel integer

---An arbitrary free channel of that type, or of either type of "sdcch".
---@param kind string
---@param avoided_timeslot integer?
---@return Place?
function GsmCell:find_free(kind, avoided_timeslot)
  local taken, free = {}, {}
  for channel in pairs(self.in_use) do
    taken[8 * channel.timeslot + channel.subchannel] = true
  end
  for number, name in ipairs(self.timeslots) do
    local use, timeslot = USES[name], number - 1
    local fits = use and (use.type == kind or use.family == kind) and timeslot ~= avoided_timeslot
    for subchannel = 0, fits and use.subchannels - 1 or -1 do
      if not taken[8 * timeslot + subchannel] then
        free[#free + 1] = { type = use.type, timeslot = timeslot, subchannel = subchannel }
      end
    end
  end
  return free[1] and util.choose(free)
end

return GsmCell
