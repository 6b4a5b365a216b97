-- The mobile's AT habits as its port shows them, without the driver's care. Run with all of them.
local core = require "core"
local events = require "events"
local judge = require "judge"
local mm = require "mm"
local scheduler = require "scheduler"
local structured = require "cc.structured"

local said, driver = "", nil

local function listen()
  judge.settle()
  driver = driver or events.ports.handset
  function events.ports.handset(text)
    said = said .. text
    driver(text)
  end
end

local function send(text)
  said = ""
  core.handset_write(text)
end

---The lines since the last command, without those of `boot-noise` unless they are wanted.
local function shows(t, step, wanted, with_noise)
  scheduler.sleep(0.2)
  local lines = {}
  for line in said:gmatch("[^\r\n]+") do
    local noise = line:find("^%^") or line:find("R[Ee]?[Aa]?[Dd][Yy]$") or line:find("DONE$")
    lines[#lines + 1] = (with_noise or not noise) and line or nil
  end
  t:check(step, "the port", wanted, table.concat(lines, "|"))
end

local function answers(t, step, command, wanted)
  send(command .. "\r")
  shows(t, step, wanted)
end

local function dial(t)
  listen()
  require("spontaneous").note_order("dial")()
  send("ATD123;\r\n")
  local link = t.cell.rr.access(t, 1, t.cell, "originating")
  link:expect(1, "CM SERVICE REQUEST")
  mm.authenticate(link, 1)
  link:cipher(1)
  link:expect(1, "SETUP")
  link:send(1, "CALL PROCEEDING")
  shows(t, 1, "")
  return link
end

local function abort(t)
  local link = dial(t)
  answers(t, 2, "AT%DISPLAY?", 'AT%DISPLAY?|%DISPLAY: "123"|OK')
  answers(t, 3, "AT+CLCC", "NO CARRIER")
  link:expect(4, "DISCONNECT")
end

local function busy(t)
  local link = dial(t)
  link:send(2, "RELEASE", { cause = 17 })
  link:expect(3, "RELEASE COMPLETE")
  shows(t, 4, "BUSY")
end

local function in_call(t)
  local link = structured.originate(t)
  listen()
  local function held(command, request, answer, fields, result)
    answers(t, command, command, "")
    link:expect(command, request)
    link:send(command, answer, fields)
    link:await_reaction(command)
    shows(t, command, result)
  end
  held("AT+VTS=1", "START DTMF", "START DTMF REJECT", { cause = 63 }, "ERROR")
  held("AT+CHLD=2", "HOLD", "HOLD REJECT", { cause = 29 }, "ERROR")
  held("AT+CHLD=2", "HOLD", "HOLD ACKNOWLEDGE", {}, "OK")
  held("AT+CHUP", "DISCONNECT", "RELEASE", {}, "NO CARRIER|OK")
  link:expect(2, "RELEASE COMPLETE")
end

local function start(t)
  t.A:set { on = false }
  listen()
  answers(t, 1, "AT+CPOWD=1", "NORMAL POWER DOWN")
  send("AT%POWER=1\r")
  answers(t, 2, "AT", "OK")
  answers(t, 2, "AT", "")
  scheduler.sleep(2.5)
  shows(t, 3, "RDY|+PBREADY", true)
  answers(t, 4, "AT+CIMI", "ERROR")
  answers(t, 4, "AT+CMEE=1", "OK")
  answers(t, 5, "AT+CIMI", "+CME ERROR: 13")
  answers(t, 6, "AT+CFUN=1", "OK")
  answers(t, 6, "AT+CIMI", "+CME ERROR: 14")
  answers(t, 7, "AT+CMEE=2", "OK")
  answers(t, 7, "AT+CRSM=192,28465", "+CME ERROR: SIM busy")
  scheduler.sleep(4)
  answers(t, 8, "AT+CRSM=176,28465,0,0,0", "+CRSM: 103,0|OK")
  answers(t, 8, "AT+CRSM=192,28465", '+CRSM: 144,0,"620f8202412183026f318a010580020001"|OK')
  answers(t, 9, "AT+NOTHING", "COMMAND NOT SUPPORT")
  answers(t, 10, "AT+CFUN=1,1", "")
  scheduler.sleep(3)
  answers(t, 11, "AT+CFUN?", "+CFUN: 1|OK")
end

return case {
  title = "The habits of the AT port",
  variants = {
    { name = "a character ends the call", abort },
    { name = "a busy line", busy },
    { name = "in a call", in_call },
    { name = "stopping and starting", mobile = "unprepared", start },
  },
}
