local multiband = require "selection.multiband"
local selection = require "selection"
local waiting = require "mm.waiting"

return case {
  id = "51.010-1/26.7.4.5.5.4",
  title = "User Selection / Manual PLMN Selection Mode",
  applies = multiband.applies,
  -- Cell 1 is never on the air with the others, so D is cell 1 first and cell 5 afterwards.
  cells = {
    A = multiband.cell(2),
    B = multiband.cell(3),
    C = multiband.cell(4),
    D = multiband.cell(1),
  },
  camped_on = "D",
  mobile = "switched_off",
  card = multiband.CARD,
  purposes = {
    {
      "It registers on the PLMN that its user picks, in any band",
      fault = "stays-in-itu-region",
      step = "d",
    },
    { "Until then, it registers nowhere", fault = "forgets-manual-mode", step = "c" },
  },

  function(t)
    local cell_1, cell_2, cell_3, cell_4, cell_5 = t.D, t.A, t.B, t.C, t.D
    local keeps_mode = not t.pics.TSPC_AddInfo_AutoAutoMode
    local step_a = keeps_mode and "a1" or "a2"

    -- Note 4: AT+COPS enters manual mode only on a network that is there.
    cell_1:set { on = true }
    t.handset:activate(step_a)
    if t:peek_access(step_a, seconds(30)) then
      selection.update(t, step_a, cell_1)
    end
    selection.hold_manually(t, step_a, step_a, cell_1)
    if keeps_mode then
      t.handset:deactivate(step_a)
      t:await_idle(step_a, 2 * t.pixit.settle_time)
    end

    cell_5:set(multiband.cell(5)(t)) -- step b
    multiband.activate(cell_2, cell_3, cell_4, cell_5)
    if keeps_mode then
      t.handset:activate("c")
    end
    -- The clause does not say for how long; this outlasts a periodic search.
    t:expect_silence("c", multiband.T_MAX)

    t.handset:observe("d", "plmn_offered", { code = cell_4.mcc .. cell_4.mnc })
    t:expect_nothing_left("c")
    -- A modem that cannot register answers with an error, and that is a failure to be seen here.
    t.handset:select_plmn("d", cell_4.plmn, true)
    multiband.register(t, "d", cell_4)
    waiting.for_start_up(t, "d")

    t.handset:select_automatically("e")
    multiband.register(t, "f", cell_5)
  end,
}
