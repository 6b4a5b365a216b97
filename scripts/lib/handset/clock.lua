-- Setting the handset's clock and checking what it shows, by command or through an operator.
local core = require "core"
local judge = require "judge"
local match = require "match"

local clock = {}

-- As AT+CCLK gives them (TS 27.007 8.15). Some makers' own commands add the daylight saving.
local TIME = "(%d%d/%d%d/%d%d),(%d%d:%d%d):%d%d"
local ZONE = ":%d%d([+-]%d+)"
local SAVING = ':%d%d[+-]%d+"?,(%d)'
-- TS 27.007 8.41
local SAVING_REPORT = "^%+CTZEU?:[^,]*, *(%d)"

---@class ClockSetting
---@field date string local, as "yy/MM/dd"
---@field hour integer local
---@field minute integer
---@field zone integer hours ahead of universal time, without daylight saving
---@field saving integer hours of daylight saving

local function quarters(setting)
  return 4 * (setting.zone + setting.saving)
end

local function gmt(hours)
  return ("GMT%+d"):format(hours)
end

local function is_universal()
  return core.config.handset.clock == "utc"
end

local function days_in(year, month)
  local february = year % 4 == 0 and 29 or 28
  return ({ 31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31 })[month]
end

---The date as "yy/MM/dd" and the time as "hh:mm", that many minutes on; less than a day either way.
---@param setting ClockSetting
local function moved(setting, minutes)
  local year, month, day = setting.date:match("(%d+)/(%d+)/(%d+)")
  minutes = math.floor(60 * setting.hour + setting.minute + minutes)
  year, month, day = tonumber(year), tonumber(month), tonumber(day) + minutes // 1440
  if day < 1 then
    year, month = month == 1 and year - 1 or year, (month - 2) % 12 + 1
    day = days_in(year, month)
  elseif day > days_in(year, month) then
    year, month, day = month == 12 and year + 1 or year, month % 12 + 1, 1
  end
  return ("%02d/%02d/%02d"):format(year % 100, month, day),
    ("%02d:%02d"):format(minutes % 1440 // 60, minutes % 60)
end

---What a clock of that convention reads, that many minutes after the setting.
local function reading(setting, universal, minutes)
  return moved(setting, minutes - (universal and 15 * quarters(setting) or 0))
end

---That day of the present year, as "yy/MM/dd".
---@param month integer
---@param day integer
---@return string
function clock.date(month, day)
  return ("%02d/%02d/%02d"):format(core.year() % 100, month, day)
end

---Sets the clock by hand, and allows the network to change it.
---@param t Tester
---@param step Step
---@param setting ClockSetting
function clock.set(t, step, setting)
  local date, time = reading(setting, is_universal() and not t.handset:is_operators("set_clock"), 0)
  t.handset:order(step, "set_clock", {
    date = date,
    time = time .. ":00",
    zone = ("%+03d"):format(quarters(setting)),
    gmt = gmt(setting.zone + setting.saving),
  })
end

---The dates and times that such a clock may show by now.
local function readings(setting, universal, elapsed)
  local dates, times = {}, {}
  for minutes = 0, math.ceil(elapsed / 60) do
    local date, time = reading(setting, universal, minutes)
    dates[#dates + 1], times[#times + 1] = date ~= dates[#dates] and date or nil, time
  end
  return dates[2] and one_of(table.unpack(dates)) or dates[1], one_of(table.unpack(times))
end

local function check_time(t, step, answer, setting, elapsed)
  if not answer then
    local date, time = reading(setting, false, 0)
    t.handset:observe(step, "clock", { date = date, time = time })
    return
  end
  local date, time = answer:match(TIME)
  local dates, times = readings(setting, is_universal(), elapsed)
  local other_dates, other_times = readings(setting, not is_universal(), elapsed)
  local hint = ""
  if match.accepts(other_dates, date) and match.accepts(other_times, time) then
    hint = is_universal() and "; if its +CCLK is meant to be local time, set handset.clock: local"
      or "; if its +CCLK is meant to be UTC with a zone, set handset.clock: utc"
  end
  local function check(subject, allowed, shown)
    local expected, received = match.describe(allowed), match.describe(shown)
    judge.check(step, match.accepts(allowed, shown), {
      subject = subject,
      expected = expected,
      received = received,
      reason = ("%s is %s; expected %s%s"):format(subject, received, expected, hint),
    })
  end
  check("the clock's date", dates, date)
  check("the clock's time", times, time)
end

local function check_zone(t, step, answer, setting)
  local zone = answer and answer:match(ZONE)
  if zone then
    t:check(step, "the time zone in quarters of an hour", quarters(setting), tonumber(zone))
  else
    local total = gmt(setting.zone + setting.saving)
    t.handset:observe(step, "time_zone", { gmt = gmt(setting.zone), total = total })
  end
end

local function check_saving(t, step, answer, setting)
  local hours
  for _, line in ipairs(answer and t.handset.driver.unsolicited or {}) do
    hours = line:match(SAVING_REPORT) or hours
  end
  hours = answer and answer:match(SAVING) or hours
  if hours then
    t:check(step, "the daylight saving in hours", setting.saving, tonumber(hours))
  else
    t.handset:observe(step, "summer_time", {}, setting.saving > 0)
  end
end

---Checks the named parts of the clock. What the handset does not report is asked of the operator.
---@param t Tester
---@param step Step
---@param setting ClockSetting
---@param since Message that gave the setting, and from which the clock has run
---@param parts { time: boolean, zone: boolean, saving: boolean }
function clock.check(t, step, setting, since, parts)
  local answer = t.handset:query(step, "read_clock")
  if answer and not answer:find(TIME) then
    t:inconclusive(step, "the answer to read_clock holds no yy/MM/dd,hh:mm:ss: " .. answer)
  end
  if parts.time then
    check_time(t, step, answer, setting, t:now() - since.at)
  end
  -- Where a clock has no zone to give, its time shows which it has taken.
  if parts.zone and not (parts.time and answer and not answer:find(ZONE)) then
    check_zone(t, step, answer, setting)
  end
  if parts.saving then
    check_saving(t, step, answer, setting)
  end
end

return clock
