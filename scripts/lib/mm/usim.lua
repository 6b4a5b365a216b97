-- UMTS authentication on a GSM cell (TS 24.008 4.3.2, TS 51.010-1 26.7.2.3 to 26.7.2.5).
local authentication = require "authentication"
local mm = require "mm"

local usim = {}

usim.MAC_FAILURE, usim.SYNCH_FAILURE = authentication.MAC_FAILURE, authentication.SYNCH_FAILURE
usim.AMF_RESYNCH = authentication.AMF_RESYNCH

---For `cells`: one cell, which announces an MSC of release 99.
usim.R99_CELL = { A = { system_information = { ["3"] = { mscr = 1 } } } }

---For `preamble`: the tester must know the card as the USIM that the PICS declares.
---@param t Tester
function usim.require_card(t)
  if not t.sim.usim then
    t:inconclusive("card", "the subscriber's card is not a usim; change that, or TSPC_USIM")
  end
end

---For `preamble`: that, and the card's sequence number must be in step. The set-up on a GSM cell
---has made only a GSM challenge.
---@param t Tester
function usim.get_in_step(t)
  usim.require_card(t)
  local link = t.cell.rr.page(t, "card", t.cell, t.sim:identity())
  link:expect("card", "PAGING RESPONSE")
  authentication.prepare(link, "card")
  link:release("card")
  t:wait("card", t.pixit.settle_time)
end

usim.authenticate = mm.authenticate_usim

---The same after `get_in_step`, when the handset has no excuse for a synch failure.
---@param link Link
---@param steps Steps two
function usim.authenticate_strictly(link, steps)
  authentication.perform(link, steps, { procedure = "AUTHENTICATION", umts = true, strict = true })
end

---AUTN with an arbitrary error in its MAC, which is its last eight octets (TS 33.102 6.3.2).
---@param autn string
---@return string
function usim.with_wrong_mac(autn)
  local mac = tonumber(autn:sub(17), 16) ~ math.random(math.maxinteger)
  return ("%s%016x"):format(autn:sub(1, 16), mac)
end

return usim
