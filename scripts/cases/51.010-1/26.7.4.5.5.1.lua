local multiband = require "selection.multiband"
local selection = require "selection"

return case {
  id = "51.010-1/26.7.4.5.5.1",
  title = "Higher Priority PLMN / Automatic PLMN Selection Mode / Normal Service",
  applies = multiband.applies,
  cells = {
    A = multiband.cell(2),
    B = multiband.cell(3),
    C = multiband.cell(4),
    D = multiband.cell(5),
  },
  mobile = "switched_off",
  card = multiband.CARD,
  purposes = {
    {
      "It starts on the PLMN where it was last registered",
      fault = "ignores-registered-plmn",
      step = "c",
    },
    {
      "Having lost its PLMN, it selects the best one in any band",
      fault = "selects-lowest-priority",
      step = "f",
    },
    {
      "Its periodic search finds the best PLMN in any band",
      fault = "stays-in-itu-region",
      step = "d",
    },
  },

  function(t)
    local cell_2, cell_3, cell_4, cell_5 = t.A, t.B, t.C, t.D
    multiband.activate(cell_2, cell_3, cell_4) -- step a
    local switched_on = selection.switch_on(t, "b")
    multiband.register(t, "c", cell_2)
    multiband.register(t, "d", cell_4, {
      window = { minutes(2) * 0.9, multiband.T_MAX },
      since = switched_on,
      timer = "T",
    })

    -- The handset is back in idle mode before it loses the cell.
    t:await_idle("e", t.pixit.settle_time)
    cell_4:set { on = false }
    multiband.activate(cell_5)
    multiband.register(t, "f", cell_5)
  end,
}
