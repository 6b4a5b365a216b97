local rr = require "gsm.rr"
local usim = require "mm.usim"

return case {
  id = "51.010-1/26.7.2.5",
  title = "Authentication not accepted by MS with USIM (Synch Failure)",
  requires = { "TSPC_USIM" },
  cells = usim.R99_CELL,
  mobile = "idle_updated",
  purposes = {
    { "It reports a synch failure when SQN is out of range", fault = "ignores-autn", step = 6 },
    -- The purpose speaks of T3216's expiry. The requirement and the table have the timer running.
    {
      "It answers a valid challenge that follows while T3216 runs",
      fault = "drop:AUTHENTICATION RESPONSE",
      step = 8,
    },
  },
  max_duration = minutes(1), -- the clause gives none; as in 26.7.2.3

  preamble = function(t)
    if t.sim.usim and t.sim.algorithm ~= "xor-3g" then
      t:inconclusive("card", "only a test USIM, with algorithm xor-3g, knows the AMF of step 5")
    end
    usim.get_in_step(t)
  end,

  function(t)
    local link = rr.page(t, "1-3", t.A, t.sim.tmsi)
    link:expect(4, "PAGING RESPONSE")

    local vector = t.sim:umts_vector(usim.AMF_RESYNCH)
    link:send(5, "AUTHENTICATION REQUEST", { rand = vector.rand, autn = vector.autn })
    link:expect(6, "AUTHENTICATION FAILURE", {
      cause = usim.SYNCH_FAILURE,
      auts = matching("the card's token for this RAND", function(auts)
        return auts and t.sim:resynchronise(vector.rand, auts)
      end),
    })
    usim.authenticate_strictly(link, "7-8")
    link:release(9)
  end,
}
