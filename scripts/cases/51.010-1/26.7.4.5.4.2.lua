local periodic = require "selection.periodic"
local selection = require "selection"
local waiting = require "mm.waiting"

return case {
  id = "51.010-1/26.7.4.5.4.2",
  title = "Location updating / periodic HPLMN search / MS in manual mode",
  cells = { A = periodic.home_cell, B = periodic.national_cell },
  camped_on = "B",
  mobile = "location_deleted",
  card = { hpplmn = periodic.SIX_MINUTES },
  purposes = {
    {
      "In manual mode it does not look for its HPLMN",
      fault = "searches-in-manual-mode",
      step = 15,
    },
  },
  -- The clause's 7 minutes hold step 15 alone.
  max_duration = minutes(7 + 3),

  function(t)
    periodic.start_roaming(t) -- steps 1 to 6; there is no step 7
    selection.hold_manually(t, 8, "9-13", t.B)

    t.A:set { on = true } -- step 14
    waiting.expect_no_update(t, 15, minutes(7), { t.A })
  end,
}
