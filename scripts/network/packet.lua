-- The PS domain of the ordinary network: attach, routing area updating, detach and service requests
-- (TS 24.008 4.7), for as long as a link has packets or signalling to carry.
local core = require "core"
local gmm = require "gmm"
local register = require "network.register"
local sessions = require "network.sessions"
local tasks = require "network.tasks"
local util = require "util"

local packet = {}

-- TS 24.008 10.5.5.14. The first leaves a SIM valid and unmarked; the others draw a new attach.
local NO_SUITABLE_CELLS, IDENTITY_UNKNOWN, IMPLICITLY_DETACHED = 15, 9, 10
-- TS 24.008 10.5.5.5, 10.5.5.18 and 10.5.5.17
local GPRS_DETACH, IMSI_DETACH = 1, 2
local COMBINED_UPDATES, UPDATED_BOTH = { [1] = true, [2] = true }, 1
-- Seconds without a message, or with a bearer without a packet, after which the link is given up
local SIGNALLING_TIME, INACTIVITY_TIME = 3, 10

---A wrong key gets no rejection that would disable the card.
---@param link UmtsLink
---@param subscriber Subscriber
---@return boolean genuine
local function secure(link, subscriber)
  link.sim = subscriber.sim
  if subscriber.packet_link == link then
    return true
  end
  local genuine, complaint = gmm.authenticate(link, 0)
  if not genuine then
    core.note(complaint)
    return false
  end
  gmm.secure(link, 0)
  subscriber.packet_link = link
  return true
end

---Accepts with new identities, and believes where the subscriber is once it has taken them.
local function accept(link, subscriber, names, combined, fields)
  local sim, cell = subscriber.sim, link.cell
  fields = util.merge(gmm.acceptance(link, combined), fields, {
    identity = register.new_tmsi(subscriber, "p_tmsi"),
    cs_identity = combined and register.new_tmsi(subscriber) or nil,
  })
  link:send(0, names .. " ACCEPT", fields)
  link:expect(0, names .. " COMPLETE")
  subscriber.packet_cell = cell
  if combined then
    subscriber.cell, subscriber.detached = cell, false
    core.note(("%s registered on cell %s"):format(sim.imsi, cell.name))
  end
  register.count("updates")
end

---@type table<string, fun(link: UmtsLink, received: Message): Subscriber?, boolean?> each gives the
---subscriber, and whether the link is to stay
local PROCEDURES = {}

PROCEDURES["ATTACH REQUEST"] = function(link, request)
  local subscriber = register.named_in(request)
  if not subscriber and request.identity_type == "tmsi" then
    subscriber = register.named_in(gmm.identify(link, 0))
  end
  if not subscriber then
    core.note("a handset that is not among the subscribers was turned away")
  end
  local emergency = request.attach_type == gmm.EMERGENCY_ATTACH
  if not subscriber or emergency or not secure(link, subscriber) then
    link:send(0, "ATTACH REJECT", { cause = NO_SUITABLE_CELLS })
    return nil
  end
  sessions.close(subscriber)
  local combined, stays = gmm.is_combined(request), request.follow_on_request == 1
  accept(link, subscriber, "ATTACH", combined, {
    attach_result = combined and gmm.COMBINED_ATTACH or gmm.GPRS_ATTACH,
    follow_on_proceed = stays,
  })
  core.note(("%s attached for packets on cell %s"):format(link.sim.imsi, link.cell.name))
  return subscriber, stays
end

---@param received Message
---@return Subscriber?
local function attached_sender(received)
  local subscriber = register.named_in(received)
  return subscriber and subscriber.packet_cell and subscriber or nil
end

PROCEDURES["ROUTING AREA UPDATE REQUEST"] = function(link, request)
  local subscriber = attached_sender(request)
  if not subscriber or not secure(link, subscriber) then
    link:send(0, "ROUTING AREA UPDATE REJECT", { cause = IDENTITY_UNKNOWN })
    return nil
  end
  local combined, stays =
    COMBINED_UPDATES[request.update_type] or false, request.follow_on_request == 1
  accept(link, subscriber, "ROUTING AREA UPDATE", combined, {
    update_result = combined and UPDATED_BOTH or 0,
    follow_on_proceed = stays,
    active_contexts = sessions.active(subscriber),
  })
  return subscriber, stays
end

PROCEDURES["SERVICE REQUEST"] = function(link, request)
  local subscriber = attached_sender(request)
  local connected = subscriber and subscriber.packet_link == link
  if not subscriber or not secure(link, subscriber) then
    link:send(0, "SERVICE REJECT", { cause = IMPLICITLY_DETACHED })
    return nil
  elseif connected then
    link:send(0, "SERVICE ACCEPT")
  end
  sessions.resume(link, subscriber, request)
  return subscriber, true
end

PROCEDURES["DETACH REQUEST"] = function(link, request)
  local subscriber = register.named_in(request) or link.sim and register.subscribers[link.sim.index]
  if request.power_off ~= 1 then
    link:send(0, "DETACH ACCEPT")
  end
  if not subscriber then
    return nil
  end
  if request.detach_type ~= IMSI_DETACH then
    sessions.close(subscriber)
    subscriber.packet_cell = false
  end
  if request.detach_type ~= GPRS_DETACH then
    subscriber.cell, subscriber.detached = false, true
  end
  register.count("detaches")
  core.note(
    subscriber.sim.imsi
      .. (request.detach_type == GPRS_DETACH and " detached from packets" or " detached")
  )
  return subscriber
end

---The link's next message, for as long as its packets keep it busy.
---@param link UmtsLink
---@param subscriber Subscriber
---@return Message?
local function next_message(link, subscriber)
  local carried
  repeat
    local before = carried or sessions.packets_carried(subscriber)
    tasks.await(function()
      return link.inbox[1] or link.state ~= "up" or subscriber.packet_link ~= link
    end, link:has_packet_bearer() and INACTIVITY_TIME or SIGNALLING_TIME)
    carried = sessions.packets_carried(subscriber)
  until link.inbox[1] or link.state ~= "up" or subscriber.packet_link ~= link or carried == before
  return table.remove(link.inbox, 1)
end

---@param link UmtsLink its packet side
---@param first Message
function packet.serve(link, first)
  local _ <close> = setmetatable({}, {
    __close = function()
      local subscriber = link.sim and register.subscribers[link.sim.index]
      if subscriber and subscriber.packet_link == link then
        subscriber.packet_link = false
        sessions.suspend(subscriber)
      end
    end,
  })
  local subscriber, stays = PROCEDURES[first.name](link, first)
  while stays do
    local received = next_message(link, subscriber)
    if not received then
      return
    elseif PROCEDURES[received.name] and not received.problem then
      subscriber, stays = PROCEDURES[received.name](link, received)
    elseif received.protocol == "sm" and not received.problem then
      sessions.take(link, subscriber, received)
    else
      stays = received.name ~= "SIGNALLING CONNECTION RELEASE INDICATION"
    end
  end
end

return packet
