-- A cell's system information (TS 44.018 9.1.31 to 9.1.43), from its settings.
local util = require "util"

local sysinfo = {}

local RETRANSMISSIONS = { 1, 2, 4, 7 }
local TX_INTEGERS = { 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 20, 25, 32, 50 }
local PADDING = "00101011"

---Rest octets from CSN.1: 0 and 1 are themselves, and L and H go by the padding (TS 24.007 B.1).
---@param bits string
---@return string hexadecimal
function sysinfo.rest_octets(bits)
  bits = bits:gsub(" ", "")
  bits = bits .. ("L"):rep(-#bits % 8)
  return (
    bits:gsub("........", function(octet)
      local binary = octet:gsub("()([LH])", function(place, letter)
        return (PADDING:sub(place, place) == "1") == (letter == "L") and "1" or "0"
      end)
      return ("%02x"):format(tonumber(binary, 2))
    end)
  )
end

local function is_primary(arfcn)
  return arfcn >= 1 and arfcn <= 124
end

---Type 2 lists the neighbours of a cell's own group, and type 2ter the rest.
---@param arfcn integer
---@return "primary"|"extended"|"850"|"high"
function sysinfo.band_group(arfcn)
  return is_primary(arfcn) and "primary"
    or arfcn >= 512 and arfcn <= 885 and "high"
    or arfcn >= 128 and arfcn <= 251 and "850"
    or "extended"
end

---The BA list: as configured, or else the beacons of the cells beside it, its own included.
---@param cell Cell
---@return integer[] own in the cell's band, for type 2
---@return integer[] others for type 2ter
local function neighbours(cell)
  local all = { table.unpack(cell.neighbours) }
  for _, other in ipairs(all[1] and {} or cell.t.cells) do
    all[#all + 1] = cell:can_list(other) and other.arfcn or nil
  end
  local own, others = {}, {}
  for _, arfcn in ipairs(all) do
    local is_own = sysinfo.band_group(arfcn) == sysinfo.band_group(cell.arfcn)
    table.insert(is_own and own or others, arfcn)
  end
  return own, others
end

local function rach_control(cell)
  local barred = cell.emergency_calls and 0 or 1 << 10
  for _, class in ipairs(cell.barred_classes) do
    barred = barred | 1 << class
  end
  return {
    max_retrans = assert(
      util.index_of(RETRANSMISSIONS, cell.max_retrans),
      "max_retrans is 1, 2, 4 or 7"
    ) - 1,
    tx_integer = assert(util.index_of(TX_INTEGERS, cell.tx_integer), "there is no such tx_integer")
      - 1,
    cell_barred = cell.barred,
    no_reestablishment = not cell.reestablishment,
    barred_classes = barred,
  }
end

local function level_of(high)
  return high and "H" or "L"
end

---@param cell Cell
---@return table<string, Fields> by the number of the type, such as "2ter"
function sysinfo.build(cell)
  local own, others = neighbours(cell)
  local rach = rach_control(cell)
  local selection = {
    lai = cell.lai,
    reselect_hysteresis = cell.reselect_hysteresis / 2,
    ms_txpwr_max_cch = cell.power_level,
    rxlev_access_min = math.min(cell.rxlev_access_min + 110, 63),
  }
  local options = {
    lai = cell.lai,
    cell_identity = cell.cell_identity,
    dtx = 2,
    radio_link_timeout = cell.radio_link_timeout / 4 - 1,
  }
  local control = {
    mscr = 1,
    att = cell.att,
    bs_ag_blks_res = cell.bs_ag_blks_res,
    ccch_conf = cell.timeslots[1] == "ccch+sdcch4",
    bs_pa_mfrms = cell.bs_pa_mfrms - 2,
    t3212 = cell.t3212 / 6,
  }
  -- How to read ARFCNs 512 to 810
  local band_indicator = level_of(cell.band == "pcs1900" or cell.band == "gsm850")
  local messages = {
    ["1"] = util.merge(rach, {
      cell_channels = cell.allocation,
      rest_octets = sysinfo.rest_octets("L" .. band_indicator),
    }),
    ["2"] = util.merge(rach, { neighbours = own, ncc_permitted = cell.ncc_permitted }),
    ["2ter"] = others[1] and { neighbours = others },
    ["3"] = util.merge(rach, selection, options, control),
    ["4"] = util.merge(rach, selection),
    ["5"] = { neighbours = own },
    ["5ter"] = others[1] and { neighbours = others },
    ["6"] = util.merge(options, {
      ncc_permitted = cell.ncc_permitted,
      rest_octets = sysinfo.rest_octets("LLL" .. band_indicator),
    }),
  }
  for number, fields in pairs(cell.system_information) do
    messages[number] = util.merge(messages[number], fields)
  end

  -- TS 44.018 10.5.2.34
  local bits = ("LL %s %s LLLL %s"):format(
    level_of(messages["2ter"]),
    level_of(cell.early_classmark),
    messages["21"] and "H0" or "L"
  )
  messages["3"] = util.merge({ rest_octets = sysinfo.rest_octets(bits) }, messages["3"])
  return messages
end

return sysinfo
