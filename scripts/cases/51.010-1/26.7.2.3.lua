local rr = require "gsm.rr"
local usim = require "mm.usim"

return case {
  id = "51.010-1/26.7.2.3",
  title = "Authentication accepted with USIM",
  requires = { "TSPC_USIM" },
  cells = usim.R99_CELL,
  mobile = "idle_updated",
  preamble = usim.require_card,
  purposes = {
    {
      "It answers a UMTS challenge with the right RES",
      fault = "ignores-autn",
      variant = "procedure 1",
      step = 6,
    },
    {
      "It answers a GSM challenge with the right SRES",
      fault = "set:AUTHENTICATION RESPONSE#2.sres=00000000",
      variant = "procedure 2",
      step = 6,
    },
  },
  max_duration = minutes(1),

  variants = {
    {
      name = "procedure 1",
      preamble = usim.get_in_step,
      function(t)
        local link = rr.page(t, "1-3", t.A, t.sim.tmsi)
        link:expect(4, "PAGING RESPONSE")
        usim.authenticate_strictly(link, "5-6")
        link:release(7)
      end,
    },
    {
      name = "procedure 2",
      function(t)
        local link = rr.page(t, "1-3", t.A, t.sim.tmsi)
        link:expect(4, "PAGING RESPONSE")
        local vector = t.sim:gsm_vector()
        link:send(5, "AUTHENTICATION REQUEST", { rand = vector.rand, autn = ABSENT })
        link:expect(6, "AUTHENTICATION RESPONSE", { sres = vector.sres, res_extension = ABSENT })
        link:release(7)
      end,
    },
  },
}
