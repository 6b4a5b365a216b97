-- Whether a real radio's downlink is as strong as its cells' levels say, by the handset's RXLEV.
local bench = require "bench"
local core = require "core"
local judge = require "judge"

local calibration = {}

-- TS 45.008 8.1.4: what RXLEV 0 stands for, in dBm; and the RXLEV of anything above -48 dBm
local ZERO, SATURATED = -110, 63
-- TS 45.008 8.1.2: a handset is right within 4 dB up to this RXLEV, and within 6 dB above it.
local BEST_RANGE = 40
calibration.HANDSET_ERROR = 4
local FAR = 8
-- In dBm. Below it, any case may suffer.
local WEAKEST = -97
local TURN_DOWN, MOST_TURNS = 20, 3
-- Three reporting periods, after which a report owes nothing to an earlier level
local SETTLING_TIME = 1.5
local REPORT_PATIENCE = 4

---@type table<string, { text: string, faint: boolean }> by band, where the last reading was far off
local findings = {}
---@type table<string, boolean> by band
local measured = {}
local depends = false

---@param cell Cell
---@param offset integer dB by which the handset finds it stronger than it should be
---@return string
function calibration.advice(cell, offset)
  local place = 1
  for i = #core.config.radios, 1, -1 do
    place = core.config.radios[i].band == cell.band and i or place
  end
  local radio = core.config.radios[place]
  local text = "by the handset's RXLEV, cell %s is %d dB %s than its level; set "
    .. "radios[%d].downlink_loss: %g (or, if you have set downlink_full_scale, make that %g)"
  return text:format(
    cell.name,
    math.abs(offset),
    offset < 0 and "weaker" or "stronger",
    place - 1,
    radio.downlink_loss - offset,
    radio.downlink_full_scale + offset
  )
end

---@param cell Cell
---@param rxlev integer
---@return integer offset
local function take_reading(cell, rxlev)
  local offset = ZERO + rxlev - cell.level
  if math.abs(offset) > FAR and not (rxlev == SATURATED and offset < 0) then
    local text = calibration.advice(cell, offset)
    if not findings[cell.band] then
      core.note(text, "level")
    end
    findings[cell.band] = { text = text, faint = offset < 0 and ZERO + rxlev < WEAKEST }
  elseif rxlev ~= SATURATED then
    findings[cell.band] = nil
  end
  return offset
end

---Gives a function for a new link's MEASUREMENT REPORTs, which heeds the first two that agree.
---@param channel Channel
---@return fun(report: Message)
function calibration.watch(channel)
  local cell = channel.cell
  local level, last = cell.level, nil
  local watching = bench.is_real and not channel.hopping and channel.arfcn == cell.arfcn
  return function(report)
    watching = watching and channel.id and cell.on and cell.level == level
    if watching and report.source == cell and report.fields.not_valid == 0 then
      local rxlev = report.fields.rxlev_full
      if last and math.abs(rxlev - last) <= 1 then
        watching = false
        take_reading(cell, rxlev)
      end
      last = rxlev
    end
  end
end

---@param link GsmLink
---@param step Step
---@return integer? rxlev
local function fresh_report(link, step)
  local settled = core.now() + SETTLING_TIME
  return judge.wait(step, function()
    local report = link.measurement
    local is_fresh = report and report.at > settled and report.fields.not_valid == 0
    return is_fresh and report.fields.rxlev_full
  end, REPORT_PATIENCE)
end

---Turns the cell down for a few seconds, to where a handset measures best.
---@param link GsmLink
---@param step Step
---@return integer? offset nil if the handset does not report
function calibration.measure(link, step)
  local cell, level = link.cell, link.cell.level
  local rxlev = fresh_report(link, step)
  for _ = 1, MOST_TURNS do
    if rxlev and rxlev > BEST_RANGE then
      cell:set { level = cell.level - TURN_DOWN }
      rxlev = fresh_report(link, step)
    end
  end
  local offset = rxlev and take_reading(cell, rxlev)
  cell:set { level = level }
  return offset
end

---The variant that is running has several cells, or levels of its own.
function calibration.depend()
  depends = true
end

---For the set-up: measures once for each band. On a radio that is far off, a variant that depends
---on levels does not even begin.
---@param link Link
function calibration.require(link)
  local band, is_gsm = link.cell.band, link.cell:describe().technology == "gsm"
  if bench.is_real and is_gsm and (findings[band] or not measured[band]) then
    measured[band] = calibration.measure(link, "setup") ~= nil
  end
  if depends and findings[band] then
    bench.fall_short("the case depends on levels, and " .. findings[band].text)
  end
end

---At the end of a variant.
---@param t Tester
function calibration.review(t)
  for _, cell in ipairs(t.cells) do
    local finding = findings[cell.band]
    if finding and (depends or finding.faint) then
      judge.disturb("the case depends on levels, and " .. finding.text)
    end
  end
  depends = false
end

return calibration
