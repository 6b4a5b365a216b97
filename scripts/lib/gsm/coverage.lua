-- Whether a handset can use the GSM cells of a case. Bands, carriers and the greatest level are the
-- user's to choose, so where they will not do, the case is `inconc` and names the key.
local bench = require "bench"
local core = require "core"
local sysinfo = require "gsm.sysinfo"

local coverage = {}

-- In dBm, with room above the reference sensitivity of any handset (TS 45.005 6.2)
local WEAKEST = -97
-- In dBm, over the width of a carrier
local THERMAL_NOISE = -120
-- In dB over the simulated radio's noise, for no message to be lost
local MARGIN, FADING_MARGIN = 15, 35

-- In km/h, the greatest at which TS 45.005 asks a receiver of any band to cope with each profile
local FASTEST = { tu = 50, ra = 130, ht = 100, eq = 50 }

local BAND_ITEMS = {
  primary = "TSPC_Type_GSM_P_Band",
  extended = "TSPC_Type_GSM_E_Band",
  gsm850 = "TSPC_Type_GSM_850_Band",
  dcs1800 = "TSPC_Type_DCS_Band",
  pcs1900 = "TSPC_Type_PCS_Band",
}

local function fall_short(reason, ...)
  bench.fall_short(reason:format(...))
end

---@return boolean
function coverage.has_fading()
  return core.config.radios[1].type == "sim" and core.config.radios[1].fading ~= "none"
end

---The least level at which the simulated radio carries every message, in either direction.
local function noise_limit()
  local radio = core.config.radios[1]
  return radio.type ~= "sim" and -math.huge
    or THERMAL_NOISE + radio.noise_figure + (coverage.has_fading() and FADING_MARGIN or MARGIN)
end

---The least level at which a cell is sure to be usable.
local function weakest()
  return math.ceil(math.max(WEAKEST, noise_limit()))
end

local function require_level(cell, level)
  local shortfall = weakest() - level
  if shortfall > 0 then
    fall_short(
      "cell %s would be too weak at %d dBm; raise cells[0].level by %d dB%s",
      cell.name,
      level,
      shortfall,
      noise_limit() > WEAKEST and ", or lower radios[0].noise_figure" or ""
    )
  end
end

---Weakens a cell that must stay usable: to `wanted`, or on a weak bench at least to `highest`.
---@param cell Cell
---@param wanted integer dBm
---@param highest integer
function coverage.turn_down(cell, wanted, highest)
  require_level(cell, highest)
  cell:set { level = math.max(wanted, weakest()) }
end

---TS 45.005 4.1.1, for a handset of the usual class
local function uplink_power(cell)
  if cell.band == "gsm900" or cell.band == "gsm850" then
    return math.max(5, math.min(43 - 2 * cell.power_level, 33))
  end
  return cell.power_level >= 29 and 30 or math.max(0, 30 - 2 * cell.power_level)
end

local function require_uplink(cell)
  local shortfall = noise_limit() - (uplink_power(cell) - core.config.radios[1].uplink_loss)
  if shortfall > 0 then
    local reason = "cell %s would not hear the handset; lower radios[0].uplink_loss by %d dB"
    fall_short(reason, cell.name, math.ceil(shortfall))
  end
end

local function require_velocity()
  local radio = core.config.radios[1]
  if coverage.has_fading() and radio.velocity > FASTEST[radio.fading] then
    local reason = "a handset need not cope with this fading; lower radios[0].velocity to %d"
    fall_short(reason, FASTEST[radio.fading])
  end
end

---@param pics table<string, boolean>
---@return boolean
function coverage.has_a_band(pics)
  for _, item in pairs(BAND_ITEMS) do
    if pics[item] then
      return true
    end
  end
  return false
end

local function require_band(cell, pics)
  local band = cell.band == "gsm900" and sysinfo.band_group(cell.arfcn) or cell.band
  if not (pics[BAND_ITEMS[band]] or band == "primary" and pics[BAND_ITEMS.extended]) then
    fall_short(
      "cell %s is on ARFCN %d in %s, but the PICS says %s: false; change cells[%d].%s",
      cell.name,
      cell.arfcn,
      cell.band,
      BAND_ITEMS[band],
      cell.index - 1,
      band == "extended" and pics[BAND_ITEMS.primary] and "arfcn" or "band"
    )
  end
end

---A handset reselects only the cells of its PLMN that its own cell lists.
local function require_listing(cell, other)
  if cell.plmn == other.plmn and not (cell:can_list(other) and other:can_list(cell)) then
    fall_short(
      "cells in %s and %s cannot list each other as neighbours; change cells[%d].band",
      cell.band,
      other.band,
      other.index - 1
    )
  end
end

---The bench falls short unless the handset can use every cell of the case.
---@param t Tester
function coverage.require_cells(t)
  require_velocity()
  for i, cell in ipairs(t.cells) do
    require_band(cell, t.pics)
    require_level(cell, cell.level)
    require_uplink(cell)
    for j = 1, i - 1 do
      require_listing(t.cells[j], cell)
    end
  end
end

---Likewise unless cells A and B are in one band, of which E-GSM's extension counts as another.
---@param t Tester
function coverage.require_one_band(t)
  if t.A.band ~= t.B.band then
    fall_short("the case needs cells A and B in one band; set cells[1].band to %s", t.A.band)
  elseif sysinfo.band_group(t.A.arfcn) ~= sysinfo.band_group(t.B.arfcn) then
    fall_short("the case needs both cells within ARFCN 1 to 124, or neither; change cells[1].arfcn")
  end
end

return coverage
