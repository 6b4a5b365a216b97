-- Serves what a handset starts by itself before a case begins, until it is idle. Requests for
-- service are refused in ways that change nothing in its registration.
local core = require "core"
local gmm = require "gmm"
local judge = require "judge"
local mm = require "mm"
local spontaneous = require "spontaneous"

local settling = {}

-- A handset that has said nothing for this long since its last link is taken to be idle.
local QUIET_TIME = 6
local MOST_PROCEDURES = 10
local MESSAGE_TIME = 3
-- "Service option not supported", in TS 24.008 10.5.3.6 and 10.5.6.6 alike
local NOT_SUPPORTED = 32

---Each gives true if more may follow on the link.
---@type table<string, fun(link: Link, step: Step, request: Message): boolean?>
local ANSWERS = {}

ANSWERS["CM SERVICE REQUEST"] = function(link, step)
  link:send(step, "CM SERVICE REJECT", { cause = NOT_SUPPORTED })
end

ANSWERS["LOCATION UPDATING REQUEST"] = function(link, step)
  mm.authenticate(link, step)
  link:cipher(step)
  mm.accept_with_tmsi(link, step)
end

ANSWERS["ATTACH REQUEST"] = function(link, step)
  gmm.authenticate(link, step)
  gmm.secure(link, step)
  gmm.accept(link, step)
  return true
end

ANSWERS["SERVICE REQUEST"] = function(link, step)
  if link.sim.packet.ck then
    gmm.secure(link, step)
    return true
  end
end

ANSWERS["ACTIVATE PDP CONTEXT REQUEST"] = function(link, step, request)
  local fields = { ti = request.ti, ti_flag = 1, cause = NOT_SUPPORTED }
  link:send(step, "ACTIVATE PDP CONTEXT REJECT", fields)
  return true
end

local function serve(t, step)
  local link = t.cell.rr.access(t, step, t.cells, ANY)
  for _ = 1, MOST_PROCEDURES do
    local request = link:peek(step, MESSAGE_TIME)
    local answer = request and ANSWERS[request.name]
    if not answer or not answer(link, step, link:expect(step, request.name)) then
      break
    end
  end
  link.inbox = {}
  link:release(step)
end

---Waits for at least `duration`, and until the handset has been quiet for a while.
---@param t Tester
---@param step Step
---@param duration number
function settling.until_idle(t, step, duration)
  local contents, earliest = t.contents, core.now() + duration
  local quiet = math.max(QUIET_TIME, t.pixit.settle_time)
  t.contents = contents.lenient
  for _ = 0, MOST_PROCEDURES do
    local access = t:peek_access(step, math.max(earliest, t.released_at + quiet) - core.now())
    if not access then
      t.contents, judge.stimulus = contents, core.now()
      return spontaneous.forget()
    elseif access.source ~= t.cell then
      local reason = "the handset went to cell %s, although cell %s is the one to start on"
      judge.inconclusive(step, reason:format(access.source.name, t.cell.name))
    end
    serve(t, step)
  end
  local reason = "the handset has started %d procedures of its own, and does not become idle"
  judge.inconclusive(step, reason:format(MOST_PROCEDURES))
end

return settling
