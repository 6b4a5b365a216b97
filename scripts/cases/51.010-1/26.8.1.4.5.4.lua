local cc = require "cc"
local dual = require "cc.dual"

return case {
  id = "51.010-1/26.8.1.4.5.4",
  title = "In-call functions / MS originated in-call modification / an abnormal case of rejection",
  requires = dual.REQUIRES,
  applies = dual.applies,
  purposes = {
    {
      "It ignores a MODIFY REJECT that does not name the present mode",
      fault = "takes-any-modify-answer",
      step = 16,
    },
  },
  max_duration = seconds(10),

  function(t)
    t.handset:dial_dual(1)
    local link = dual.connect(t, "1-14")
    dual.expect_modify(link, 15)
    dual.await_stop(link, 15)
    dual.reject(link, 16, dual.new_mode(link))
    dual.expect_waiting(link, 16)
    cc.check_state(link, "17-18", "U26")
  end,
}
