local cc = require "cc"
local dual = require "cc.dual"

return case {
  id = "51.010-1/26.8.1.4.5.3",
  title = "In-call functions / MS originated in-call modification / an abnormal case of acceptance",
  requires = dual.REQUIRES,
  applies = dual.applies,
  purposes = {
    {
      "It ignores a MODIFY COMPLETE for a mode that it did not ask for",
      fault = "takes-any-modify-answer",
      step = 18,
    },
  },
  max_duration = seconds(10),

  function(t)
    t.handset:dial_dual(1)
    local link = dual.connect(t, "1-14")
    dual.expect_modify(link, 15)
    dual.await_stop(link, 15)
    -- The comments have all slipped into row 3. In order, the last three are for 15, 16 and 18.
    dual.complete(link, 16, dual.old_mode(link))
    dual.expect_waiting(link, 16)
    cc.check_state(link, "17-18", "U26")
  end,
}
