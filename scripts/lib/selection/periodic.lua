-- The networks of TS 51.010-1 26.7.4.5.4, around the home PLMN of whichever card is in use.
local core = require "core"
local selection = require "selection"

local periodic = {}

---@return string mcc of a country that neither the card nor the bench is at home in
local function abroad()
  local own = { [core.config.handset.imsi:sub(1, 3)] = true, [core.config.cells[1].mcc] = true }
  return not own["022"] and "022" or not own["023"] and "023" or "024"
end

---Two PLMNs there
periodic.ABROAD_B, periodic.ABROAD_C = abroad() .. "-02", abroad() .. "-03"

---For `hpplmn`
periodic.SIX_MINUTES = 1

---TS 23.003 4.1. Its PLMN is that of whatever registration came before the case.
periodic.DELETED_LAI = matching("a deleted LAI", function(lai)
  return lai:find("%-65534$") or lai:find("%-0$")
end)

---@param t Tester
---@return string mcc
---@return string mnc
local function home(t)
  return t.sim:home_plmn():match("(%d+)%-(%d+)")
end

local function settings(plmn, on)
  return { plmn = plmn, on = on, att = false, t3212 = 0, level = core.config.cells[1].level }
end

---For `cells`: the HPLMN, not yet on the air.
---@param t Tester
---@return Fields
function periodic.home_cell(t)
  return settings(("%s-%s"):format(home(t)), false)
end

---For `cells`: an arbitrary other PLMN of the home country.
---@param t Tester
---@return Fields
function periodic.national_cell(t)
  local mcc, mnc = home(t)
  local other = (tonumber(mnc:sub(1, 2)) + math.random(1, 99)) % 100
  return settings(("%s-%02d%s"):format(mcc, other, mnc:sub(3)), true)
end

---For `cells`: a PLMN abroad.
---@param plmn string
---@param on boolean
---@return fun(): Fields
function periodic.foreign_cell(plmn, on)
  return function()
    return settings(plmn, on)
  end
end

---Steps 1 to 6 of each case: the handset is switched on, and registers on cell B.
---@param t Tester
---@param accept Fields? more for LOCATION UPDATING ACCEPT
---@return number switched_on when
function periodic.start_roaming(t, accept)
  local switched_on = selection.switch_on(t, 1)
  selection.update(t, "2-6", t.B, {
    within = minutes(2),
    precaution = true,
    request = { lai = periodic.DELETED_LAI },
    accept = accept,
  })
  return switched_on
end

return periodic
