local mm = require "mm"
local rr = require "gsm.rr"
local waiting = require "mm.waiting"

-- TS 31.102 4.2.8 and 4.2.94
local NAS_CONFIG_SERVICE, LOW_PRIORITY = 96, "800101"
local T3234 = { seconds(10), seconds(200) }
-- After T3234, to read the CCCH and reach a RACH slot
local ACCESS_TIME = 2

return case {
  id = "51.010-1/26.7.4.3.5",
  title = "Location updating / abnormal cases / Network reject with Extended Wait Timer",
  requires = { "TSPC_LAP_EAB", "TSPC_USIM" },
  cells = { "A", B = { on = false } },
  camped_on = "A",
  -- A special access class would be exempt.
  card = { ust = { NAS_CONFIG_SERVICE }, nasconfig = LOW_PRIORITY, acc = { 0 } },
  mobile = "idle_updated",
  purposes = {
    {
      "It can be configured for low access priority",
      fault = "set:LOCATION UPDATING REQUEST.low_priority=0",
      step = 7,
    },
    {
      "It tells the network that it tolerates delay",
      fault = "set:LOCATION UPDATING REQUEST.low_priority=",
      step = 7,
    },
    { "It backs off after an implicit reject", fault = "ignores-implicit-reject", step = 5 },
  },
  -- The clause's minute leaves out T3234.
  max_duration = minutes(1) + T3234[2],

  function(t)
    t.B:set { on = true, level = t.A.level } -- step 1
    t.A:set { on = false }
    local reject = rr.reject_implicitly(t, "2-3", t.B, "location_updating")
    -- The window holds the silence of step 4. The clause sets no time for the access after it.
    local early = waiting.next_access(t, 5, reject.at + T3234[1] - t:now())
    local window = { T3234[1], T3234[2] + ACCESS_TIME }
    local timing = { window = window, since = reject, timer = "T3234", precaution = not early }
    local request = rr.expect_request(t, 5, t.B, "location_updating", timing)

    -- The assignment of a dedicated channel has no such bit, so the 0 goes just before it.
    rr.send_implicit_reject(6, request, false)
    local link = rr.connect(t, "5-6", request)
    link:expect(7, "LOCATION UPDATING REQUEST", { low_priority = 1 })
    -- Step 9 implies that there is a new TMSI.
    mm.accept_with_tmsi(link, "8-9")
    link:release(10)
  end,
}
