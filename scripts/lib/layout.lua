-- The cells of a case: which of the bench's they are, and with what settings.
local Contents = require "contents"
local bench = require "bench"
local calibration = require "gsm.calibration"
local core = require "core"
local judge = require "judge"
local util = require "util"

local layout = {}

local NAMES = { "A", "B", "C", "D", "E", "F", "G", "H" }
local WEAKER_BY = 10

---The settings of each cell that a variant names, by its place on the bench.
---@param t Tester
---@param variant Variant
---@param section string of the configuration
---@return table<integer, Fields>
local function wanted_cells(t, variant, section)
  local wanted, count = {}, #core.config[section]
  for key, value in pairs(variant.cells or { "A" }) do
    local name = type(key) == "number" and value or key
    local index = util.index_of(NAMES, name)
      or error(("a cell is A to H, not '%s'"):format(name), 0)
    wanted[index] = type(key) == "number" and (wanted[index] or {}) or value
  end
  local places = util.sorted_keys(wanted)
  local last = places[#places] or 0
  if last > count then
    local reason = "the case needs cell %s, number %d under `%s`, but the bench has %d"
    judge.inconclusive("setup", reason:format(NAMES[last], last, section, count))
  end
  -- In a fixed order, since they may draw arbitrary values
  for _, index in ipairs(places) do
    wanted[index] = type(wanted[index]) == "function" and wanted[index](t) or wanted[index]
  end
  return wanted
end

---What a clause presumes where it is silent: default cells of one PLMN, within the handset's reach.
---@param cell Cell
---@param first Fields the bench's first cell
---@param serving boolean
---@return Fields
local function presumed(cell, first, serving)
  return util.merge(cell:presumed(), {
    plmn = first.mcc .. "-" .. first.mnc,
    level = serving and first.level or first.level - WEAKER_BY,
  })
end

---Cells are in different location areas, and the first is the strongest, unless the case says. A
---case that has a specification's default contents has its default cells too.
---@param t Tester
---@param variant Variant
---@return table<Cell, boolean> on whether each is to be on
function layout.create_cells(t, variant)
  local technology = variant.technology or "gsm"
  local section = technology == "gsm" and "cells" or "umts_cells"
  local Cell, first = require(technology .. ".cell"), core.config[section][1]
  local by_clause = Contents.of(variant) ~= Contents.lenient
  local wanted, on, areas = wanted_cells(t, variant, section), {}, {}
  for _, index in ipairs(util.sorted_keys(wanted)) do
    local name, cell = NAMES[index], Cell.new(index, t)
    local serving = name == variant.camped_on or not (variant.camped_on or t.cells[1])
    local lac = cell.lac
    while areas[lac] do
      lac = lac % 65533 + 1
    end
    areas[lac] = true
    local level = serving and first.level or math.min(cell.level, first.level - WEAKER_BY)
    local settings = util.merge(
      cell.IN_A_CASE,
      { lac = lac, level = level },
      by_clause and presumed(cell, first, serving) or nil,
      wanted[index]
    )
    settings.on = nil
    cell:set(settings)
    if technology == "gsm" and (t.cells[1] or wanted[index].level) then
      calibration.depend()
    end
    t[name], t.cells[#t.cells + 1], on[cell] = cell, cell, wanted[index].on ~= false
    t.cell = serving and cell or rawget(t, "cell")
  end
  if not rawget(t, "cell") then
    error("`camped_on` must name one of the case's cells", 0)
  end
  bench.tune(t.cells, first.level)
  for _, cell in ipairs(t.cells) do
    cell:set { on = false } -- which finds out whether a radio can carry it
  end
  if by_clause then
    require(technology .. ".coverage").require_cells(t)
  end
  bench.await_radio()
  return on
end

return layout
