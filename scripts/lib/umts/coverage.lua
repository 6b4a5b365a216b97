-- Whether a handset can use the UMTS cells of a case, and what a cell tells it of the path.
local bench = require "bench"
local core = require "core"

local coverage = {}

-- In dBm of the CPICH, with room above the least that SIB 3 lets a handset camp on
local WEAKEST = -105
-- In dBm, over the width of a carrier
local THERMAL_NOISE = -108
-- In dB: how far the spreading lets a CPICH lie under the noise
local UNDER_NOISE = 5
-- What is taken for a real bench, in dB
local USUAL_PATH = { uplink_loss = 70, noise_figure = 8 }
-- In dB: how far the ramp of the preambles can be trusted to make up for a first one too weak
local RAMP = 6

---In dBm, the most that a cell lets a handset send
coverage.MAX_POWER = 21

local function path()
  return core.config.radios[1].type == "sim" and core.config.radios[1] or USUAL_PATH
end

local function noise()
  return THERMAL_NOISE + path().noise_figure
end

local function clamp(value, least, most)
  return math.max(least, math.min(math.floor(value + 0.5), most))
end

---What sets the power of the first preamble (TS 25.331 8.5.7), as near as SIB 5 and 7 can say it.
---@param level integer of the CPICH at the handset
---@return integer cpich_power
---@return integer interference
function coverage.open_loop(level)
  return clamp(level + path().uplink_loss, -10, 50), clamp(noise(), -110, -70)
end

local function require_cell(cell)
  local simulated = path() ~= USUAL_PATH
  local weakest = math.ceil(simulated and math.max(WEAKEST, noise() - UNDER_NOISE) or WEAKEST)
  if cell.level < weakest then
    bench.fall_short(
      ("cell %s would be too weak at %d dBm; raise umts_cells[0].level by %d dB%s"):format(
        cell.name,
        cell.level,
        weakest - cell.level,
        weakest > WEAKEST and ", or lower radios[0].noise_figure" or ""
      )
    )
  end
  local cpich_power, interference = coverage.open_loop(cell.level)
  local power = math.min(cpich_power - cell.level + interference + RAMP, coverage.MAX_POWER)
  if simulated and power - path().uplink_loss < noise() then
    local reason = "cell %s would not hear the handset; lower radios[0].uplink_loss or noise_figure"
    bench.fall_short(reason:format(cell.name))
  end
end

---The bench falls short unless the handset can use every cell of the case.
---@param t Tester
function coverage.require_cells(t)
  for _, cell in ipairs(t.cells) do
    require_cell(cell)
  end
end

return coverage
