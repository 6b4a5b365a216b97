-- Registration in both domains, in whichever order and over however many connections the handset
-- chooses (TS 34.108 7.2.2.3 and 7.2.2.4). The steps are those of 7.2.2.1 and 7.2.2.2.
local gmm = require "gmm"
local judge = require "judge"
local mm = require "mm"

local registration = {}

-- After one domain is done, for the other to begin on the same connection
local FOLLOW_ON_TIME = 2
local FIRST_MESSAGE_TIME = 10
-- After its boot, for a handset that has to search every band. No clause gives a time.
local SEARCH_TIME = 90

---The RRC connection of a handset that has been switched on, or told to attach.
---@param t Tester
---@param steps Steps three
---@param cause any
---@return UmtsLink
function registration.access(t, steps, cause)
  return t.cell.rr.access(t, steps, t.cell, cause, { within = SEARCH_TIME, precaution = true })
end

---@alias Labeller fun(steps: string, domain: string?): Steps

---@param link UmtsLink
---@param label Labeller
local function update_location(link, label)
  link:expect(label("5", "CS"), "LOCATION UPDATING REQUEST", nil, { crossing = true })
  mm.authenticate(link, label("6-7", "CS"))
  link:cipher(label("8-9", "CS"))
  mm.accept_with_tmsi(link, label("10-11", "CS"))
end

---@param link UmtsLink
---@param label Labeller
---@return boolean combined
local function attach(link, label)
  local due = { attach_type = link.cell.network_mode == 1 and gmm.COMBINED or gmm.GPRS_ATTACH }
  local request = link:expect(label("5", "PS"), "ATTACH REQUEST", due, { crossing = true })
  gmm.authenticate(link, label("6-7", "PS"))
  gmm.secure(link, label("8-9", "PS"))
  gmm.accept(link, label("10-11", "PS"))
  return gmm.is_combined(request)
end

---@param link UmtsLink
---@param label Labeller
---@param done table<Domain, boolean>
local function serve(link, label, done)
  local packet_side, patience = link:split(), FIRST_MESSAGE_TIME
  local function next_side()
    return not done.cs and link.inbox[1] and link
      or not done.ps and packet_side.inbox[1] and packet_side
  end
  while not (done.cs and done.ps) do
    local side = judge.wait(label("5"), next_side, patience)
    if not side then
      return
    end
    -- Had it not come, the handset would have been free to try again on another connection.
    side:peek(label("5"), 0)
    if side == link then
      update_location(link, label)
      done.cs = true
    else
      done.cs, done.ps = attach(packet_side, label) or done.cs, true
    end
    patience = FOLLOW_ON_TIME
  end
end

---Switches the handset on, and returns once it is registered in both domains and released. Steps 5
---to 11 are labelled with their domain, as "CS 5".
---@param t Tester
---@param only Step? one label for every step instead
function registration.perform(t, only)
  local function label(steps, domain)
    return only or domain and domain .. " " .. steps or steps
  end
  local done = {}
  t.handset:activate(label("1"))
  -- One connection for each domain, at the most
  for _ = 1, 2 do
    if done.cs and not t.pics.pc_AutomaticAttachSwitchON then
      t:as_precaution(function()
        t:serve_until_idle(label("1a"), 0)
      end)
      t.handset:attach(label("1a"))
    end
    local link = registration.access(t, label("2-4"), only and ANY or "registration")
    serve(link, label, done)
    link.may_be_crossed = not (done.cs and done.ps)
    link:release(label("12-13"))
    if done.cs and done.ps then
      return
    end
  end
  local missing = done.cs and "PS" or "CS"
  judge.stop(label("5", missing), {
    subject = "registration",
    expected = "in both domains",
    received = "not in the " .. missing .. " domain",
    reason = ("the handset did not register in the %s domain"):format(missing),
  })
end

return registration
