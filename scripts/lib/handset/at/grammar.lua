-- What kind of AT command a text is, and what kind of line a modem has printed (V.250, TS 27.007).
local grammar = {}

local function any_of(patterns)
  ---@param text string
  ---@return boolean
  return function(text)
    for _, pattern in ipairs(patterns) do
      if text:upper():find(pattern) then
        return true
      end
    end
    return false
  end
end

---@alias HeldKind "call"|"packet"|"request"|"selection"

local HELD = {
  call = any_of { "^AT[DA]", "^AT%+CECALL=%d", "^AT%+CDU=%d" },
  packet = any_of { "^AT%+CGATT=%d", "^AT%+CGACT=%d", "^AT%+CGANS" },
  request = any_of { "^ATH", "^AT%+CHUP", "^AT%+CHCCS", "^AT%+VTS=", "^AT%+CHLD=%d", "^AT%+CUSD=" },
  selection = any_of { "^AT%+COPS=[014]" },
}

---A modem may keep the result of these until the network has answered, which is the case's to do.
---@param command string
---@return HeldKind?
function grammar.held_kind(command)
  for kind, matches in pairs(HELD) do
    if matches(command) then
      return kind
    end
  end
end

grammar.is_slow = any_of { "^AT%+COPS", "^AT%+CFUN" }
grammar.is_radio_switch = any_of { "^AT%+CFUN=%d$", "^AT%+CFUN=%d,0$" }
-- These two kinds may end without a result.
grammar.is_restart = any_of { "^AT%+CFUN=%d*,1", "^AT%+CFUN=1[56]$", "^AT.C?RESET", "^AT#REBOOT" }
grammar.is_power_down =
  any_of { "^AT%+[CQ]POWD", "^AT%+CPOF", "^AT%+CPWROFF", "^AT%^SMSO", "^AT#SHDN" }
grammar.is_for_bench = any_of { "^AT%%" }

grammar.is_success = any_of { "^OK$", "^CONNECT$", "^CONNECT " }
grammar.is_error =
  any_of { "^ERROR$", "^%+CM[ES] ERROR", "^COMMAND NOT SUPPORT", "^TOO MANY PARAMETERS" }
-- The final result of a call's command, and at any other time unsolicited
grammar.is_call_end = any_of { "^NO CARRIER$", "^BUSY$", "^NO ANSWER$", "^NO DIAL ?TONE$" }
grammar.is_card_busy = any_of { "^%+CME ERROR: *14$", "^%+CME ERROR: *SIM BUSY" }
grammar.is_card_absent =
  any_of { "^%+CME ERROR: *1[03]$", "^%+CME ERROR: *SIM NOT INS", "^%+CME ERROR: *SIM FAIL" }
grammar.is_card_locked = any_of { "^%+CME ERROR: *1[12]$", "^%+CME ERROR: *SIM P[IU][NK] REQ" }
grammar.is_farewell = any_of { "POWER.* DOWN", "SHUTDOWN" }
grammar.is_greeting = any_of { "^RDY$", "^%^SYSSTART" }

local is_announcement = any_of {
  "^RING$",
  "^RDY$",
  "^START$",
  "^CALL READY$",
  "^SMS READY$",
  "^SMS DONE$",
  "^PB DONE$",
}
local NOTICES = {}
for name in
  ([[+CRING +CLIP +CCWA +CSSI +CSSU +CREG +CGREG +CEREG +CGEV +CIEV +CMTI +CUSD +CDUU +CPIN +CFUN
  +CTZV +CTZE +CTZEU +PBREADY +QIND +QUSIM ^RSSI ^BOOT ^MODE ^SRVST ^SIMST ^HCSQ ^DSFLOWRPT
  ^SYSSTART]]):gmatch("%S+")
do
  NOTICES[name] = true
end

---The name with which a line begins, as in "+CREG: 1".
---@param line string
---@return string?
function grammar.name_of(line)
  return line:match("^[+^*#$%%]%u[%u%d_]*")
end

---Whether modems print such a line of their own accord, and the command did not ask for it.
---@param line string
---@param command string
---@return boolean
function grammar.is_notice(line, command)
  local name = grammar.name_of(line)
  return is_announcement(line) or NOTICES[name] and not command:upper():find(name, 1, true) or false
end

---@param text string a command, or a line that may be its echo
---@return string
function grammar.without_pin(text)
  return (text:gsub("(%+[Cc][Pp][Ii][Nn]=).*", "%1..."))
end

return grammar
