local periodic = require "selection.periodic"
local selection = require "selection"
local waiting = require "mm.waiting"

return case {
  id = "51.010-1/26.7.4.5.4.6",
  title = "Location updating/periodic search for higher priority PLMN when the list of equivalent "
    .. "PLMNs includes the HPLMN, when a MS is registered in a foreign country's VPLMN/MS is in "
    .. "automatic mode.",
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
      "Abroad, it looks for a better PLMN in that country alone",
      fault = "searches-across-borders",
      step = 10,
    },
    {
      "Its HPLMN among the equivalent PLMNs does not keep it from moving",
      fault = "ranks-foreign-equivalents",
      step = 10,
    },
  },
  max_duration = minutes(8),

  preamble = function(t)
    t.B:set { neighbours = { t.B.arfcn } }
  end,

  function(t)
    periodic.start_roaming(t, { equivalent_plmns = t.A.plmn }) -- steps 1 to 6

    t.A:set { on = true } -- step 7
    t.C:set { on = true } -- step 8
    local available = t:now()
    selection.update(t, "10-14", t.C, { within = minutes(7), since = available })
    -- To go back to cell B would break the test purpose.
    waiting.expect_no_update(t, 9, available + minutes(7) - t:now(), { t.A, t.B })
  end,
}
