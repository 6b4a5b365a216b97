local audio = require "audio"
local cc = require "cc"
local outgoing = require "cc.outgoing"
local service = require "cc.service"

return case {
  id = "51.010-1/26.8.1.2.6.3",
  title = "U10 call active / DISCONNECT with in band tones",
  requires = { "TSPC_AddInfo_MOsvc" },
  preamble = outgoing(2, "U10"),
  purposes = {
    {
      "In U10 a DISCONNECT with in-band tones is heard in speech mode, or else draws RELEASE",
      fault = "ignores-in-band-information",
      step = "A2",
    },
  },
  max_duration = seconds(30),

  function(t, link)
    link:send(1, "DISCONNECT", { progress = cc.IN_BAND_INFORMATION })
    if service.is_telephony(t) then
      -- The path for in-band tones is read as the downlink. It was attached in U10 already, so the
      -- handset gets time to act on the message before the tone is played.
      t:wait("A2", seconds(2))
      audio.expect_downlink(link, "A2")
      cc.check_state(link, "A3-A4", "U12")
    else
      link:expect("B2", "RELEASE")
      audio.expect_no_uplink(link, "B2")
      cc.check_state(link, "B3-B4", "U19")
    end
  end,
}
