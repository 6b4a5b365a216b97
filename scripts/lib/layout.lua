-- The cells of a case: which of the bench's they are, and with what settings.
local core = require "core"
local judge = require "judge"
local util = require "util"

local layout = {}

local NAMES = { "A", "B", "C", "D", "E", "F", "G", "H" }
local WEAKER_BY = 10

---The settings of each cell that a variant names, by its place on the bench.
---@param t Tester
---@param variant Variant
---@return table<integer, Fields>
local function wanted_cells(t, variant)
  local wanted = {}
  for key, value in pairs(variant.cells or { "A" }) do
    local name = type(key) == "number" and value or key
    local index = util.index_of(NAMES, name)
      or error(("a cell is A to H, not '%s'"):format(name), 0)
    wanted[index] = type(key) == "number" and (wanted[index] or {}) or value
  end
  -- In a fixed order, since they may draw arbitrary values
  for _, index in ipairs(util.sorted_keys(wanted)) do
    wanted[index] = type(wanted[index]) == "function" and wanted[index](t) or wanted[index]
  end
  return wanted
end

---Cells are in different location areas, and the first is the strongest, unless the case says.
---@param t Tester
---@param variant Variant
---@return table<Cell, boolean> on whether each is to be on
function layout.create_cells(t, variant)
  local wanted, on, areas = wanted_cells(t, variant), {}, {}
  local technology = variant.technology or "gsm"
  local Cell, key = require(technology .. ".cell"), technology == "gsm" and "cells" or "umts_cells"
  local configured = core.config[key]
  local strongest = configured[1].level
  for index, name in ipairs(NAMES) do
    if wanted[index] and not configured[index] then
      judge.inconclusive(
        "setup",
        ("the case needs cell %s, number %d under `%s`, but the bench has %d"):format(
          name,
          index,
          key,
          #configured
        )
      )
    elseif wanted[index] then
      local cell = Cell.new(index, t)
      local serving = name == variant.camped_on or not (variant.camped_on or t.cells[1])
      local lac = cell.lac
      while areas[lac] do
        lac = lac % 65533 + 1
      end
      areas[lac] = true
      local level = serving and strongest or math.min(cell.level, strongest - WEAKER_BY)
      cell:set(
        util.merge(cell.IN_A_CASE, { lac = lac, level = level }, wanted[index], { on = false })
      )
      t[name], t.cells[#t.cells + 1], on[cell] = cell, cell, wanted[index].on ~= false
      t.cell = serving and cell or rawget(t, "cell")
    end
  end
  if not rawget(t, "cell") then
    error("`camped_on` must name one of the case's cells", 0)
  end
  return on
end

return layout
