-- Puts the cells and the handset in the state that a case starts from. Nothing is assumed of what
-- went before: the handset is switched off and on, and registers.
local core = require "core"
local Tester = require "tester"
local boot = require "boot"
local calibration = require "gsm.calibration"
local card = require "card"
local judge = require "judge"
local layout = require "layout"
local mm = require "mm"
local util = require "util"

local initial = {}

-- TS 45.008 6.6.1: a handset reads its cell's broadcast at least every 30 s.
local BROADCAST_TIME = 32
-- And it has as long to read a new neighbour, which counts from when it has averaged its level.
local NEIGHBOUR_TIME = 37
-- TS 24.008 4.4.4.7: the handset deletes its location, and forgets the ban when switched off.
local AREA_NOT_ALLOWED = 12
-- After its boot time, for a handset that has to search every band
local SEARCH_TIME = 90
-- For which a handset that has been switched off may go on asking for a channel to detach on
local DETACH_TIME = 5
-- The sequences of the clauses count on some time for a handset to get back to idle mode.
local LEAST_SETTLE_TIME = 0.5

---@param t Tester
---@param files CardFiles? to be written first, since many modems reach their card only while on
---@param least_time number? to wait for it
local function switch_off_unseen(t, files, least_time)
  for index = 1, #core.config.cells + #core.config.umts_cells do
    core.cell_configure(index, { on = false })
  end
  card.write(t, "setup", files or {})
  t.handset:deactivate("setup")
  t:wait("setup", math.max(2 * t.pixit.settle_time, least_time or 0))
  t.accesses = {}
end

---Of a handset that has been switched on, and has to register.
---@param t Tester
---@param patience number? after its boot time
---@return Message?
local function first_access(t, patience)
  local access = t:peek_access("setup", patience or SEARCH_TIME)
  boot.learn()
  return access
end

---Where a state needs no registration, this is the only way to learn how long a boot takes.
---@param t Tester
---@param variant Variant
local function time_boot(t, variant)
  local trial = Tester.new { sim = t.sim, handset = t.handset }
  switch_off_unseen(trial)
  local plain = { technology = variant.technology, id = variant.id, contents = variant.contents }
  layout.create_cells(trial, plain)
  trial.cell:set { on = true, att = true }
  t.handset:activate("setup")
  first_access(trial, boot.LONGEST - boot.time())
end

---A handset that was slow to switch off may first have something left to say, such as its detach.
---@param t Tester
---@return Link
local function await_updating(t)
  local chances = 2
  while true do
    t.handset:activate("setup")
    if not first_access(t) then
      local reason = "the handset did not come to cell %s within %.0f s of being switched on; "
        .. "if it is that slow, raise handset.boot_time"
      judge.inconclusive("setup", reason:format(t.cell.name, boot.time() + SEARCH_TIME))
    end
    local link = t.cell.rr.access(t, "setup", t.cell, ANY)
    local first = link:await("setup", 1)
    if chances == 0 or not first or first.name == "LOCATION UPDATING REQUEST" then
      link:expect("setup", "LOCATION UPDATING REQUEST")
      return link
    end
    link:expect("setup", first.name)
    link:release("setup")
    t:wait("setup", t.pixit.settle_time)
    chances = chances - 1
  end
end

---IMSI attach is on for this, so that the handset must register even where it thinks it has.
---@param t Tester
---@return Link link with the updating still to be answered
local function admit(t)
  t.cell:set { on = true, att = true }
  local link = await_updating(t)
  local imsi = mm.identify(link, "setup", "imsi", { identity = PRESENT }).identity
  if imsi ~= t.sim.imsi then
    judge.inconclusive(
      "setup",
      "the handset's card is not subscriber " .. t.sim.imsi .. "; set handset.imsi"
    )
  end
  if not mm.authenticate(link, "setup") then
    error(judge.STOP)
  end
  calibration.require(link)
  return link
end

---@param t Tester
local function register(t)
  local link = admit(t)
  link:cipher("setup")
  mm.accept_with_tmsi(link, "setup")
  link:release("setup")
end

---@param t Tester
---@param on table<Cell, boolean>
local function switch_cells(t, on)
  for _, cell in ipairs(t.cells) do
    cell:set { on = on[cell] }
  end
end

---@type table<string, fun(t: Tester, on: table<Cell, boolean>)>
local STATES = {}

-- "Idle, updated" on the first cell, with a TMSI and a key.
function STATES.idle_updated(t, on)
  local att = t.cell.att
  register(t)
  t.cell:set { att = att }
  switch_cells(t, on)
  t:serve_until_idle("setup", t.cells[2] and NEIGHBOUR_TIME or not att and BROADCAST_TIME or 0)
end

-- State 7 of TS 34.108 7.2.1: idle, and registered in both domains of a UMTS cell.
function STATES.attached(t, on)
  t.cell:set { packet = true, att = true }
  switch_cells(t, on)
  require("gmm.registration").perform(t, "setup")
  boot.learn()
  t:serve_until_idle("setup", 0)
end

---@param prepare fun(t: Tester)
local function deactivated_after(prepare)
  return function(t, on)
    local att = t.cell.att
    prepare(t)
    t:serve_until_idle("setup", 0)
    switch_off_unseen(t, nil, DETACH_TIME)
    t.cell:set { on = false, att = att }
    switch_cells(t, on)
  end
end

-- The same, and then deactivated.
STATES.switched_off = deactivated_after(register)

-- Deactivated, without LAI, TMSI or key. This is done on the air, because a handset may write its
-- own copy over EF LOCI when it is switched off.
STATES.location_deleted = deactivated_after(function(t)
  local link = admit(t)
  link:send("setup", "LOCATION UPDATING REJECT", { cause = AREA_NOT_ALLOWED })
  link:release("setup")
end)

-- Deactivated, with whatever its card holds.
function STATES.unprepared(t, on)
  switch_cells(t, on)
end

-- "Idle, no IMSI": switched on without a card.
function STATES.no_sim(t, on)
  switch_cells(t, on)
  t.handset:remove_sim("setup")
  t.handset:activate("setup")
  judge.await_handset()
end

---@param t Tester
---@param variant Variant
function initial.reach(t, variant)
  local state = STATES[variant.mobile or "idle_updated"]
  if not state then
    error(("`mobile` is one of %s"):format(table.concat(util.sorted_keys(STATES), ", ")), 0)
  end
  if util.index_of(variant.requires or {}, "TSPC_USIM") then
    require("mm.usim").require_card(t)
  end
  local contents = t.contents
  local by_clause = contents ~= contents.lenient
  if by_clause then
    t.pixit.settle_time = math.max(t.pixit.settle_time, LEAST_SETTLE_TIME)
  end
  t.contents = contents.lenient
  if by_clause and (state == STATES.unprepared or state == STATES.no_sim) then
    time_boot(t, variant)
  end
  switch_off_unseen(t, variant.card, by_clause and DETACH_TIME or nil)
  state(t, layout.create_cells(t, variant))
  t.contents = contents
end

return initial
