-- Procedures that a handset starts by itself: a supplementary service query, a short message, a
-- redial, a packet session. They are its right wherever it is registered and not barred, so one
-- that upsets a case makes the variant `inconc`, and not `fail`.
local core = require "core"
local judge = require "judge"
local scheduler = require "scheduler"
local strangers = require "strangers"

local spontaneous = {}

-- An order to call has lapsed when T303 has run.
local ORDER_TIME = 31
-- TS 22.001 annex E: the least time before a call is repeated
local REDIAL_TIME = 5
-- For how long after an access the handset is sure to be listening for the answer
local ANSWER_TIME = 0.3
local FIRST_MESSAGE_TIME = 3

-- TS 24.008 10.5.3.3
local CALLS = { [1] = "a call", [2] = "an emergency call" }
local SERVICES =
  { [4] = "a short message", [8] = "a supplementary service", [11] = "a location service" }
local SESSION_MESSAGES = { ["ACTIVATE PDP CONTEXT REQUEST"] = true, ["SERVICE REQUEST"] = true }
local PAGING_RESPONSE = 2

---What each order asks the handset to start; an order to dial anything asks for a call.
local ASKS_FOR = {
  supplementary_service = "service",
  start_session = "session",
  accept_sessions = "session",
  dial_ims_emergency = "session",
  ping = "session",
  attach = "session",
  switch_off = "detach",
  remove_sim = "detach",
}

---@class Suspect
---@field at number when the handset began it
---@field what string
---@field link Link? that shows what it is; without one, only the access's cause does

---@type Suspect[] in this variant, by time
local suspects = {}
---@type table<string, number> when each kind was last ordered; a call, until it is requested
local ordered = {}

---A variant begins.
function spontaneous.reset()
  suspects, ordered = {}, {}
end

---Whatever the handset had started has been served, or it has given it up.
function spontaneous.forget()
  suspects = {}
end

---@param action string
---@return fun() done to be called once the handset has carried the order out
function spontaneous.note_order(action)
  if action == "switch_on" or action == "insert_sim" then
    ordered.detach = nil
  end
  local kind = ASKS_FOR[action] or action:find("^dial") and "call" or "nothing"
  ordered[kind] = math.huge
  return function()
    ordered[kind] = ordered[kind] and core.now()
  end
end

local function is_ordered(kind)
  return core.now() < (ordered[kind] or -math.huge) + ORDER_TIME
end

local function is_registered(t, cell)
  return judge.is_judging() and t.sim and t.sim.lai == cell.lai
end

local function has_own_cause(access)
  local cause = access.fields.establishment_cause or ""
  return cause:find("^originating") or cause:find("^emergency") or cause == "delay_tolerant_access"
end

---@param t Tester
---@param access Message
function spontaneous.note_access(t, access)
  for _, kind in ipairs { "call", "service", "session", "detach" } do
    if is_ordered(kind) then
      return
    end
  end
  if has_own_cause(access) and is_registered(t, access.source) then
    suspects[#suspects + 1] = { at = access.at, what = "a procedure" }
  end
end

local function is_suspected(access)
  for _, suspect in ipairs(suspects) do
    if access and suspect.at == access.at then
      return true
    end
  end
end

---@return string? what it is, unless the message belongs to nothing of the handset's own
local function own_procedure(link, received, is_first)
  local service = received.name == "CM SERVICE REQUEST" and received.fields.service_type
  if SERVICES[service] then
    -- Where a call is due, this may be its request with the wrong type. What follows will show.
    local doubtful = is_ordered("call") and not (is_first and is_suspected(link.request))
    link.doubtful_service = doubtful and SERVICES[service]
    return not ordered.service and not doubtful and SERVICES[service] or nil
  elseif link.doubtful_service and received.protocol ~= "mm" and received.protocol ~= "rr" then
    local what = link.doubtful_service
    link.doubtful_service = false
    return not ordered.service and received.protocol ~= "cc" and what or nil
  elseif CALLS[service] then
    local asked, began = is_ordered("call"), (link.request or received).at
    ordered.call = nil
    return is_first and not asked and began >= link.t.released_at + REDIAL_TIME and CALLS[service]
      or nil
  elseif SESSION_MESSAGES[received.name] and received.fields.service_type ~= PAGING_RESPONSE then
    return not ordered.session and "a packet session" or nil
  end
end

local function drop_suspects(is_cleared)
  for i = #suspects, 1, -1 do
    if is_cleared(suspects[i]) then
      table.remove(suspects, i)
    end
  end
end

---Once an access has been answered, only the first message says what it was for.
---@param request Message
function spontaneous.note_answer(request)
  drop_suspects(function(suspect)
    return not suspect.link and suspect.at >= request.at
  end)
end

---For each message of MM or above that arrives.
---@param link Link
---@param received Message
function spontaneous.note_message(link, received)
  if not judge.is_judging() then
    return
  end
  local is_first, request = not link.has_spoken, link.request
  local was_doubtful = link.doubtful_service
  local what = own_procedure(link, received, is_first)
  link.has_spoken = true
  if is_first and request then
    spontaneous.note_answer(request)
  end
  if what and is_registered(link.t, link.cell) then
    local at = (is_first or was_doubtful) and request and request.at or received.at
    suspects[#suspects + 1] = { at = at, what = what, link = link }
  end
end

---An access that has ended the variant is answered, to see what it was for.
local function investigate(t, access)
  local rr = access.source.rr
  if has_own_cause(access) and core.now() < access.at + ANSWER_TIME then
    local link = rr.grant(t, judge.step, access)
    scheduler.wait(function()
      return link.has_spoken or link.state ~= "up"
    end, core.now() + FIRST_MESSAGE_TIME)
    strangers.screen(link)
  end
end

---After the body: what the handset did once it had begun a procedure of its own is not held
---against it.
---@param t Tester
function spontaneous.review(t)
  if judge.stray_access then
    pcall(judge.off_the_clock, judge.unrecorded, investigate, t, judge.stray_access)
  end
  local first = suspects[1]
  if first then
    local reason = "the handset started %s of its own, which the clause does not forbid"
    judge.excuse(first.at, reason:format(first.what))
  end
end

return spontaneous
