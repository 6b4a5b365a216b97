-- Who a handset is, and location updating and IMSI detach.
local core = require "core"
local mm = require "mm"
local register = require "network.register"

local registration = {}

-- TS 24.008 4.4.4.7: the handset looks for another area, and its SIM stays valid and unmarked.
local NO_SUITABLE_CELLS = 15

---The subscriber on a link, asking for the IMSI if need be; nil for a stranger.
---@param link Link
---@param first Message
---@return Subscriber?
function registration.identify(link, first)
  local subscriber = register.named_in(first)
  if not subscriber and first.identity_type == "tmsi" then
    subscriber = register.named_in(mm.identify(link, 0, "imsi", {}))
  end
  link.sim = subscriber and subscriber.sim or false
  return subscriber
end

---Authenticates and starts ciphering, and then believes where the subscriber is. A wrong key gets
---no AUTHENTICATION REJECT, which would disable the card until it is next switched on.
---@param link Link
---@param subscriber Subscriber
---@return boolean genuine
function registration.secure(link, subscriber)
  subscriber.link = link
  local genuine, complaint = mm.authenticate(link, 0)
  if not genuine then
    core.note(complaint)
    return false
  end
  link:cipher(0)
  subscriber.cell, subscriber.detached = link.cell, false
  return true
end

---@param link Link
---@param request Message
function registration.update(link, request)
  local subscriber = registration.identify(link, request)
  if not subscriber then
    core.note("a handset that is not among the subscribers was turned away")
  end
  local known_cell = subscriber and subscriber.cell
  if not subscriber or not registration.secure(link, subscriber) then
    link:send(0, "LOCATION UPDATING REJECT", { cause = NO_SUITABLE_CELLS })
    return
  end
  local sim, tmsi = subscriber.sim, register.new_tmsi(subscriber)
  link:send(0, "LOCATION UPDATING ACCEPT", { identity = tmsi })
  -- Until the handset has acknowledged its TMSI, only its IMSI is sure to reach it.
  sim.tmsi = false
  link:expect(0, "TMSI REALLOCATION COMPLETE")
  sim.tmsi = tmsi

  register.count("updates")
  local routine = request.updating_type == mm.PERIODIC and known_cell == link.cell
  local text = routine and "%s is still on cell %s" or "%s registered on cell %s"
  core.note(text:format(sim.imsi, link.cell.name), "note", routine)
end

---@param _ Link
---@param indication Message
function registration.detach(_, indication)
  local subscriber = register.named_in(indication)
  if subscriber then
    subscriber.cell, subscriber.detached = false, true
    register.count("detaches")
    core.note(subscriber.sim.imsi .. " detached")
  end
end

return registration
