local reestablishment = require "cc.reestablishment"
local structured = require "cc.structured"

return case {
  id = "51.010-1/26.8.2.2",
  title = "Call Re-establishment/call present, re-establishment not allowed",
  requires = { "TSPC_AddInfo_MOsvc" },
  cells = {
    A = { reestablishment = false, barred = false, ncc_permitted = 0xff, radio_link_timeout = 8 },
  },
  contents = "26.9", -- for the steps of 26.9.2
  purposes = {
    {
      "It does not try to re-establish a call where no cell allows that",
      fault = "reestablishes-where-forbidden",
      step = 3,
    },
  },
  max_duration = minutes(1),

  function(t)
    local link = structured.originate(t, { step = 1 })
    -- Steps 2 and 3 have run into one row.
    link:fail(2)
    reestablishment.expect_none(t, 3, seconds(30))
  end,
}
