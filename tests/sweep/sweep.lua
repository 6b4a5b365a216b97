#!/usr/bin/env lua5.4
-- The mutation sweep. For each case it takes the passing trace and, one at a time, has the
-- reference mobile drop each message that the case expects and spoil each field and MAC-I that it
-- checks; each must fail at that step, or be inconclusive there if the check is a precaution. Then
-- it tries each timer just inside and just outside its window, and the fault that the case names
-- for each test purpose.
--
--   tests/sweep/sweep.lua [--shard 1/2] [--habit NAME]... CASE...
package.path = arg[0]:gsub("(.-)[^/]*$", "%1?.lua;%1../?.lua;", 1) .. package.path
local program = require "program"
local purposes = require "purposes"
local timers = require "timers"
local wrong_values = require "wrong_values"

-- The checks on the body's messages, each with the message's number as the faults count it. A
-- message that came in a direct transfer is recorded right after that, and has its MAC-I there.
local CHECKS = [[
  WITH armed AS (
    SELECT m.seq, m.name, m.channel, m.step, m.fields,
           row_number() OVER (PARTITION BY m.name ORDER BY m.seq) AS occurrence
    FROM message m JOIN observation o ON o.subject = 'initial state' AND o.variant IS m.variant
    WHERE m.direction = 'ul' AND m.seq > coalesce(o.seq, 0) AND m.step IS NOT 'postamble')
  SELECT coalesce(o.variant, '') AS variant, o.step, o.subject, o.received,
         replace(o.expected, ' (a precaution)', '') AS expected,
         iif(o.expected GLOB '* (a precaution)', 'inconc', 'fail') AS due,
         a.name, a.channel, a.occurrence, substr(o.subject, length(a.name) + 2) AS field,
         CASE WHEN o.subject GLOB a.name || '.*'
           THEN json_type(a.fields, '$."' || substr(o.subject, length(a.name) + 2) || '"')
         END AS kind,
         coalesce(outer_message.name || '#' || outer_message.occurrence,
                  a.name || '#' || a.occurrence) AS protected
  FROM observation o LEFT JOIN armed a ON a.seq = o.seq
  LEFT JOIN armed outer_message
    ON outer_message.seq = a.seq - 1 AND outer_message.name GLOB '* DIRECT TRANSFER'
  WHERE o.seq IS NOT NULL AND o.step NOT IN ('setup', 'state') AND o.step NOT GLOB 'pre *'
  ORDER BY o.id]]

-- A handset repeats these until it is answered, so losing just one is no fault.
local REPEATED = {
  ["CELL UPDATE"] = true,
  ["CHANNEL REQUEST"] = true,
  ["HANDOVER ACCESS"] = true,
  ["RRC CONNECTION RELEASE COMPLETE"] = true,
  ["RRC CONNECTION REQUEST"] = true,
}

local function judge(check, fault, result, tally)
  local in_place = result.step == check.step and result.variant == check.variant
  if result.verdict ~= check.due or not in_place then
    local place = ("%s at %s step %s"):format(check.due, check.variant, check.step)
    table.insert(tally.problems, ("%s should give %s: %s"):format(fault, place, result.output))
  end
end

local function drop(id, check, tally)
  local onward = REPEATED[check.name] and "+" or ""
  local fault = ("drop:%s#%s%s"):format(check.name, check.occurrence, onward)
  tally.dropped = tally.dropped + 1
  judge(check, fault, program.run(id, { fault }), tally)
end

local function corrupt(id, check, tally)
  local refusal = "no wrong value is known"
  for _, change in ipairs(wrong_values.of(id, check)) do
    local fault = ("set:%s#%s.%s=%s"):format(check.name, check.occurrence, change[1], change[2])
    local result = program.run(id, { fault })
    if result.verdict and not result.output:find("cannot send") then
      tally.corrupted = tally.corrupted + 1
      return judge(check, fault, result, tally)
    end
    refusal = result.output
  end
  -- The presence of a mandatory element is the decoder's to check, and its own tests'.
  if not refusal:find("is mandatory, so give it a value") then
    table.insert(tally.problems, ("%s at step %s: %s"):format(check.subject, check.step, refusal))
  end
end

local function forge(id, check, tally)
  local fault = ("set:%s.mac_i=0"):format(check.protected)
  local result = program.run(id, { fault })
  tally.forged = tally.forged + 1
  judge(check, fault, result, tally)
  -- A message that was discarded would fail the same step, but not say why.
  if result.verdict == check.due and not result.output:find(check.subject, 1, true) then
    table.insert(tally.problems, ("%s should fail on its MAC-I: %s"):format(fault, result.output))
  end
end

local function no_trials()
  return { dropped = 0, corrupted = 0, forged = 0, timers = 0, purposes = 0 }
end

local function sweep(id)
  local tally = no_trials()
  tally.problems = {}
  local result, checks, timer_checks = program.run_and_query(id, {}, CHECKS, timers.QUERY)
  if result.verdict ~= "pass" then
    tally.problems[1] = "it does not pass to begin with: " .. result.output
    return tally
  end
  local done = {}
  for _, check in ipairs(checks) do
    -- A stream of handover access bursts is one step, and one mutant serves for it.
    local key = check.name == "HANDOVER ACCESS" and check.variant .. check.step .. check.subject
      or check
    if check.name == "" then
      table.insert(
        tally.problems,
        ("step %s checks a message sent before the faults apply"):format(check.step)
      )
    elseif check.subject == "message" and not done[key] then
      drop(id, check, tally)
    elseif check.subject == check.name .. "." .. check.field and not done[key] then
      corrupt(id, check, tally)
    elseif check.subject == "MAC-I of " .. check.name then
      forge(id, check, tally)
    end
    done[key] = true
  end
  timers.sweep(id, timer_checks, tally)
  purposes.sweep(id, tally)
  return tally
end

local shard, shards = 1, 1
while arg[1] == "--shard" or arg[1] == "--habit" do
  if arg[1] == "--shard" then
    shard, shards = arg[2]:match("^(%d+)/(%d+)$")
  else
    table.insert(program.habits, arg[2])
  end
  table.move(arg, 3, #arg + 2, 1)
end

local number, failed, total = 0, false, no_trials()
local function counts(tally)
  return ("%d dropped, %d corrupted, %d forged, %d timer trials, %d purposes"):format(
    tally.dropped,
    tally.corrupted,
    tally.forged,
    tally.timers,
    tally.purposes
  )
end
for index, case in ipairs(program.list(table.unpack(arg))) do
  if index % shards == shard % shards then
    local tally = sweep(case.id)
    number, failed = number + 1, failed or tally.problems[1] ~= nil
    print(
      ("%s %d - %s: %s"):format(
        tally.problems[1] and "not ok" or "ok",
        number,
        case.id,
        counts(tally)
      )
    )
    for _, problem in ipairs(tally.problems) do
      print("# " .. problem:gsub("\n%d+ pass,.*", ""):gsub("\n", "\n# "))
    end
    io.flush()
    for kind, count in pairs(total) do
      total[kind] = count + tally[kind]
    end
  end
end
print(("1..%d\n# in all: %s"):format(number, counts(total)))
os.exit(not failed)
