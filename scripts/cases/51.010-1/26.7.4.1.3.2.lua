local accepted = require "mm.accepted"
local core = require "core"
local coverage = require "gsm.coverage"

-- Carriers in another band, for cells A and B. The clause has none for PCS 1900, which is given
-- those for DCS 1800.
local NEIGHBOURS = {
  gsm900 = { { 520, 870 }, { 590, 810 } },
  gsm850 = { { 520, 800 }, { 590, 780 } },
  dcs1800 = { { 43, 85 }, { 44, 86 } },
  pcs1900 = { { 43, 85 }, { 44, 86 } },
}

-- A cell that has a type 2ter says so in its type 3.
local function cell_with_2ter(index, pseudo_length)
  return function()
    local type_2ter = {
      l2_pseudo_length = pseudo_length,
      neighbours = NEIGHBOURS[core.config.cells[index].band][index],
      neighbours_format = "range512",
      neighbours_multiband_reporting = 0,
      neighbours_ba_ind = 0,
    }
    return { att = true, t3212 = 6, system_information = { ["2ter"] = type_2ter } }
  end
end

-- Purpose 2 names single-band handsets, but the sequence holds for any.
return case {
  id = "51.010-1/26.7.4.1.3.2",
  title = "Location Updating/accepted/test2",
  cells = { A = cell_with_2ter(1, 18), B = cell_with_2ter(2, 0) },
  mobile = "idle_updated",
  -- Type 2ter is taken, so each cell must list the other in its type 2.
  preamble = coverage.require_one_band,
  purposes = accepted.purposes {
    "SYSTEM INFORMATION TYPE 2ter does not upset it, whatever its pseudo length",
    fault = "stumbles-over-si-2ter",
    step = 2,
  },
  max_duration = minutes(4),

  accepted.sequence,
}
