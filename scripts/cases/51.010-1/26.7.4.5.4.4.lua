local periodic = require "selection.periodic"
local selection = require "selection"
local waiting = require "mm.waiting"

return case {
  id = "51.010-1/26.7.4.5.4.4",
  title = "Location updating/periodic search of the higher priority PLMN, when a MS is receiving "
    .. "foreign country's VPLMN/MS is in automatic mode.",
  cells = {
    A = periodic.home_cell,
    B = periodic.foreign_cell(periodic.ABROAD_B, true),
    C = periodic.foreign_cell(periodic.ABROAD_C, false),
  },
  camped_on = "B",
  mobile = "location_deleted",
  card = { hpplmn = periodic.SIX_MINUTES, selectors = { periodic.ABROAD_C, periodic.ABROAD_B } },
  purposes = {
    {
      "Abroad, it moves to that country's PLMN of the highest priority",
      fault = "moves-to-lower-priority",
      step = 10,
    },
    { "It passes over its HPLMN across the border", fault = "searches-across-borders", step = 10 },
  },
  -- The clause's 7 minutes hold step 9 alone.
  max_duration = minutes(7 + 2),

  function(t)
    periodic.start_roaming(t) -- steps 1 to 6

    t.A:set { on = true } -- step 7
    t.C:set { on = true } -- step 8
    local available = t:now()
    selection.update(t, "10-14", t.C, { within = minutes(7), since = available })
    -- To go back to cell B would break the test purpose.
    waiting.expect_no_update(t, 9, available + minutes(7) - t:now(), { t.A, t.B })
  end,
}
