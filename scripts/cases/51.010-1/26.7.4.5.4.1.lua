local periodic = require "selection.periodic"
local selection = require "selection"

return case {
  id = "51.010-1/26.7.4.5.4.1",
  title = "Location updating / periodic HPLMN search / MS waits time T",
  cells = { A = periodic.home_cell, B = periodic.national_cell },
  camped_on = "B",
  mobile = "location_deleted",
  card = { hpplmn = periodic.SIX_MINUTES },
  purposes = {
    {
      "After a search in vain, it searches again within T and moves to its HPLMN",
      fault = "searches-only-once",
      step = 9,
    },
  },
  max_duration = minutes(17),

  function(t)
    periodic.start_roaming(t) -- steps 1 to 6
    t:await_idle(6, minutes(8))

    t.A:set { on = true } -- step 7
    -- Step 8 allows 8 minutes and the procedure 6; the table is followed.
    selection.update(t, "9-13", t.A, { within = minutes(8), since = t:now() })
  end,
}
