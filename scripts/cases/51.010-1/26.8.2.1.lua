local audio = require "audio"
local cc = require "cc"
local common = require "contents.common"
local coverage = require "gsm.coverage"
local service = require "cc.service"
local structured = require "cc.structured"

return case {
  id = "51.010-1/26.8.2.1",
  title = "Call Re-establishment/call present, re-establishment allowed",
  -- The clause applies to any bearer, but its first step is an originating call.
  requires = { "TSPC_AddInfo_MOsvc" },
  -- The clause calls cell A's re-establishment bit arbitrary, and then has both cells allow it.
  -- "Allowed" meets both. An empty list of neighbours stands for all the cells of the case.
  cells = {
    A = {
      reestablishment = true,
      reselect_hysteresis = 0,
      ncc_permitted = 0xff,
      neighbours = {},
      radio_link_timeout = 8,
    },
    B = { reestablishment = true, barred = false },
  },
  contents = "26.9", -- for the steps of 26.9.2
  purposes = {
    {
      "It re-establishes an active call on another cell",
      fault = "drop:CM RE-ESTABLISHMENT REQUEST",
      step = 5,
    },
  },
  max_duration = minutes(1),

  function(t)
    local tmsi = t.sim.tmsi
    local link = structured.originate(t, { step = 1 })
    local cksn, ti = link.last["AUTHENTICATION REQUEST"].cksn, link.ti

    -- Weaker than cell B, but with C1 and C2 above zero
    coverage.turn_down(t.A, t.B.level - 20, t.B.level - 5)
    t:wait(2, seconds(5))
    link:fail(2)

    link = t.B.rr.access(t, "3-4", t.B, "reestablishment")
    link.ti = ti -- the call goes on, on a new link
    local classmark = common.classmark(link)
    link:expect(5, "CM RE-ESTABLISHMENT REQUEST", {
      skip = 0,
      cksn = cksn,
      spare = 0,
      classmark_es_ind = classmark.classmark_es_ind,
      classmark_rf_power = classmark.classmark_rf_power,
      classmark_no_a5_1 = classmark.classmark_no_a5_1,
      identity = tmsi,
      lai = t.A.lai,
    })
    link:cipher("6-7") -- and step 8
    link:assign("9-10", { mode = service.mode(t), expected = { cause = ANY } }) -- as in 26.8.4
    audio.expect_through_connection(link, 11)
    cc.clear(link, "12-15", { cause = 16 }) -- "Normal" is read as normal call clearing
  end,
}
