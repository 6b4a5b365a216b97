local mm = require "mm"
local rr = require "gsm.rr"
local service = require "cc.service"
local structured = require "cc.structured"

return case {
  id = "51.010-1/26.9.3",
  title = "Structured procedures / MS originated call / late assignment",
  requires = { "TSPC_AddInfo_MOsvc" },
  variants = structured.rates,
  purposes = {
    { "Dialling makes it ask for a channel", fault = "drop:CHANNEL REQUEST", step = 3 },
    {
      "It completes an assignment that follows ALERTING",
      fault = "drop:ASSIGNMENT COMPLETE",
      step = 16,
    },
    { "It acknowledges CONNECT", fault = "drop:CONNECT ACKNOWLEDGE", step = 18 },
    { "It attaches the user connection", fault = "mute-microphone", step = 19 },
  },
  max_duration = seconds(30),

  function(t)
    -- Step 2 is blank, and no test purpose here concerns the display.
    t.handset:dial(1)
    local link = rr.access(t, "3-4", t.A, "originating")
    link:expect(5, "CM SERVICE REQUEST")
    mm.authenticate(link, "6-7")
    link:cipher("8-9") -- and step 10
    link:expect(11, "SETUP")
    link:send(12, "CALL PROCEEDING")
    link:send(13, "ALERTING")
    if t.handset.commands.ringback ~= "none" then -- the PIXIT
      t.handset:observe(14, "ringback")
    end
    service.assign(link, "15-16")
    link:send(17, "CONNECT")
    link:expect(18, "CONNECT ACKNOWLEDGE")
    structured.expect_attached(link, 19)
  end,
}
