-- The default command for each action and indication, by kind of control. `handset.commands` in the
-- configuration overrides any of them; what has no command is the operator's. docs/handsets.md
-- explains the notation.
local util = require "util"

local commands = {}

-- TS 27.007
commands.at = {
  switch_on = "AT+CFUN=1",
  switch_off = "AT+CFUN=0",
  read_model = "AT+CGMI && AT+CGMM",
  read_firmware = "AT+CGMR",
  read_card = "AT+CRSM={instruction},{file},{p1},{p2},{length}",
  read_card_status = "AT+CRSM={instruction},{file}",
  write_card = 'AT+CRSM={instruction},{file},{p1},{p2},{length},"{data}"',
  select_plmn = 'AT+COPS=1,2,"{code}"',
  select_automatically = "AT+COPS=0",
  plmn_offered = 'AT+COPS=? => "{code}"',
  registered = 'AT+COPS=3,2 && AT+COPS? => "{code}"',
  dial_ecall = "AT+CECALL={type}",
  dial = "ATD{number};",
  dial_emergency = "ATD{number};",
  dial_ims_emergency = 'AT+CDU=1,"urn:service:sos"',
  hang_up_ims = "AT+CHUP",
  dial_dual = "AT+CMOD={mode} && ATD{number};",
  answer = "ATA",
  hang_up = "AT+CHUP",
  hold = "AT+CHLD=2",
  alternate = "AT+CHLD=2",
  join = "AT+CHLD=3",
  modify = "ATD",
  use_packets_only = 'AT+CGCLASS="CG"',
  use_both_domains = 'AT+CGCLASS="A"',
  attach = "AT+CGATT=1",
  start_session = 'AT+CGDCONT=1,"{type}","{apn}" && AT+CGACT=1,1',
  accept_sessions = "AT+CGAUTO=1",
  supplementary_service = 'AT+CUSD=1,"*100#",15',
  start_dtmf = "AT+VTS={digit}",
  stop_dtmf = "none",
  display = 'AT+CLCC => "{number}"',
  ringing = "=> RING",
  ringback = "AT+CLCC => ,0,3,",
  set_clock = 'AT+CCLK="{date},{time}{zone}" && AT+CTZU=1 && AT+CTZR=2',
  read_clock = "AT+CCLK?",
}

commands.mobile = util.merge(commands.at, {
  cut_power = "AT%POWER=0",
  restore_power = "AT%POWER=1",
  remove_sim = "AT%SIM=0",
  insert_sim = "AT%SIM=1",
  refuse_calls = "AT%REFUSE=1",
  accept_calls = "AT%REFUSE=0",
  start_dtmf = 'AT%KEY="{digit}"',
  stop_dtmf = "AT%KEY",
  display = 'AT%DISPLAY? => "{number}"',
  ringing = "AT%AUDIO? => ringing",
  ringback = "AT%AUDIO? => ringback",
  key_tone = "AT%AUDIO? => dtmf",
  earpiece = "AT%AUDIO? => {sound}",
  ping = 'AT%PING="{address}",{size} => reply',
})

local function configure(command)
  return ("configure terminal && ms 1 && %s && end"):format(command)
end

-- OsmocomBB's `mobile`
commands.vty = {
  -- Switched off without a cell, it may still be waiting to detach, and would ignore the order.
  switch_on = configure("shutdown force") .. " && " .. configure("no shutdown"),
  switch_off = configure("shutdown"),
  cut_power = configure("shutdown force"),
  restore_power = "none",
  -- Without `sim none`, the next switching on would put the test SIM back.
  remove_sim = configure("sim none") .. " && sim remove 1",
  insert_sim = "sim testcard 1",
  select_plmn = configure("network-selection-mode manual")
    .. " && network select 1 {mcc} {mnc} force",
  select_automatically = configure("network-selection-mode auto"),
  dial = "call 1 {number}",
  dial_emergency = "call 1 emergency",
  answer = "call 1 answer",
  hang_up = "call 1 hangup",
  supplementary_service = "service 1 *100#",
  start_dtmf = "call 1 dtmf {digit}",
  stop_dtmf = "none",
  ringing = "=> Incoming call",
  ringback = "latest notice => Call is alerting",
}

commands.operator = {}

commands.prompts = {
  switch_on = "Switch the handset on.",
  switch_off = "Switch the handset off.",
  cut_power = "Remove the handset's power supply or battery.",
  restore_power = "Restore the handset's power supply.",
  remove_sim = "Take the SIM out.",
  insert_sim = "Put the SIM back.",
  select_plmn = "Select the network {code} by hand.",
  select_automatically = "Set the handset to select its network automatically.",
  dial_ecall = "Start an eCall of this kind: {kind}.",
  dial = "Dial {number}.",
  dial_emergency = "Dial the emergency number {number}.",
  dial_ims_emergency = "Make an emergency call over IMS.",
  hang_up_ims = "End the emergency call.",
  dial_dual = "Start a dual mode call to {number}, with speech first.",
  answer = "Answer the call.",
  hang_up = "End the call.",
  hold = "Put the active call on hold.",
  alternate = "Swap the active call and the held one.",
  join = "Join the active call and the held one in a multiparty call.",
  use_packets_only = "Set the handset to use the packet domain alone (operation mode C).",
  use_both_domains = "Set the handset to use both domains (operation mode A).",
  attach = "Have the handset attach to the packet domain.",
  start_session = "Start a packet session of type {type}, to the access point {apn}.",
  accept_sessions = "Set the handset to accept a packet session that the network asks for.",
  modify = "Switch the call between speech and data.",
  supplementary_service = "Start a supplementary service that is not part of a call: dial *100#.",
  refuse_calls = "Set the handset to refuse incoming calls.",
  accept_calls = "Set the handset to take incoming calls again.",
  start_dtmf = "Press and hold the key {digit}.",
  stop_dtmf = "Let go of the key.",
  set_clock = "Set the handset's clock to {time} on {date} (year/month/day) in the zone {gmt}, "
    .. "and then let it take its time from the network.",
}

-- Each completes "Is the handset ...?"
commands.indications = {
  display = "showing the number {number}",
  plmn_offered = "offering the network {code} in its list",
  registered = "showing service from the network {code}",
  ringing = "alerting its user to a call",
  ringback = "indicating that the called party is being alerted",
  key_tone = "indicating that a DTMF tone is being sent",
  earpiece = "playing the tester's signal ({sound}) in its earpiece",
  ping = "getting a reply when it pings {address} with {size} octets of data",
  -- These stand in for `read_clock`.
  clock = "showing the date {date} (year/month/day) and the time {time}, or a few minutes more",
  time_zone = "in the zone {gmt}, or {total} with any summer time "
    .. "(if it shows no zone, go by its clock)",
  summer_time = "on summer time (if it does not say, go by its clock)",
}

return commands
