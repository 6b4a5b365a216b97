local clock = require "handset.clock"
local mm = require "mm"
local util = require "util"

local MAY = 5
-- The universal time is always 06:25 on 15 May. `day` and `hour` are what the handset must show.
local PLACES = {
  { step = 1, zone = 0, saving = 0, day = 15, hour = 6, with_local_zone = true },
  { step = 10, zone = 0, saving = 1, day = 15, hour = 7 },
  { step = 19, zone = -5, saving = 1, day = 15, hour = 2 },
  { step = 28, zone = -8, saving = 1, day = 14, hour = 23 },
  { step = 37, zone = -7, saving = 0, day = 14, hour = 23 },
}

-- Nine steps. The table leaves out the RR messages, which count with the MM message beside them.
local function visit(t, place)
  local step, quarters = place.step, 4 * (place.zone + place.saving)
  t.handset:activate(step)
  -- The type is not the default one, since the handset is updated in this area.
  local link = mm.expect_update(t, step + 1, t.A, { updating_type = mm.IMSI_ATTACH })
  mm.authenticate(link, { step + 2, step + 3 })
  local information = link:send(step + 4, "MM INFORMATION", {
    -- The message contents give the year as 40, which is read as an example of its coding.
    universal_time = clock.date(MAY, 15) .. ",06:25:00",
    universal_time_zone = quarters,
    local_time_zone = place.with_local_zone and quarters or ABSENT,
    daylight_saving = place.saving > 0 and place.saving or ABSENT,
  })
  link:send(step + 5, "LOCATION UPDATING ACCEPT")
  link:release(step + 5)
  t:await_idle(step + 6, t.pixit.settle_time)

  -- Each PICS item is read as support for one element, and the universal time brings its own zone.
  local universal = t.pics.TSPC_NITZ_Universal_Time
  local shown = util.merge(place, { date = clock.date(MAY, place.day), minute = 25 })
  clock.check(t, step + 6, shown, information, {
    time = universal,
    zone = universal or t.pics.TSPC_NITZ_Time_Zone and place.with_local_zone,
    saving = t.pics.TSPC_NITZ_DST,
  })
  mm.deactivate(t, { step + 7, step + 8, step + 8, step + 8, step + 8 }, t.A)
end

return case {
  id = "51.010-1/26.7.6.1.1",
  title = "NITZ / CS location update / Time zone, Time and DST Handling",
  applies = function(pics)
    return pics.TSPC_NITZ_Universal_Time or pics.TSPC_NITZ_Time_Zone or pics.TSPC_NITZ_DST,
      "the PICS declares none of the NITZ time features"
  end,
  cells = { A = { att = true, t3212 = 0 } },
  mobile = "idle_updated",
  -- The clause's one purpose, element by element
  purposes = {
    { "It takes the time zone", fault = "ignores-time-zone", step = 7 },
    { "It derives local time from universal time", fault = "shows-universal-time", step = 16 },
    { "It takes note of daylight saving", fault = "ignores-daylight-saving", step = 16 },
  },
  max_duration = minutes(10),

  -- A wrong time and zone, so that the right ones can only have come from the network
  preamble = function(t)
    clock.set(t, "clock", { date = "20/11/03", hour = 12, minute = 0, zone = 3, saving = 0 })
    mm.deactivate(t, "off", t.A)
  end,

  function(t)
    for _, place in ipairs(PLACES) do
      visit(t, place)
    end
  end,
}
