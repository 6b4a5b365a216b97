local mm = require "mm"
local reestablishment = require "cc.reestablishment"
local service = require "cc.service"

return case {
  id = "51.010-1/26.8.2.3",
  title = "Call Re-establishment/call under establishment, transmission stopped",
  requires = { "TSPC_AddInfo_MOsvc" },
  cells = {
    A = { reestablishment = true, barred = false, ncc_permitted = 0xff, radio_link_timeout = 8 },
  },
  contents = "26.9", -- steps 1-14 are the first part of 26.9.2
  purposes = {
    {
      "It does not try to re-establish a call that is not yet active",
      fault = "reestablishes-unanswered-call",
      step = 16,
    },
  },
  max_duration = minutes(1),

  function(t)
    t.handset:dial(1)
    local link = t.cell.rr.access(t, "2-3", t.cell, "originating")
    link:expect(4, "CM SERVICE REQUEST")
    mm.authenticate(link, "5-6")
    link:cipher("7-8") -- and step 9
    link:expect(10, "SETUP")
    link:send(11, "CALL PROCEEDING")
    link:assign("12-13", { mode = service.mode(t) })
    link:send(14, "ALERTING")

    link:fail(15)
    reestablishment.expect_none(t, 16, seconds(30))
  end,
}
