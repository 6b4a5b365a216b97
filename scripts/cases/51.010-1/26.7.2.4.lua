local mm = require "mm"
local rr = require "gsm.rr"
local usim = require "mm.usim"

return case {
  id = "51.010-1/26.7.2.4",
  title = "Authentication not accepted by MS with USIM (MAC Failure)",
  requires = { "TSPC_USIM" },
  cells = usim.R99_CELL,
  mobile = "idle_updated",
  preamble = usim.get_in_step,
  purposes = {
    { "It reports a MAC failure when AUTN has a wrong MAC", fault = "ignores-autn", step = 6 },
    { "It then gives its IMSI when asked", fault = "drop:IDENTITY RESPONSE", step = 8 },
  },
  max_duration = minutes(1), -- the clause gives none; as in 26.7.2.3

  function(t)
    local link = rr.page(t, "1-3", t.A, t.sim.tmsi)
    link:expect(4, "PAGING RESPONSE")

    local vector = t.sim:umts_vector()
    local autn = usim.with_wrong_mac(vector.autn)
    link:send(5, "AUTHENTICATION REQUEST", { rand = vector.rand, autn = autn })
    link:expect(6, "AUTHENTICATION FAILURE", { cause = usim.MAC_FAILURE, auts = ABSENT })
    mm.identify(link, "7-8", "imsi")
    usim.authenticate_strictly(link, "9-10")
    link:release(11)
  end,
}
