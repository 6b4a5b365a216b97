-- That a handset does not try to re-establish its call (TS 51.010-1 26.8.2.2 and 26.8.2.3).
local judge = require "judge"
local message = require "message"

local reestablishment = {}

local SACCH_BLOCK = 0.48

---Only the first message on a channel shows for certain what the handset wanted it for.
local function turn_away(t, step, expected)
  local request = table.remove(t.accesses, 1)
  if request.fields.establishment_cause == "reestablishment" then
    message.reject(step, request, expected)
  end
  judge.label(step, request)
  local link = t:as_precaution(function()
    return t.cell.rr.connect(t, step, request)
  end)
  local first = table.remove(link.inbox, 1)
  if first and first.name == "CM RE-ESTABLISHMENT REQUEST" then
    message.reject(step, first, expected)
  elseif first then
    judge.label(step, first)
  end
  t:as_precaution(function()
    link:release(step)
  end)
end

---Follows `link:fail`. The handset is free to ask for anything else, such as a new call; it is
---given a channel, and released.
---@param t Tester
---@param step Step
---@param duration number from when the handset's radio link times out
function reestablishment.expect_none(t, step, duration)
  -- The block that is under way does not count as lost.
  local deadline = t:now() + (t.cell.radio_link_timeout + 1) * SACCH_BLOCK + duration
  local expected = ("no re-establishment for %g s"):format(duration)
  while t:now() < deadline and t:peek_access(step, deadline - t:now()) do
    turn_away(t, step, expected)
  end
  judge.check(step, true, { subject = "silence", expected = expected, received = "none" })
end

return reestablishment
