-- The networks, bands and card that TS 51.010-1 26.7.4.5.5 sets out for its cases.
local selection = require "selection"
local util = require "util"

local multiband = {}

-- Table 26.7.4.5.5-1: each PLMN, its band, and the band for a handset that lacks it
local NETWORKS = {
  { plmn = "311-011", level = -60, "pcs1900", "gsm850" },
  { plmn = "312-111", level = -60, "pcs1900", "gsm850" },
  { plmn = "313-211", level = -50, "gsm850", "pcs1900" },
  { plmn = "314-31", level = -50, "dcs1800", "gsm900" },
  { plmn = "315-41", level = -50, "gsm900", "dcs1800" },
}

---Table 26.7.4.5.5-2, for `card`. Naming EF FPLMN has it put back after a reject.
---@type CardFiles
multiband.CARD = {
  imsi = "311011123456063",
  mnc_length = 3,
  hpplmn = 1,
  selectors = { NETWORKS[5].plmn, NETWORKS[4].plmn, NETWORKS[3].plmn, NETWORKS[2].plmn },
  fplmn = {},
}

---The search period and its tolerance. It serves too where a clause sets no time for a
---registration, since a handset may leave that to its next periodic search.
multiband.T_MAX = minutes(6) * 1.1

local function bands_of(pics)
  return {
    gsm900 = pics.TSPC_Type_GSM_P_Band or pics.TSPC_Type_GSM_E_Band,
    dcs1800 = pics.TSPC_Type_DCS_Band,
    gsm850 = pics.TSPC_Type_GSM_850_Band,
    pcs1900 = pics.TSPC_Type_PCS_Band,
  }
end

---For `applies`.
---@param pics table<string, boolean>
---@return boolean, string
function multiband.applies(pics)
  local has = bands_of(pics)
  return (has.gsm900 or has.dcs1800) and (has.gsm850 or has.pcs1900),
    "it needs GSM 900 or DCS 1800, and GSM 850 or PCS 1900"
end

---For `cells`: the settings of the clause's cell of that number, not yet on the air.
---@param number 1|2|3|4|5
---@return fun(t: Tester): Fields
function multiband.cell(number)
  local network = NETWORKS[number]
  return function(t)
    return {
      plmn = network.plmn,
      band = bands_of(t.pics)[network[1]] and network[1] or network[2],
      level = network.level,
      lac = math.random(2, 0x7fff),
      on = false,
      att = false,
      t3212 = 0,
    }
  end
end

---Puts cells on the air. The note on the LAC is read as keeping the card's location area apart
---from theirs, which is what makes the handset register on the PLMN where it is already updated.
---@param ... Cell
function multiband.activate(...)
  for _, cell in ipairs { ... } do
    cell:set { on = true, lac = math.random(0x8000, 0xfffd) }
  end
end

---The handset registers, and shows the PLMN.
---@param t Tester
---@param step Step
---@param cell Cell|Cell[] or any of these
---@param options UpdateOptions? by default, within `T_MAX` as a precaution
---@return Cell cell where it registered
---@return Message accept
function multiband.register(t, step, cell, options)
  options = util.merge({ within = multiband.T_MAX, precaution = not options }, options)
  local chosen, accept = selection.update(t, step, cell, options)
  t.handset:observe(step, "registered", { code = chosen.mcc .. chosen.mnc })
  return chosen, accept
end

return multiband
