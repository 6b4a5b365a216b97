-- Takes a case through its variants: initial state, preamble, body and postamble.
local core = require "core"
local Contents = require "contents"
local Handset = require "handset"
local Sim = require "sim"
local Tester = require "tester"
local bench = require "bench"
local calibration = require "gsm.calibration"
local coverage = require "gsm.coverage"
local initial = require "initial"
local judge = require "judge"
local scheduler = require "scheduler"
local spontaneous = require "spontaneous"
local strangers = require "strangers"
local util = require "util"

local runner = {}

-- A variant that outlasts its maximum duration by this much is waiting in a loop, or for ever.
local OVERTIME = 24 * 3600
local overdue = OVERTIME

local function end_when_overdue()
  while core.now() < overdue do
    scheduler.sleep(overdue - core.now())
  end
  local reason = "the script has gone on for a day; is it in an endless loop?"
  core.finish("error", judge.variant, judge.step, reason)
end

---Gives an error the place in the case that caused it, in place of the library's.
local function locate(problem)
  if problem == judge.STOP then
    return problem
  end
  local text, place = tostring(problem), core.caller()
  local line = place and place:match(":%d+$")
  if not place or text:find("^.-%.lua" .. line .. ":") then
    return text
  end
  return ("%s: %s"):format(place, text)
end

---@return boolean finished
local function attempt(action, ...)
  local finished, problem = xpcall(action, locate, ...)
  if not finished and problem ~= judge.STOP then
    judge.conclude("error", judge.step, problem)
  end
  return finished
end

---@param t Tester
---@param variant Variant
local function perform(t, variant)
  judge.phase, judge.step = "setup", "setup"
  bench.ignore_faults()
  initial.reach(t, variant)

  judge.phase = "preamble"
  judge.guard = core.now() + (variant.max_duration or math.huge)
  local state = table.pack((variant.preamble or function() end)(t))
  judge.settle()

  t:mark_initial_state()
  judge.phase, judge.step = "body", nil
  variant[1](t, table.unpack(state, 1, state.n))
  judge.settle()
  if judge.follows_clause then
    judge.as_precaution(t.expect_nothing_left, t, judge.step or "end")
  else
    t:expect_nothing_left(judge.step or "end")
  end
  judge.conclude("pass")
end

---Leaves the handset idle, powered and with its card, however the case ended.
---@param t Tester
local function postamble(t)
  attempt(t.handset.set_faults, t.handset, "off")
  for link in pairs(util.merge(t.links)) do
    if not attempt(link.release, link, "postamble") then
      link:close()
    end
  end
  -- For the last acknowledgement to reach the handset
  scheduler.sleep(t.released_at + 1 - core.now())
  attempt(t.handset.restore, t.handset, "postamble")
  for _, cleanup in ipairs(t.cleanups) do
    attempt(cleanup)
  end
  attempt(judge.settle)
end

---@param definition Case
---@param pics table<string, boolean>
---@return string? reason
local function reason_to_skip(definition, pics)
  if definition.technology == "umts" and not pics.TSPC_Type_UTRAN then
    return "the PICS says TSPC_Type_UTRAN: false"
  elseif definition.technology ~= "umts" and not coverage.has_a_band(pics) then
    return "the PICS has no GSM band"
  end
  for _, item in ipairs(definition.requires or {}) do
    if not pics[item] then
      return ("the PICS says %s: false"):format(item)
    end
  end
  if definition.applies then
    local applies, why = definition.applies(pics)
    return not applies and (why or "the PICS rules it out") or nil
  end
end

---One such variant skips the whole case, since the others alone would not earn it a pass.
---@param definition Case
---@param variants Variant[]
---@return string? reason
local function card_out_of_reach(definition, variants)
  for _, variant in ipairs(variants) do
    if (variant.card or definition.card) and core.config.handset.commands.write_card == "none" then
      return "it needs its own files on the card, and write_card is none"
    end
  end
end

---@param definition Case
local function run_variants(definition)
  local pics = util.strict(util.merge(core.config.handset.pics), "the PICS")
  judge.outcome.reason = reason_to_skip(definition, pics)
  if judge.outcome.reason then
    return
  end
  local variants = definition.variants or { {} }
  variants = type(variants) == "function" and variants(pics) or variants
  judge.outcome.reason = card_out_of_reach(definition, variants)
  if judge.outcome.reason then
    return
  end
  judge.outcome.reason = "the PICS leaves none of its variants"
  local handset = Handset.new()
  handset:set_faults("reset")
  handset:identify()

  for _, own in ipairs(variants) do
    local variant = util.merge(definition, own)
    overdue = core.now() + (variant.max_duration or 0) + OVERTIME
    judge.variant = variant.name
    core.variant(variant.name)
    local t = Tester.new {
      sim = Sim.of_handset(),
      handset = handset,
      contents = Contents.of(definition),
      variant = util.strict(util.merge(own), "the variant"),
      rate = variant.rate,
    }
    handset.links = t.links
    judge.heeding_disturbances(function()
      spontaneous.reset()
      attempt(perform, t, variant)
      attempt(spontaneous.review, t)
      bench.await_reports()
      calibration.review(t)
      judge.phase, judge.guard = "postamble", math.huge
      attempt(strangers.investigate, t)
    end)
    postamble(t)
  end
end

---@param definition Case
function runner.run(definition)
  -- Each case has arbitrary values of its own, whatever ran before it.
  local hash = 0
  for _, byte in ipairs { (definition.id or definition.title):byte(1, -1) } do
    hash = hash * 31 + byte
  end
  math.randomseed(core.seed, hash)

  judge.follows_clause = (definition.id or ""):find("^%d%d%.%d%d%d") ~= nil
  scheduler.spawn(end_when_overdue)
  attempt(run_variants, definition)
  local outcome = judge.outcome
  core.finish(outcome.verdict, outcome.variant, outcome.step, outcome.reason)
end

return runner
