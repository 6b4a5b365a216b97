-- What the tester knows of a subscriber's card. It follows the messages that pass on a link.
local core = require "core"
local util = require "util"

local NO_KEY = 7
local DELETED_LAC = 0xfffe

---The same for the PS domain.
---@class PacketCard
---@field p_tmsi string|false
---@field rai string|false
---@field cksn integer
---@field ck string|false
---@field ik string|false
---@field old_key table|false its keys before the last challenge
---@field request Message|false its last ATTACH REQUEST

---@class Sim
---@field index integer among the configured subscribers
---@field imsi string
---@field msisdn string
---@field usim boolean
---@field algorithm string as in the configuration
---@field gsm_algorithm string likewise
---@field amf integer
---@field proven table<string, boolean> the algorithms with which it has given a right response
---@field tmsi string|false
---@field lai string|false
---@field cksn integer
---@field kc string|false
---@field ck string|false
---@field ik string|false
---@field old_key table|false those four, before the last challenge
---@field packet PacketCard
---@field used_tmsis table<string, boolean>
local Sim = {}

---@param index integer
---@return Sim
function Sim.new(index)
  local subscriber = core.config.subscribers[index]
  return util.strict({
    index = index,
    imsi = subscriber.imsi,
    msisdn = subscriber.msisdn,
    usim = subscriber.card == "usim",
    algorithm = subscriber.algorithm,
    gsm_algorithm = subscriber.gsm_algorithm,
    amf = subscriber.amf,
    proven = {},
    tmsi = false,
    lai = false,
    cksn = NO_KEY,
    kc = false,
    ck = false,
    ik = false,
    old_key = false,
    packet = {
      p_tmsi = false,
      rai = false,
      cksn = NO_KEY,
      ck = false,
      ik = false,
      old_key = false,
      request = false,
    },
    used_tmsis = {},
  }, "the SIM", Sim)
end

---The PLMN of its IMSI.
---@return string as "001-01"
function Sim:home_plmn()
  local digits = core.config.subscribers[self.index].network_digits
  return self.imsi:sub(1, 3) .. "-" .. self.imsi:sub(4, 3 + digits)
end

---What the handset should call itself.
---@return string
function Sim:identity()
  return self.tmsi or self.imsi
end

---The card of the handset under test.
---@return Sim
function Sim.of_handset()
  for index, subscriber in ipairs(core.config.subscribers) do
    if subscriber.imsi == core.config.handset.imsi then
      return Sim.new(index)
    end
  end
  error("handset.imsi is not among the subscribers", 0)
end

---A TMSI that this card has not had. Its top two bits are not 11, which marks a P-TMSI.
---@return string
function Sim:new_tmsi()
  local tmsi
  repeat
    tmsi = ("0x%08x"):format(math.random(0x10000000, 0xbfffffff))
  until not self.used_tmsis[tmsi]
  self.used_tmsis[tmsi] = true
  return tmsi
end

---A P-TMSI has those bits.
---@return string
function Sim:new_p_tmsi()
  return ("0x%08x"):format(tonumber(self:new_tmsi()) | 0xc0000000)
end

---An arbitrary sequence number other than the present one.
---@param domain Domain? default: cs
---@return integer
function Sim:new_cksn(domain)
  return ((domain == "ps" and self.packet or self).cksn + math.random(1, 6)) % NO_KEY
end

---@class Vector
---@field rand string
---@field sres string
---@field kc string
---@field res string for UMTS AKA
---@field autn string for UMTS AKA
---@field ck string for a SIM or a GSM challenge, converted from Kc
---@field ik string

---@param umts boolean whether the challenge has an AUTN
---@return string
function Sim:algorithm_for(umts)
  return (umts or self.gsm_algorithm == "same") and self.algorithm or self.gsm_algorithm
end

---For a challenge without AUTN.
---@return Vector
function Sim:gsm_vector()
  return util.strict(core.auth_vector(self.index, util.random_octets(16), nil, true), "the vector")
end

---@param amf integer? instead of the subscriber's own
---@return Vector
function Sim:umts_vector(amf)
  return util.strict(core.auth_vector(self.index, util.random_octets(16), amf), "the vector")
end

---Checks an AUTS, and if it is genuine takes the card's sequence number from it.
---@param rand string
---@param auts string
---@return boolean
function Sim:resynchronise(rand, auts)
  return core.auth_resynchronise(self.index, rand, auts)
end

---The same, but the tester keeps a number that the card would already accept (TS 33.102 6.3.5), as
---it has when the other domain met the same failure a moment before.
---@param rand string
---@param auts string
---@return boolean
function Sim:get_in_step(rand, auts)
  return core.auth_resynchronise(self.index, rand, auts, true)
end

---@param holder Sim|PacketCard
local function set_key(holder, cksn, key)
  holder.cksn, holder.kc = cksn, key.kc or false
  holder.ck, holder.ik = key.ck or false, key.ik or false
end

---@param sim Sim
---@param holder Sim|PacketCard
---@param request Fields
local function take_challenge(sim, holder, request)
  holder.old_key = { cksn = holder.cksn, kc = holder.kc, ck = holder.ck, ik = holder.ik }
  set_key(holder, request.cksn, core.auth_vector(sim.index, request.rand, nil, not request.autn))
end

---@param holder Sim|PacketCard
local function take_refusal(holder)
  if holder.old_key then
    set_key(holder, holder.old_key.cksn, holder.old_key)
  end
end

---The handset should have deleted its TMSI, LAI and key.
function Sim:forget()
  self.tmsi = false
  set_key(self, NO_KEY, {})
  self.lai = self.lai and self.lai:gsub("%d+$", DELETED_LAC)
end

local function take_identity(sim, fields)
  sim.lai = fields.lai
  if fields.identity_type then
    sim.tmsi = fields.identity_type == "tmsi" and fields.identity
  end
end

-- TS 24.008 10.5.5.1 and 10.5.5.17
local COMBINED_ATTACH, COMBINED_UPDATE = 3, 1

local function take_routing_area(sim, fields)
  sim.packet.rai, sim.packet.p_tmsi = fields.rai, fields.identity or sim.packet.p_tmsi
  if fields.attach_result == COMBINED_ATTACH or fields.update_result == COMBINED_UPDATE then
    local lai = fields.rai:gsub("%-%d+$", "")
    take_identity(
      sim,
      { lai = lai, identity_type = fields.cs_identity_type, identity = fields.cs_identity }
    )
  end
end

local function forget_on(...)
  local causes = { ... }
  return function(sim, fields)
    if util.index_of(causes, fields.cause) then
      sim:forget()
    end
  end
end

-- TS 24.008 4.3 to 4.7
local EFFECTS = {
  ["AUTHENTICATION REQUEST"] = function(sim, fields)
    take_challenge(sim, sim, fields)
  end,
  ["AUTHENTICATION FAILURE"] = take_refusal,
  ["AUTHENTICATION REJECT"] = Sim.forget,
  ["TMSI REALLOCATION COMMAND"] = take_identity,
  ["LOCATION UPDATING ACCEPT"] = take_identity,
  ["LOCATION UPDATING REJECT"] = forget_on(2, 3, 6, 11, 12),
  ["CM SERVICE REJECT"] = forget_on(4, 6),
  ["ABORT"] = forget_on(6),
  ["AUTHENTICATION AND CIPHERING REQUEST"] = function(sim, fields)
    if fields.rand then
      take_challenge(sim, sim.packet, fields)
    end
  end,
  ["AUTHENTICATION AND CIPHERING FAILURE"] = function(sim)
    take_refusal(sim.packet)
  end,
  ["ATTACH REQUEST"] = function(sim, _, request)
    sim.packet.request = request
  end,
  ["ATTACH ACCEPT"] = take_routing_area,
  ["ROUTING AREA UPDATE ACCEPT"] = take_routing_area,
  ["P-TMSI REALLOCATION COMMAND"] = take_routing_area,
}

---@param passed Message
function Sim:observe(passed)
  if EFFECTS[passed.name] then
    EFFECTS[passed.name](self, passed.fields, passed)
  end
end

return Sim
