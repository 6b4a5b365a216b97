-- What the cases of in-call modification by the handset share (TS 51.010-1 26.8.1.4.5): the set-up
-- of a dual mode call, and the message contents of 26.8.1.4.5.10. The service is the first dual
-- one that the PICS has, and the handset's `dial_dual` command must start it, with speech.
local audio = require "audio"
local judge = require "judge"
local message = require "message"
local mm = require "mm"
local util = require "util"

local dual = {}

dual.REQUIRES = { "TSPC_AddInfo_MOsvc", "TSPC_AddInfo_Full_rate_version_1" }

-- TS 24.008 10.5.4.22
local CIRCULAR, SEQUENTIAL = 1, 3
-- TS 24.008 10.5.4.5
local AUDIO_3_1_KHZ, FAX = 2, 3
local NON_TRANSPARENT, RATE_9600 = 1, 5
-- In which a handset would have acted on a message
local REACTION_TIME = 2

local SERVICES = {
  { pics = "TSPC_Serv_BS61", order = CIRCULAR, second = AUDIO_3_1_KHZ },
  { pics = "TSPC_Serv_BS81", order = SEQUENTIAL, second = AUDIO_3_1_KHZ },
  { pics = "TSPC_Serv_TS61", order = CIRCULAR, second = FAX },
}

local function chosen_service(pics)
  for _, service in ipairs(SERVICES) do
    if pics[service.pics] then
      return service
    end
  end
end

---@param pics table<string, boolean>
---@return boolean applies
---@return string reason if it does not
function dual.applies(pics)
  return chosen_service(pics) ~= nil, "the PICS has none of TSPC_Serv_BS61, _BS81 and _TS61"
end

---Over the SETUP of 26.8.4
local SETUP = {
  bearer_2 = ANY,
  bearer_2_coding = 0,
  bearer_2_transfer_mode = 0,
  llc_repeat = ANY,
  llc = ANY,
  llc_2 = ANY,
  hlc_repeat = ANY,
  hlc = ANY,
  hlc_2 = ANY,
  capabilities = PRESENT,
  capabilities_dtmf = ANY,
}

---LLC and HLC each come as a pair with a repeat indicator, or not at all.
local function expect_setup(link, step)
  local service = chosen_service(link.t.pics)
  local bearers = { bearer_repeat = service.order, bearer_2_transfer_capability = service.second }
  local setup = link:expect(step, "SETUP", util.merge(SETUP, bearers))
  for _, element in ipairs { "llc", "hlc" } do
    message.check_fields(step, setup, {
      [element .. "_repeat"] = setup[element] and service.order or ABSENT,
      [element .. "_2"] = setup[element] and PRESENT or ABSENT,
    })
  end
  return setup
end

---The bearers are named only to settle a connection element that the handset has left open.
local function call_proceeding(setup)
  local open = (setup.bearer_2_connection_element or 0) > NON_TRANSPARENT
  return open
      and {
        bearer_repeat = setup.bearer_repeat,
        bearer = setup.bearer,
        bearer_2 = setup.bearer_2,
        bearer_2_connection_element = NON_TRANSPARENT,
      }
    or nil
end

---From CHANNEL REQUEST to CONNECT ACKNOWLEDGE, once the handset has been told to `dial_dual`.
---@param t Tester
---@param steps Steps fourteen
---@return Link
function dual.connect(t, steps)
  local at = { util.steps(steps, 14) }
  local link = t.cell.rr.access(t, { at[1], at[2] }, t.cell, "originating")
  link:expect(at[3], "CM SERVICE REQUEST")
  link:cipher { at[4], at[5] }
  local setup = expect_setup(link, at[6])
  mm.authenticate(link, { at[7], at[8] }, { sres = ANY })
  link:send(at[9], "CALL PROCEEDING", call_proceeding(setup))
  link:assign { at[10], at[11] }
  link:send(at[12], "ALERTING")
  link:send(at[13], "CONNECT")
  link:expect(at[14], "CONNECT ACKNOWLEDGE")
  return link
end

---The message whose bearers hold for the call.
local function agreed(link)
  local proceeding = link.last["CALL PROCEEDING"]
  return proceeding.bearer and proceeding or link.last["SETUP"]
end

---The mode that the call started in, as fields of an answer to MODIFY.
---@param link Link
---@return Fields
function dual.old_mode(link)
  local setup = link.last["SETUP"]
  return { bearer = agreed(link).bearer, llc = setup.llc, hlc = setup.hlc }
end

---The mode that it is to change to.
---@param link Link
---@return Fields
function dual.new_mode(link)
  local setup = link.last["SETUP"]
  return { bearer = agreed(link).bearer_2, llc = setup.llc_2, hlc = setup.hlc_2 }
end

---The handset is made to change the mode, and must send MODIFY.
---@param link Link
---@param step Step
---@return Message
function dual.expect_modify(link, step)
  local mode = dual.new_mode(link)
  link.t.handset:modify(step)
  return link:expect(
    step,
    "MODIFY",
    { bearer = mode.bearer, llc = mode.llc and PRESENT, hlc = mode.hlc and PRESENT }
  )
end

---MODIFY COMPLETE.
---@param link Link
---@param step Step
---@param mode Fields? default: the new one
function dual.complete(link, step, mode)
  local direction = { reverse_setup_direction = link.last["MODIFY"].reverse_setup_direction }
  link:send(step, "MODIFY COMPLETE", util.merge(mode or dual.new_mode(link), direction))
end

---MODIFY REJECT, with cause 58.
---@param link Link
---@param step Step
---@param mode Fields? default: the old one
function dual.reject(link, step, mode)
  link:send(step, "MODIFY REJECT", util.merge(mode or dual.old_mode(link), { cause = 58 }))
end

---Octet 6a of a bearer capability follows the first octet of its fourth group.
local function user_rate(bearer)
  local group, place = 1, 1
  for digits in bearer:gmatch("..") do
    local octet = tonumber(digits, 16)
    if group == 4 and place == 2 then
      return octet & 0x0f
    elseif octet & 0x80 ~= 0 then
      group, place = group + 1, 0
    end
    place = place + 1
  end
end

---The channel mode for the bearer in MODIFY. The simulator has only the one for 12 kbit/s.
---@param link Link
---@param step Step
---@return "data"
function dual.channel_mode(link, step)
  local modify = link.last["MODIFY"]
  if
    modify.bearer_connection_element ~= NON_TRANSPARENT and user_rate(modify.bearer) ~= RATE_9600
  then
    link.t:inconclusive(step, "the simulator has transparent data at 9600 bit/s only")
  end
  return "data"
end

---Having sent MODIFY, the handset must stop sending user information. No clause says how soon.
---@param link GsmLink
---@param step Step
function dual.expect_stop(link, step)
  link.t:check(step, "the number of user frames", 0, audio.await_no_frames(link, step))
end

---The same where the clause does not check it, but `expect_waiting` is to follow.
---@param link GsmLink
---@param step Step
function dual.await_stop(link, step)
  if audio.await_no_frames(link, step) > 0 then
    link.t:inconclusive(step, "the handset goes on sending in state U26; 26.8.1.4.5.1 tests that")
  end
end

---The handset must discard the last message: it neither answers, nor resumes user information.
---@param link GsmLink
---@param step Step
function dual.expect_waiting(link, step)
  link:await_delivery(step)
  local before = link.channel:status().good_frames
  judge.off_the_clock(link.expect_silence, link, step, REACTION_TIME)
  link.t:check(step, "the number of user frames", 0, link.channel:status().good_frames - before)
end

return dual
