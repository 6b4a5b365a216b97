-- Stretches and shrinks the reference mobile's timers to the edges of their windows.
local program = require "program"

local timers = {}

local QUERY = [[
  SELECT subject, expected, received, step, coalesce(variant, '') AS variant FROM observation
  WHERE subject GLOB 'T' OR subject GLOB 'T[0-9]*' ORDER BY id]]

-- The least room that the timer's checks left at one edge, in seconds; negative if it is outside.
local function tightest(rows, timer, edge)
  local found
  for _, row in ipairs(rows) do
    local low, high = row.expected:match("^(%S+) s to (%S+) s")
    local bound, measured =
      tonumber(edge == "early" and low or high), tonumber(row.received:match("^(%S+) s$"))
    if row.subject == timer and bound and bound > 0 and measured then
      local room = edge == "early" and measured - bound or bound - measured
      if not found or room / bound < found.room / found.bound then
        found = { room = room, bound = bound, measured = measured }
      end
    end
  end
  return found
end

-- Messages go in blocks, and access bursts at random slots, so a time cannot be aimed more finely.
local function allowance(bound)
  return math.max(bound * 0.01, math.min(0.6, bound * 0.1))
end

-- Looks for a factor that puts the measured time just inside (`side` 1) or just outside (-1).
local function aim(id, timer, edge, side, start)
  local factor, latest = 1, start
  for _ = 1, 10 do
    local inward = edge == "early" and 1 or -1
    local target = latest.bound + inward * side * allowance(latest.bound) / 2
    factor = factor * target / latest.measured
    local fault = ("timer:%s=%.6f"):format(timer, factor)
    local result, rows = program.run_and_query(id, { fault }, QUERY)
    latest = rows and tightest(rows, timer, edge)
    if not latest then
      return nil, ("%s: no time was measured: %s"):format(fault, result.output)
    elseif latest.room * side > 0 and latest.room * side <= allowance(latest.bound) then
      return result, rows, fault
    end
  end
  return nil, ("no factor for %s comes close to its %s edge"):format(timer, edge)
end

local function failed_on(result, rows, timer)
  for _, row in ipairs(rows) do
    if row.subject == timer and row.step == result.step and row.variant == result.variant then
      return result.verdict == (row.expected:find("precaution") and "inconc" or "fail")
    end
  end
end

local function try_edge(id, timer, edge, start, tally)
  for side = 1, -1, -2 do
    local result, rows, fault = aim(id, timer, edge, side, start)
    tally.timers = tally.timers + 1
    if not result then
      table.insert(tally.problems, rows)
    elseif
      side == 1 and result.verdict ~= "pass" or side == -1 and not failed_on(result, rows, timer)
    then
      local where = side == 1 and "inside" or "outside"
      table.insert(tally.problems, ("%s, just %s: %s"):format(fault, where, result.output))
    end
  end
end

timers.QUERY = QUERY

function timers.sweep(id, rows, tally)
  local seen = {}
  for _, row in ipairs(rows) do
    for _, edge in ipairs(seen[row.subject] and {} or { "early", "late" }) do
      local start = tightest(rows, row.subject, edge)
      if start then
        try_edge(id, row.subject, edge, start, tally)
      end
    end
    seen[row.subject] = true
  end
end

return timers
