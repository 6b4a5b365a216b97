-- The second half of `cellproof doctor`: from the handset's port to an authenticated link, one rung
-- at a time. Each rung that holds is a note of kind "ok"; the first that does not is the verdict.
local Contents = require "contents"
local Handset = require "handset"
local Sim = require "sim"
local Tester = require "tester"
local calibration = require "gsm.calibration"
local core = require "core"
local judge = require "judge"
local layout = require "layout"
local mm = require "mm"
local scheduler = require "scheduler"

local doctor = {}

-- After the handset's boot time
local SEARCH_TIME = 60
local MESSAGE_TIME = 3
local STEP = "setup"

---@class Climb
---@field t Tester
---@field link Link?

---@class Rung
---@field name string
---@field climb fun(self: Climb): string? gives what was found, or stops the sequence
---@field advice string? what to change, where the reason may not say

local function stop(reason, ...)
  judge.inconclusive(STEP, reason:format(...))
end

local function ask(t, command)
  local lines, problem = t.handset.driver:execute(command, "doctor")
  return lines or stop("%s", problem)
end

local function port(self)
  ask(self.t, "AT")
  return "the handset answers on " .. self.t.pixit.device
end

local function card(self)
  local t = self.t
  t.handset:activate(STEP)
  t.handset.orders:await()
  judge.settle()
  for _, line in ipairs(ask(t, "AT+CIMI")) do
    if line:match("%d%d%d%d%d%d+") == t.sim.imsi then
      return "its card is that of subscriber " .. t.sim.imsi
    end
  end
  stop("its card is not that of subscriber %s", t.sim.imsi)
end

---A handset that asks for a channel has seen the cell. One that does not is asked what it sees.
local function cell(self)
  local t = self.t
  t.handset:deactivate(STEP)
  t:wait(STEP, 2 * t.pixit.settle_time)
  layout.create_cells(t, { technology = core.config.radios[1].technology })
  t.cell:set { on = true, att = true }
  t.handset:activate(STEP)
  local plmn = { code = t.cell.mcc .. t.cell.mnc }
  if not (t:peek_access(STEP, SEARCH_TIME) or t.handset:observe(STEP, "plmn_offered", plmn)) then
    judge.outcome = { verdict = "skip" }
    stop("the handset does not find PLMN %s in %s", t.cell.plmn, t.cell.band)
  end
  return ("it sees cell %s, in %s"):format(t.cell.name, t.cell.band)
end

local function access(self)
  local request = self.t:peek_access(STEP, 0)
    or stop("the handset lists the cell's PLMN, but no access from it is heard")
  return ("its access is heard, at %.0f dBm"):format(request.level)
end

local function link(self)
  local t = self.t
  self.link = t.cell.rr.access(t, STEP, t.cell, ANY)
  local first = self.link:await(STEP, MESSAGE_TIME) or stop("no message comes on the channel")
  self.link:expect(STEP, "LOCATION UPDATING REQUEST")
  return "a link comes up, with " .. first.name
end

local function authentication(self)
  if not mm.authenticate(self.link, STEP) then
    error(judge.STOP)
  end
  self.link:cipher(STEP)
  return "it passes authentication, and ciphers"
end

local function level(self)
  if core.config.radios[1].technology ~= "gsm" then
    return nil
  end
  local offset = calibration.measure(self.link, STEP) or stop("the handset reports no RXLEV")
  if math.abs(offset) > calibration.HANDSET_ERROR then
    stop("%s", calibration.advice(self.t.cell, offset))
  end
  return ("by its RXLEV, the downlink is within %d dB of the cell's level"):format(math.abs(offset))
end

local function registration(self)
  mm.accept_with_tmsi(self.link, STEP)
  self.link:release(STEP)
  return "it registers"
end

---@type Rung[]
local RUNGS = {
  {
    name = "port",
    climb = port,
    advice = "check handset.device and handset.baud, and that ModemManager does not hold the port",
  },
  {
    name = "card",
    climb = card,
    advice = "check the card, handset.pin, and that subscribers has the IMSI that AT+CIMI gives",
  },
  {
    name = "cell",
    climb = cell,
    advice = "check the cable from the transmitter, tx_antenna, downlink_loss and the reference, "
      .. "and that the handset has that band and technology enabled",
  },
  {
    name = "access",
    climb = access,
    advice = "check the cable to the receiver, rx_antenna and uplink_loss, and that the handset "
      .. "selects its PLMN automatically and has not put this one on its forbidden list",
  },
  {
    name = "link",
    climb = link,
    advice = "check the reference and the levels, and lower latency if you have raised it",
  },
  { name = "authentication", climb = authentication },
  { name = "level", climb = level },
  { name = "registration", climb = registration },
}

---@param self Climb
local function leave(self)
  judge.phase = "postamble"
  if self.link and self.link.state == "up" then
    pcall(self.link.release, self.link, STEP)
  end
  pcall(self.t.handset.restore, self.t.handset, STEP)
  pcall(judge.settle)
end

local function climb()
  local handset = Handset.new()
  local self = {
    t = Tester.new { sim = Sim.of_handset(), handset = handset, contents = Contents.lenient },
  }
  handset.links = self.t.links
  judge.phase = "setup"
  for _, rung in ipairs(RUNGS) do
    local held, found = pcall(rung.climb, self)
    if not held and found ~= judge.STOP then
      error(found, 0)
    elseif not held or judge.outcome.reason then
      local reason = judge.outcome.reason or "another handset has come on the air"
      leave(self)
      return core.finish("fail", nil, rung.name, table.concat({ reason, rung.advice }, "; "))
    elseif found then
      core.note(("%s: %s"):format(rung.name, found), "ok")
    end
  end
  leave(self)
  core.finish("pass")
end

function doctor.start()
  scheduler.spawn(climb)
end

return doctor
