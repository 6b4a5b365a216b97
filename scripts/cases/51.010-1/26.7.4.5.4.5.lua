local periodic = require "selection.periodic"
local waiting = require "mm.waiting"

return case {
  id = "51.010-1/26.7.4.5.4.5",
  title = "Location updating/periodic PLMN search in foreign country's border areas/MS is in "
    .. "automatic mode.",
  cells = {
    A = periodic.home_cell,
    B = periodic.foreign_cell(periodic.ABROAD_B, true),
    C = periodic.foreign_cell(periodic.ABROAD_C, false),
  },
  camped_on = "B",
  mobile = "location_deleted",
  card = { hpplmn = periodic.SIX_MINUTES, selectors = { periodic.ABROAD_B, periodic.ABROAD_C } },
  purposes = {
    {
      "Abroad, it stays on that country's PLMN of the highest priority",
      fault = "moves-to-lower-priority",
      step = 9,
    },
    { "It passes over its HPLMN across the border", fault = "searches-across-borders", step = 9 },
  },
  -- The clause's 7 minutes hold step 9 alone.
  max_duration = minutes(7 + 2),

  function(t)
    periodic.start_roaming(t) -- steps 1 to 6

    t.A:set { on = true } -- step 7
    t.C:set { on = true } -- step 8
    waiting.expect_no_update(t, 9, minutes(7), { t.A, t.C })
  end,
}
