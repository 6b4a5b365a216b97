local mm = require "mm"
local periodic = require "selection.periodic"
local selection = require "selection"

local A, B, C, D, E = "001-01", "022-02", "001-10", "001-11", "001-30"

-- TS 31.102 4.2.8 and 4.2.94
local NAS_CONFIG_SERVICE = 96
local MINIMUM_SEARCH_9_MINUTES = "830109"

-- The title is the clause's own, although the case is about the minimum periodic search timer.
return case {
  id = "51.010-1/26.7.4.5.4a",
  title = "Location updating / periodic per-device timer",
  requires = { "TSPC_MinimumPeriodicSearchTimer", "TSPC_USIM" },
  -- Cell E is never on the air.
  cells = {
    A = { plmn = A, t3212 = 0, on = false },
    B = { plmn = B, t3212 = 0, on = false },
    C = { plmn = C, t3212 = 0, on = false },
    D = { plmn = D, t3212 = 0 },
  },
  camped_on = "D",
  mobile = "location_deleted",
  card = {
    hpplmn = periodic.SIX_MINUTES,
    ust = { NAS_CONFIG_SERVICE },
    nasconfig = MINIMUM_SEARCH_9_MINUTES,
    hplmnwact = { A },
    plmnwact = { B, E },
    oplmnwact = { C, D },
    fplmn = {},
  },
  -- Step 12 forbids checking the lower bound of T, so searching every 6 minutes passes too.
  purposes = {
    { "It searches again within each period T", fault = "searches-only-once", step = 12 },
    { "It passes over a PLMN of another country", fault = "searches-across-borders", step = 10 },
    {
      "It passes over a PLMN that ranks below an equivalent of its own",
      fault = "search-ignores-equivalents",
      step = 10,
    },
  },
  -- The clause's 30 minutes end with the window of step 12, and leave nothing for steps 13 to 17.
  max_duration = minutes(30 + 1),

  preamble = function(t)
    if t.sim:home_plmn() ~= A then
      t:inconclusive("card", ("the case needs a card of PLMN %s; change handset.imsi"):format(A))
    end
  end,

  function(t)
    local switched_on = selection.switch_on(t, 2)
    selection.update(t, "3-7", t.D, {
      within = minutes(2),
      precaution = true,
      request = { lai = periodic.DELETED_LAI },
      accept = { equivalent_plmns = E },
    })
    t:await_idle(8, switched_on + minutes(10) - t:now())

    t.B:set { on = true } -- step 9
    t.C:set { on = true }
    t:expect_silence(10, minutes(10))

    t.A:set { on = true } -- step 11
    -- "After step 7" is read as after step 11, as the test procedure has it.
    local timing = { within = minutes(10), since = t:now() }
    local link = mm.expect_update(t, "12-14", t.A, { updating_type = mm.NORMAL }, timing)
    -- Step 16 is TMSI REALLOCATION COMPLETE, so the accept must carry a TMSI.
    mm.accept_with_tmsi(link, "15-16")
    link:release(17)
  end,
}
