local mm = require "mm"
local multiband = require "selection.multiband"
local waiting = require "mm.waiting"

local PLMN_NOT_ALLOWED = 11

return case {
  id = "51.010-1/26.7.4.5.5.2",
  title = "Higher Priority PLMN / Automatic PLMN Selection Mode / Limited Service",
  applies = multiband.applies,
  cells = { A = multiband.cell(2), B = multiband.cell(3), C = multiband.cell(4) },
  mobile = "switched_off",
  card = multiband.CARD,
  purposes = {
    {
      "It starts on the PLMN where it was last registered",
      fault = "ignores-registered-plmn",
      step = "c",
    },
    {
      "Barred from that PLMN, it turns to the best one in any band",
      fault = "stays-in-itu-region",
      step = "e",
    },
  },

  function(t)
    local cell_2, cell_3, cell_4 = t.A, t.B, t.C
    multiband.activate(cell_2, cell_3, cell_4) -- step a
    t.handset:activate("b")
    local link = mm.expect_update(
      t,
      "c",
      cell_2,
      { updating_type = mm.NORMAL },
      { within = multiband.T_MAX, precaution = true }
    )
    link:send("d", "LOCATION UPDATING REJECT", { cause = PLMN_NOT_ALLOWED })
    link:release("d")

    -- "Verified for 2 mins" is taken both ways: the time to get there, and the time to stay.
    multiband.register(t, "e", cell_4, { within = minutes(2) })
    waiting.expect_no_update(t, "e", minutes(2), { cell_2, cell_3 })
  end,
}
