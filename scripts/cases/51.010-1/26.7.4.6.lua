local mm = require "mm"
local networks = require "selection.periodic"
local periodic = require "mm.periodic"
local waiting = require "mm.waiting"

local FORBIDDEN = networks.ABROAD_B

return case {
  id = "51.010-1/26.7.4.6",
  title = "Location updating / interworking of attach and periodic",
  cells = { A = { att = true, t3212 = 12 }, B = { plmn = FORBIDDEN, att = true, t3212 = 6 } },
  mobile = "switched_off",
  card = { fplmn = { FORBIDDEN } },
  purposes = {
    {
      "It updates on its return if T3212 expired while it had no service",
      fault = "forgets-t3212-expiry",
      step = 16,
    },
    {
      "A cell of a forbidden PLMN does not change T3212",
      fault = "takes-t3212-from-forbidden-cell",
      step = 9,
    },
    {
      "It does not update on its return if T3212 is still running",
      fault = "updates-on-return-to-service",
      step = 9,
    },
  },
  max_duration = minutes(35),

  function(t)
    local function no_update_until(step, delay, release, cells)
      waiting.expect_no_update(t, step, release.at + delay - t:now(), cells)
    end

    t.handset:activate(1)
    local release = periodic.update(t, "2-6", t.A, mm.IMSI_ATTACH)
    no_update_until(7, minutes(1), release, t.cells)
    t.A:set { on = false }
    no_update_until(8, minutes(8), release, t.cells)
    t.A:set { on = true }
    release = periodic.update(t, "9-13", t.A, mm.PERIODIC, periodic.due(minutes(12), release))

    no_update_until(14, minutes(3), release, { t.B })
    t.A:set { on = false }
    no_update_until(15, minutes(14), release, { t.B })
    t.A:set { on = true }
    t.B:set { on = false }
    periodic.update(t, { 16, 17, 18, 19, 22 }, t.A, mm.PERIODIC, {
      within = minutes(17),
      since = release,
    })
  end,
}
