-- A card that gets ahead of the tester in the middle of a case. It needs Milenage.
local contexts = require "ims.contexts"
local gmm = require "gmm"
local ims = require "ims"
local mm = require "mm"

---Returns what sets the tester's counter back to the present, by an AUTS that a replay draws.
local function remember_counter(t)
  local link = t.cell.rr.page(t, 1, t.cell, t.sim:identity())
  link:expect(1, "PAGING RESPONSE")
  local old = t.sim:umts_vector()
  mm.authenticate(link, 1)
  link:send(1, "AUTHENTICATION REQUEST", { rand = old.rand, autn = old.autn })
  local auts = link:expect(1, "AUTHENTICATION FAILURE").auts
  for _ = 1, 3 do
    mm.authenticate(link, 1)
  end
  link:release(1)
  t:wait(1, 1)
  return function()
    assert(t.sim:resynchronise(old.rand, auts))
  end
end

local function in_mm(t, set_back)
  local link = t.cell.rr.page(t, 2, t.cell, t.sim:identity())
  link:expect(2, "PAGING RESPONSE")
  set_back()
  mm.authenticate(link, "3-4")
  link:cipher(5)
  link:release(6)
end

local function connect(t)
  t.handset:dial_ims_emergency(2)
  local link = t.cell.rr.access(t, 2, t.cell, "emergency_call")
  gmm.expect_service_request(link, 2, gmm.SIGNALLING)
  return link
end

local function register(link)
  gmm.secure(link, 5)
  local session = contexts.expect_request(link, 6)
  session:assign(6)
  local sip = ims.on_air(link)
  contexts.accept(session, 6)
  ims.register(sip, "7.1-4")
  local call = ims.ring(sip, 8)
  call:answer(8)
  call:release(9)
end

local function in_gmm(t, set_back)
  local link = connect(t)
  set_back()
  gmm.authenticate(link, "3-4")
  register(link)
end

local function in_ims(t, set_back)
  local link = connect(t)
  set_back()
  register(link)
end

return case {
  title = "The card gets ahead",
  technology = "umts",
  mobile = "attached",
  preamble = remember_counter,
  variants = {
    { name = "MM", in_mm },
    { name = "GMM", in_gmm },
    { name = "IMS", in_ims },
  },
}
