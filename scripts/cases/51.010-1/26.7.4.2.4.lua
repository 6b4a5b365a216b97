local mm = require "mm"
local periodic = require "mm.periodic"
local rejected = require "mm.rejected"
local roaming = require "mm.roaming"
local rr = require "gsm.rr"
local util = require "util"
local waiting = require "mm.waiting"

-- The clause sets no time for the PLMN selection that follows a reject.
local SELECTION = { within = minutes(2), precaution = true }
local NEVER = 0 -- for `hpplmn`
local R99 = 2 -- TS 24.008 10.5.1.5

-- The foreseen final states have TMSI and key deleted, as a phase 2 handset must. From R99 on,
-- TS 24.008 4.4.4.7 keeps them for this cause, so such a handset may follow either text. Its first
-- request shows which, and the default contents hold it to that for TMSI, LAI and key alike.
local function expect_first_update_after_reject(t, steps, cell)
  local access, assignment, request = util.steps(steps, 3)
  local link = rr.access(t, { access, assignment }, cell, "location_updating", SELECTION)
  local first = link:await(request, 0)
  if t.pixit.revision < R99 or first and first.fields.identity_type == "imsi" then
    t.sim:forget()
  end
  link:expect(request, "LOCATION UPDATING REQUEST", { updating_type = mm.NORMAL })
  return link
end

local function reject(link, steps)
  rejected.reject(link, steps, rejected.ROAMING_NOT_ALLOWED)
end

local function change_lai(link, step, cell, used)
  if link.t:now() - link.last["LOCATION UPDATING REJECT"].at > seconds(5) then
    link.t:inconclusive(step, "the release took too long to change the LAI within 5 s")
  end
  local lac
  repeat
    lac = math.random(1, 0xfffd)
  until not used[lac]
  used[lac] = true
  cell:set { lac = lac }
end

-- Procedures 1 and 5 differ in steps 9 and 10.
local function list_is_cleared(take_away)
  return function(t)
    rr.make_reselect(t.B, t.A) -- step 1
    reject(mm.expect_update(t, "2-4", t.A), "5-6")
    t:expect_silence(8, minutes(7), rejected.BARRED)

    t.handset[take_away](t.handset, 9)
    t:expect_silence(9, seconds(3), rejected.BARRED) -- requirement 1.4
    t.handset:restore(10)
    local link = expect_first_update_after_reject(t, "11-13", t.A)
    link:send(14, "LOCATION UPDATING ACCEPT")
    link:release(15)
  end
end

local function limited_service(t)
  local tmsi = t.sim.tmsi
  rr.make_reselect(t.B, t.A, { suitable = true }) -- step 1
  reject(mm.expect_update(t, "2-4", t.A), "5-6")
  reject(expect_first_update_after_reject(t, "7-9", t.B), "10-11")
  t:expect_silence(13, minutes(2), rejected.BARRED)

  rejected.check_no_paging(t, "14-15", t.A, tmsi)
  rejected.check_no_paging(t, "14-15", t.B, tmsi)
  rejected.check_no_call(t, "16-17")
  -- "Steps 20 to 27" is read as 18 to 25, and step 19's missing cause as an emergency call. Even
  -- a handset that has kept its TMSI gives the IMSI, as it is not updated (26.7.4.2.2.1, 4.2).
  rejected.check_emergency_call(t, "18-25", t.A, { identity = t.sim.imsi })
end

local function six_areas(t)
  local used = { [t.A.lac] = true, [t.B.lac] = true }
  rr.make_reselect(t.B, t.A, { suitable = true }) -- step 1
  reject(mm.expect_update(t, "2-4", t.A), "5-6")
  local link = expect_first_update_after_reject(t, "9-11", t.B)
  reject(link, "12-13")

  local function reject_in_new_area(change, update, refusal, cell)
    change_lai(link, change, cell, used)
    link = mm.expect_update(t, update, cell, nil, SELECTION)
    reject(link, refusal)
  end
  reject_in_new_area(14, "17-19", "20-21", t.A)
  reject_in_new_area(22, "25-27", "28-29", t.B)
  reject_in_new_area(30, "33-35", "36-37", t.A)
  reject_in_new_area(38, "41-43", "44-45", t.B)
  t:expect_silence(47, minutes(7), rejected.BARRED)
end

-- The table's comments have all run into its first row, and are taken in their order.
local function return_home(t)
  local timing = { window = { 0, minutes(7) }, since = t:now(), timer = "T3212" }
  timing.since = periodic.update(t, "2-6", t.A, mm.PERIODIC, timing)

  t.C:set { plmn = roaming.home_plmn(t) } -- step 7
  timing = waiting.for_update(t, 9, timing)
  reject(mm.expect_update(t, "9-11", t.A, { updating_type = mm.PERIODIC }, timing), "12-13")
  local link = expect_first_update_after_reject(t, "16-18", t.C)
  link:send(19, "LOCATION UPDATING ACCEPT")
  link:release(20)
end

return case {
  id = "51.010-1/26.7.4.2.4",
  title = "Location updating / rejected / roaming not allowed in this location area",
  cells = { A = roaming.visited_cell(), B = roaming.visited_cell() },
  camped_on = "B",
  mobile = "idle_updated",
  variants = function(pics)
    return {
      { name = "procedure 1", max_duration = minutes(12), list_is_cleared("deactivate") },
      { name = "procedure 2", max_duration = minutes(6), limited_service },
      { name = "procedure 3", max_duration = minutes(17), six_areas },
      {
        name = "procedure 4",
        cells = {
          A = roaming.visited_cell { level = -40 },
          B = roaming.visited_cell { level = -50 },
          C = roaming.visited_cell { level = -60 },
        },
        camped_on = "A",
        -- With any period, a search could rightly find the HPLMN before the reject.
        card = { hpplmn = NEVER },
        max_duration = minutes(16),
        return_home,
      },
      pics.TSPC_AddInfo_SIMRmv
          and { name = "procedure 5", max_duration = minutes(12), list_is_cleared("remove_sim") }
        or nil,
    }
  end,
  purposes = {
    {
      "It stops updating in that area, for longer than T3212",
      fault = "updates-periodically-after-reject",
      variant = "procedure 1",
      step = 8,
    },
    {
      "Switching off empties its list of forbidden areas",
      fault = "keeps-forbidden-areas-when-off",
      variant = "procedure 1",
      step = 11,
    },
    {
      "With no area left, it does not answer paging by TMSI",
      fault = "answers-paging-after-reject",
      variant = "procedure 2",
      step = 15,
    },
    {
      "With no area left, it refuses an ordinary call",
      fault = "calls-after-reject",
      variant = "procedure 2",
      step = 17,
    },
    {
      "With no area left, it still makes an emergency call",
      fault = "set:CM SERVICE REQUEST.service_type=1",
      variant = "procedure 2",
      step = 21,
    },
    {
      "Its list has room for six areas",
      fault = "few-forbidden-areas",
      variant = "procedure 3",
      step = 47,
    },
    {
      "It prefers a weak cell of its HPLMN to any other",
      fault = "keeps-plmn-after-roaming-reject",
      variant = "procedure 4",
      step = 16,
    },
    {
      "Removing the SIM empties the list",
      fault = "keeps-forbidden-areas-without-card",
      variant = "procedure 5",
      step = 11,
    },
  },
}
