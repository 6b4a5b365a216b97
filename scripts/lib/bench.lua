-- What a real radio brings with it: limits to what it can and may send, and faults.
local core = require "core"
local events = require "events"
local judge = require "judge"
local scheduler = require "scheduler"
local util = require "util"

local bench = {}

local TEST_PLMN = "001-01"
-- To open a radio, and for its reference to lock
local RECOVERY_TIME = 40
-- The radio notices and reports a fault within this time.
local REPORT_TIME = 0.5

---@type boolean whether the air is real, so that anyone may be on it and samples may be lost
bench.is_real = core.config.radios[1].type == "uhd"

---@type string? why the radios could not be tuned for the variant's cells
local obstacle

---Ends the variant as `inconc`, or the network with an error.
---@param reason string
function bench.fall_short(reason)
  if judge.phase == "network" then
    error(reason, 0)
  end
  judge.inconclusive(judge.phase == "body" and judge.step or "setup", reason)
end

---The bench falls short unless a radio can send that carrier at the cell's level.
---@param cell Cell
---@param carrier Fields as the cell's settings name it
---@param name string such as "ARFCN 20"
function bench.require_carrier(cell, carrier, name)
  local settings = util.merge({ band = cell.band, level = cell.level }, carrier)
  local problem = bench.is_real and core.cell_check(cell.index, settings)
  if problem then
    local reason = ("cell %s needs %s in %s, but %s"):format(cell.name, name, cell.band, problem)
    bench.fall_short(table.concat({ reason, obstacle }, "; "))
  end
end

local function is_own_plmn(plmn)
  for _, cells in ipairs { core.config.cells, core.config.umts_cells } do
    for _, cell in ipairs(cells) do
      if plmn == cell.mcc .. "-" .. cell.mnc then
        return true
      end
    end
  end
  return plmn == TEST_PLMN
end

---Likewise unless the cell may broadcast its PLMN.
---@param cell Cell
function bench.require_plmn(cell)
  for _, radio in ipairs(bench.is_real and core.config.radios or {}) do
    if radio.environment == "licensed" and not is_own_plmn(cell.plmn) then
      local rule = "cell %s would broadcast PLMN %s, which needs environment conducted or shielded"
      bench.fall_short(rule:format(cell.name, cell.plmn))
    end
  end
end

function bench.ignore_faults()
  events.ports.radio = nil
end

---Sets the radios for those cells, of which none is on the air. What they cannot hold comes out
---when a cell asks for it.
---@param cells Cell[]
---@param least_level integer dBm, to which any of them may be raised
function bench.tune(cells, least_level)
  local needs = {}
  for i, cell in ipairs(cells) do
    needs[i] = util.merge(cell:carriers(), { level = math.max(cell.level, least_level) })
  end
  obstacle = core.tune(needs)
end

---Gives the radio time to start or to recover, and from then on heeds its faults.
function bench.await_radio()
  local deadline = core.now() + RECOVERY_TIME
  bench.ignore_faults()
  while core.cell_status(1).trouble do
    if core.now() > deadline then
      judge.inconclusive("setup", core.cell_status(1).trouble)
    end
    scheduler.sleep(REPORT_TIME)
  end
  bench.await_reports()
  events.ports.radio = judge.disturb
end

---Waits for word of any fault that has already happened.
function bench.await_reports()
  if bench.is_real then
    scheduler.sleep(REPORT_TIME)
  end
end

return bench
