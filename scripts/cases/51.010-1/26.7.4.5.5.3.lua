local multiband = require "selection.multiband"

return case {
  id = "51.010-1/26.7.4.5.5.3",
  title = "Higher Priority PLMN / Automatic PLMN Selection Mode / Recovery from Lack of Service",
  applies = multiband.applies,
  cells = { A = multiband.cell(2), B = multiband.cell(3), C = multiband.cell(4) },
  mobile = "switched_off",
  card = multiband.CARD,
  purposes = {
    -- With no other cell on the air, the only way to break this is not to register.
    {
      "It starts on the PLMN where it was last registered",
      fault = "drop:CHANNEL REQUEST",
      step = "c",
    },
    {
      "When coverage returns, it selects the best PLMN in any band",
      fault = "stays-in-itu-region",
      step = "f",
    },
    {
      "If it takes a lesser PLMN first, it moves on within T",
      fault = { "selects-lowest-priority", "timer:T=3" },
      step = "f",
    },
  },

  function(t)
    local cell_2, cell_3, cell_4 = t.A, t.B, t.C
    multiband.activate(cell_2) -- step a
    t.handset:activate("b")
    multiband.register(t, "c", cell_2)

    t:await_idle("d", minutes(3))
    cell_2:set { on = false }
    t:await_idle("e", minutes(2))
    multiband.activate(cell_3, cell_4)

    local first, accept = multiband.register(t, "f", { cell_3, cell_4 })
    if first == cell_3 then -- note 2
      multiband.register(t, "f", cell_4, { within = multiband.T_MAX, since = accept })
    end
  end,
}
