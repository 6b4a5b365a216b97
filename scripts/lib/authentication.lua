-- A challenge and its answer, in MM and in GMM (TS 24.008 4.3.2 and 4.7.7). A card whose sequence
-- number is ahead is brought in step, and one with other keys is told from a handset at fault.
local judge = require "judge"
local match = require "match"
local util = require "util"

local authentication = {}

-- TS 24.008 10.5.3.6
authentication.MAC_FAILURE, authentication.SYNCH_FAILURE = 20, 21
local GSM_UNACCEPTABLE = 23
-- TS 34.108 8.1.2.2: makes a test USIM report a synch failure
authentication.AMF_RESYNCH = 0xffff
local SRES_DIGITS = 8
local PATIENCE = 10

---@class Exchange
---@field procedure "AUTHENTICATION"|"AUTHENTICATION AND CIPHERING" how its messages' names begin
---@field umts boolean whether the challenge has an AUTN
---@field request Fields? more for the request
---@field response Fields? more to expect of the response
---@field strict boolean? the card is known to be right and in step, so nothing is excused

---@class Attempt
---@field vector Vector
---@field due string the right response
---@field sent Message
---@field answer Message? the link's next message, which has not been taken
---@field given string? its response, if it is one
---@field refused boolean whether it is a failure message

---@param res string a response; all after its first four octets is an extension
---@return Fields
function authentication.response_fields(res)
  local extension = res:sub(SRES_DIGITS + 1)
  return { sres = res:sub(1, SRES_DIGITS), res_extension = #extension > 0 and extension or ABSENT }
end

---@param response Message
---@return string
function authentication.response_in(response)
  return (response.sres or "") .. (response.res_extension or "")
end

---@param link Link
---@param steps Step[] two
---@param exchange Exchange
---@return Attempt
local function challenge(link, steps, exchange)
  local vector = exchange.umts and link.sim:umts_vector() or link.sim:gsm_vector()
  local fields = { rand = vector.rand, autn = exchange.umts and vector.autn or nil }
  local sent =
    link:send(steps[1], exchange.procedure .. " REQUEST", util.merge(exchange.request, fields))
  local answer = judge.off_the_clock(link.await, link, steps[2], PATIENCE)
  local name, given = answer and answer.name, nil
  if name == exchange.procedure .. " RESPONSE" then
    given = exchange.umts and authentication.response_in(answer) or answer.sres or ""
  end
  return {
    vector = vector,
    due = exchange.umts and vector.res or vector.sres,
    sent = sent,
    answer = answer,
    given = given,
    refused = name == exchange.procedure .. " FAILURE",
  }
end

---Takes a response or a failure, whatever it holds.
---@param link Link
---@param step Step
---@param attempt Attempt
local function take(link, step, attempt)
  if attempt.given or attempt.refused then
    attempt.answer.optional = true
    link:expect(step, attempt.answer.name)
  end
end

---The challenge, and another if the card proves with its AUTS that the first was stale.
---@param link Link
---@param steps Step[] two
---@param exchange Exchange
---@return Attempt
local function challenge_in_step(link, steps, exchange)
  local attempt = challenge(link, steps, exchange)
  local failure = attempt.refused and attempt.answer
  if
    failure
    and failure.cause == authentication.SYNCH_FAILURE
    and failure.auts
    and link.sim:get_in_step(attempt.vector.rand, failure.auts)
  then
    take(link, steps[2], attempt)
    return challenge(link, steps, exchange)
  end
  return attempt
end

---@param sim Sim
---@param umts boolean
---@return string
local function keys_to_check(sim, umts)
  if sim:algorithm_for(umts) ~= sim.algorithm then
    return "check its ki and gsm_algorithm"
  end
  local advice = sim.algorithm == "milenage"
      and "check its ki, op or opc, and algorithm (an OPc given as op is the usual slip)"
    or "check its ki and algorithm"
  return sim.usim and not umts and advice .. ", or set gsm_algorithm if it has COMP128 for GSM"
    or advice
end

---@param sim Sim
---@param exchange Exchange
---@param cause integer?
---@return string?
local function explain_refusal(sim, exchange, cause)
  if cause == authentication.MAC_FAILURE and exchange.umts then
    return "the card refused the challenge with cause 20 (MAC failure); "
      .. keys_to_check(sim, true)
  elseif cause == GSM_UNACCEPTABLE and not sim.usim then
    return "the handset refused the challenge with cause 23 (GSM authentication unacceptable), so "
      .. "the card is a USIM; give it card: usim, with algorithm milenage or xor-3g"
      .. (sim.algorithm:find("^comp128") and " and gsm_algorithm: " .. sim.algorithm or "")
  elseif
    cause == authentication.SYNCH_FAILURE
    and sim.algorithm == "xor-3g"
    and sim.amf == authentication.AMF_RESYNCH
  then
    return "a test USIM refuses every challenge that has this AMF; change its amf"
  end
end

---@param sim Sim
---@param exchange Exchange
---@param attempt Attempt
---@return string?
local function explain_response(sim, exchange, attempt)
  local given, due = attempt.given, attempt.due
  local shorter = math.min(#given, #due)
  if given == due then
    return nil
  elseif not exchange.umts then
    return "the card's response is wrong; " .. keys_to_check(sim, false)
  elseif shorter > 0 and given:sub(1, shorter) == due:sub(1, shorter) then
    return ("the card's RES has %d octets, not %d; check its res_length"):format(
      #given // 2,
      #due // 2
    )
  elseif #given == SRES_DIGITS then
    return "the card answered as a SIM does; if it is one, give it card: sim and "
      .. keys_to_check(sim, true)
  end
  -- The card has accepted AUTN, so the keys are right.
end

---What in the subscriber's configuration would account for a bad answer.
---@param sim Sim
---@param exchange Exchange
---@param attempt Attempt
---@return string?
local function explain(sim, exchange, attempt)
  return attempt.refused and explain_refusal(sim, exchange, attempt.answer.cause)
    or attempt.given and explain_response(sim, exchange, attempt)
    or nil
end

---@param sim Sim
---@param explanation string
---@return string
local function complaint(sim, explanation)
  return ("subscriber %s failed authentication: %s"):format(sim.imsi, explanation)
end

---The same as a sentence, unless the card has already shown that it has the subscriber's key.
---@param sim Sim
---@param exchange Exchange
---@param attempt Attempt
---@return string?
local function doubt(sim, exchange, attempt)
  local about_the_key = not attempt.refused or attempt.answer.cause == authentication.MAC_FAILURE
  if about_the_key and sim.proven[sim:algorithm_for(exchange.umts)] then
    return nil
  end
  local explanation = explain(sim, exchange, attempt)
  return explanation and complaint(sim, explanation)
end

---In the ordinary network there is no verdict, and every bad answer needs its words.
---@param link Link
---@param step Step
---@param exchange Exchange
---@param attempt Attempt
---@return string
local function report(link, step, exchange, attempt)
  take(link, step, attempt)
  local cause = attempt.refused and attempt.answer.cause
  return complaint(
    link.sim,
    explain(link.sim, exchange, attempt)
      or cause == authentication.SYNCH_FAILURE and "its sequence number cannot be brought in step"
      or attempt.refused and ("the handset refused the challenge with cause %s"):format(cause)
      or "the card accepted the challenge, but its response is wrong"
  )
end

---Challenges the handset and checks its response. A subscriber that does not match its card
---ends the variant as `inconc`.
---@param link Link
---@param steps Steps two
---@param exchange Exchange
---@return boolean correct
---@return string? complaint in the ordinary network, if it is not
function authentication.perform(link, steps, exchange)
  local sim, both = link.sim, { util.steps(steps, 2) }
  local step = both[2]
  local attempt = (exchange.strict and challenge or challenge_in_step)(link, both, exchange)
  local correct = attempt.given == attempt.due
  if judge.phase == "network" and not correct and (attempt.given or attempt.refused) then
    return false, report(link, step, exchange, attempt)
  end

  local expected = util.merge(authentication.response_fields(attempt.due), exchange.response)
  local unchecked = attempt.given and expected.sres == match.ANY
  local reason = not exchange.strict and not unchecked and doubt(sim, exchange, attempt)
  if reason and (attempt.refused or judge.phase ~= "body") then
    take(link, step, attempt)
    judge.inconclusive(step, reason)
  end
  link:expect(step, exchange.procedure .. " RESPONSE", expected, { since = attempt.sent })
  if reason then
    -- With a wrong key every response is wrong, so a right one leaves the handset to blame.
    local second = challenge(link, both, exchange)
    take(link, step, second)
    if second.given ~= second.due then
      judge.disturb(reason)
      error(judge.STOP)
    end
  end
  if correct or reason then
    sim.proven[sim:algorithm_for(exchange.umts)] = true
  end
  return correct
end

---Brings a USIM in step before a case that is about UMTS challenges. How the handset answers one
---is left for that case to judge.
---@param link Link
---@param step Step
function authentication.prepare(link, step)
  local exchange = { procedure = "AUTHENTICATION", umts = true }
  local attempt = challenge_in_step(link, { step, step }, exchange)
  take(link, step, attempt)
  local reason = attempt.refused and doubt(link.sim, exchange, attempt)
  if reason then
    judge.inconclusive(step, reason)
  end
end

return authentication
