-- A visited PLMN in the home country, and the moves between it and the HPLMN that the cases of
-- TS 51.010-1 26.7.4.2.2 and 26.7.4.2.4 make.
local judge = require "judge"
local networks = require "selection.periodic"
local rr = require "gsm.rr"
local util = require "util"

local roaming = {}

---@param t Tester
---@return string
function roaming.home_plmn(t)
  return networks.home_cell(t).plmn
end

---@param t Tester
---@return string
local function visited_plmn(t)
  return (
    roaming.home_plmn(t):gsub("%-(%d%d)", function(mnc)
      return ("-%02d"):format((tonumber(mnc) + 1) % 100)
    end)
  )
end

---For `cells`: a cell of the visited PLMN, with IMSI attach and a T3212 of six minutes.
---@param settings Fields? more
---@return fun(t: Tester): Fields
function roaming.visited_cell(settings)
  return function(t)
    return util.merge({ plmn = visited_plmn(t), att = true, t3212 = 6 }, settings)
  end
end

---For `cells` in 26.7.4.2.2: PLMN2 on cells A and B, and the HPLMN as PLMN1 on cell C.
roaming.TWO_PLMNS = {
  A = roaming.visited_cell { on = false },
  B = roaming.visited_cell { on = false },
  C = function(t)
    return { plmn = roaming.home_plmn(t), att = false }
  end,
}

---The handset is switched off, and on again with only PLMN2 on the air and cell B the stronger.
---@param t Tester
---@param steps Steps three: switching off, switching on, and manual selection
---@param manual boolean whether the user selects PLMN2
function roaming.go_to_plmn2(t, steps, manual)
  local off, on, choice = util.steps(steps, 3)
  t.handset:deactivate(off)
  t:await_idle(off, seconds(3))
  t.C:set { on = false }
  if manual and t.pics.TSPC_AddInfo_AutoAutoMode then
    -- It goes back to manual mode before PLMN2 appears, or it would not wait for the user.
    t.handset:activate(on)
    t.handset:select_plmn(on, t.C.plmn, true)
    t:await_idle(on, t.pixit.settle_time)
  end
  rr.make_reselect(t.A, t.B, { suitable = true })
  t.A:set { on = true }
  t.B:set { on = true }
  if not t.handset.on then
    t.handset:activate(on)
  end
  if manual then
    roaming.select_plmn2(t, choice)
  end
end

---The handset must offer PLMN2, and the user selects it.
---@param t Tester
---@param step Step
function roaming.select_plmn2(t, step)
  t.handset:observe(step, "plmn_offered", { code = t.B.mcc .. t.B.mnc })
  t.handset:select_plmn(step, t.B.plmn, true)
end

---Takes the requests with which the handset repeats a failed update until it is off.
local function pass_over_retries(t, step, cell)
  t:wait(step, seconds(3))
  while
    t.accesses[1]
    and t.accesses[1].source == cell
    and t.accesses[1].establishment_cause == "location_updating"
  do
    judge.label(step, table.remove(t.accesses, 1))
  end
  t:expect_nothing_left(step)
end

---The handset is switched off, and on again in automatic mode with only PLMN1 on the air.
---@param t Tester
---@param steps Steps three
---@param retrying_on Cell? where an update was left unanswered, so that T3211 is running
function roaming.return_to_plmn1(t, steps, retrying_on)
  local off, change, on = util.steps(steps, 3)
  t.handset:deactivate(off)
  if retrying_on then
    pass_over_retries(t, off, retrying_on)
  else
    -- Requirement 1.2: no IMSI detach
    t:expect_silence(change, seconds(3))
  end
  t.A:set { on = false }
  t.B:set { on = false }
  t.C:set { on = true }
  t.handset:restore(on)
end

return roaming
