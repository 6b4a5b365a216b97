local mm = require "mm"
local periodic = require "mm.periodic"
local rr = require "gsm.rr"

local NETWORK_FAILURE = 17

return case {
  id = "51.010-1/26.7.4.5.2",
  title = "Location updating / periodic normal / test 1",
  cells = { A = { att = true, t3212 = 12 } },
  mobile = "idle_updated",
  purposes = {
    {
      "The first MM message after its own service request resets T3212",
      fault = "keeps-t3212-after-service-request",
      step = 8,
    },
    {
      "The first message above RR after its paging response resets T3212",
      fault = "keeps-t3212-after-paging",
      step = 22,
    },
  },
  max_duration = minutes(30),
  preamble = periodic.let_timer_run,

  function(t)
    if t.pics.TSPC_AddInfo_MOsvc then
      t.handset:dial(1, { may_refuse = true })
      local link = rr.access(t, "2-3", t.A, ANY)
      link:expect(4, "CM SERVICE REQUEST")
      link:send(5, "CM SERVICE REJECT", { cause = NETWORK_FAILURE })
      local release = link:release(6)
      periodic.update(t, "8-12", t.A, mm.PERIODIC, periodic.due(minutes(12), release))
      t:await_idle(13, minutes(1))
    end

    local link = rr.page(t, "14-16", t.A, t.sim.imsi)
    -- The default contents assume paging by TMSI. TS 24.008 10.5.1.4 has the answer carry the kind
    -- of identity that was paged.
    link:expect(17, "PAGING RESPONSE", { identity = t.sim.imsi })
    mm.authenticate(link, "18-19")
    local release = link:release(20)
    periodic.update(t, "22-26", t.A, mm.PERIODIC, periodic.due(minutes(12), release))
  end,
}
