#!/usr/bin/env lua5.4
-- The property test. Each seed draws a valid bench with a consistent PICS, and on it the faultless
-- mobile must get no `fail` or `error`, and no `inconc` that does not name a key to change.
--
--   tests/sweep/benches.lua FIRST[-LAST] [CASE...]
package.path = arg[0]:gsub("(.-)[^/]*$", "%1?.lua;%1../?.lua;", 1) .. package.path
local definitions = require "definitions"
local draw = require "draw"
local program = require "program"

local LEAST_PASSING = 0.4
-- I/Q costs so much more than bits that such a bench runs only a few cases, and only short ones.
local IQ_CASES, SHORT = 6, 60
local VERDICTS = { "pass", "inconc", "skip", "fail", "error" }
-- What the reason for an `inconc` may hold: a key, or a limit that docs/testing.md lists
local EXCUSES = {
  "cells[%[`]",
  "radios%[",
  "handset%.%l",
  "TSPC_",
  "`card: usim`",
  "algorithm xor%-3g",
  "change its amf",
  "no bearer for a data call",
  "no data mode for a half rate channel",
}

local file = os.tmpname()

local function cellproof(yaml, command, ...)
  assert(assert(io.open(file, "w")):write(yaml)):close()
  return program.capture { program.binary, command, "-c", file, ... }
end

---The keys that the program has and `section` lacks. It lists its own when it meets a strange one.
local function unknown_keys(section, path, wrapping, found)
  local output = cellproof(wrapping:format("{qqqqqqqqqqqqqqqqqqqqqqqq: 1}"), "check")
  local known = {}
  for _, entry in ipairs(section) do
    local key, source = entry[1], entry[2]
    known[key] = true
    if type(source) == "table" then
      local inner = ("{%s: %s}"):format(key, source.count and "[%s]" or "%s")
      unknown_keys(source, path .. key .. ".", wrapping:format(inner), found)
    end
  end
  for key in assert(output:match("the keys here are (.*)"), output):gmatch("[%w_]+") do
    found[#found + 1] = not (known[key] or section.others) and path .. key or nil
  end
  return found
end

local function pics_items()
  local items = {}
  for item in cellproof("{}", "check"):match("\n  pics:(.-)\n  %S"):gmatch("([%w_]+):") do
    items[#items + 1] = item
  end
  return items
end

---`check` is the judge of what is consistent: an item that it refuses is left out.
local function draw_valid(items)
  local bench = draw.bench(items)
  while true do
    local output, status = cellproof(draw.yaml(bench), "check")
    local item = output:match("handset%.pics%.([%w_]+): ")
    if status == 0 then
      return bench
    elseif item then
      bench.handset.pics[item] = nil
    else
      assert(output:find("give each its own"), output .. draw.yaml(bench))
      bench = draw.bench(items)
    end
  end
end

local function few_short(ids)
  local short, chosen = {}, {}
  for _, id in ipairs(ids) do
    short[#short + 1] = (definitions.load(id).max_duration or math.huge) <= SHORT and id or nil
  end
  for i = 1, math.min(IQ_CASES, #short) do
    chosen[i] = table.remove(short, math.random(#short))
  end
  return chosen
end

local function is_excused(reason)
  for _, pattern in ipairs(EXCUSES) do
    if reason:find(pattern) then
      return true
    end
  end
  return false
end

---@return table<string, integer> counts
---@return string[] problems
local function run(yaml, seed, ids)
  local counts, problems, judged = {}, {}, 0
  local output = cellproof(yaml, "run", "--db=:memory:", "--seed=" .. seed, table.unpack(ids))
  for verdict, id, after in output:gmatch("%f[^\n\0](%u+) +(%S+)[^\n]*()") do
    local reason = output:match("^\n +([^\n]*)", after) or ""
    verdict, judged = verdict:lower(), judged + 1
    counts[verdict] = (counts[verdict] or 0) + 1
    local excused = verdict == "inconc" and is_excused(reason)
    if not (verdict == "pass" or verdict == "skip" or excused) then
      problems[#problems + 1] = ("%s %s: %s"):format(verdict, id, reason)
    end
  end
  if judged ~= #ids then
    table.insert(problems, ("%d verdicts for %d cases: %s"):format(judged, #ids, output:sub(-400)))
  end
  return counts, problems
end

local function describe(counts)
  local parts = {}
  for i, verdict in ipairs(VERDICTS) do
    parts[i] = ("%d %s"):format(counts[verdict] or 0, verdict)
  end
  return table.concat(parts, ", ")
end

local number, failed = 0, false
local function report(title, problems)
  number, failed = number + 1, failed or problems[1] ~= nil
  print(("%s %d - %s"):format(problems[1] and "not ok" or "ok", number, title))
  for _, problem in ipairs(problems) do
    print("# " .. problem:gsub("\n", "\n# "))
  end
  io.flush()
end

local first, last = (arg[1] or ""):match("^(%d+)%-?(%d*)$")
assert(first, "usage: benches.lua FIRST[-LAST] [CASE...]")
first, last = tonumber(first), tonumber(last) or tonumber(first)
local ids = {}
for i, case in ipairs(program.list(table.unpack(arg, 2))) do
  ids[i] = case.id
end

report("draw.lua knows every key", unknown_keys(draw.SCHEMA, "", "%s", {}))
local items, total, runs = pics_items(), {}, 0
for seed = first, last do
  math.randomseed(seed)
  local bench = draw_valid(items)
  local chosen = bench.radios[1].air == "iq" and few_short(ids) or ids
  local counts, problems = {}, {}
  if chosen[1] then
    counts, problems = run(draw.yaml(bench), seed, chosen)
  end
  problems[#problems + 1] = problems[1] and ("with --seed %d on %s"):format(seed, draw.yaml(bench))
  report(("seed %d: %s"):format(seed, describe(counts)), problems)
  for verdict, count in pairs(counts) do
    total[verdict], runs = (total[verdict] or 0) + count, runs + count
  end
end
os.remove(file)

-- One bench alone may rightly be of no use.
local enough = first == last or runs > 0 and (total.pass or 0) >= LEAST_PASSING * runs
report("in all: " .. describe(total), { not enough and "too few passed" or nil })
print("1.." .. number)
os.exit(not failed)
