-- Draws a valid bench from the whole schema, by `math.random`. Each key has a function that gives
-- its value, or the reason why it is left alone.
local draw = {}

local random = math.random

local function chance(share)
  return random() < share
end

local function pick(list)
  return list[random(#list)]
end

local function any_of(...)
  local values = { ... }
  return function()
    return pick(values)
  end
end

---Either end of the range is far likelier than its share.
local function between(low, high, step)
  return function()
    return chance(0.2) and pick { low, high }
      or low + random(0, (high - low) // (step or 1)) * (step or 1)
  end
end

---For keys whose far values leave no case able to run
local function mostly(usual, rare)
  return function(...)
    return (chance(0.85) and usual or rare)(...)
  end
end

local function characters(alphabet, least, most)
  return function()
    return (
      ("."):rep(random(least, most or least)):gsub(".", function()
        local at = random(#alphabet)
        return alphabet:sub(at, at)
      end)
    )
  end
end

local function digits(least, most)
  return characters("0123456789", least, most)
end

local function list_of(value, most)
  return function(...)
    local list = {}
    for i = 1, random(0, most) do
      list[i] = value(...)
    end
    return list
  end
end

local function numbered(pattern)
  return function(_, _, place)
    return pattern:format(place + 2)
  end
end

local boolean = any_of(true, false)
local word = characters("abcdefghijklmnopqrstuvwxyz0123456789", 1, 12)
local secret = characters("0123456789abcdef", 32)

local REAL_RADIO = "only a real radio has it"
local REAL_HANDSET = "only a real handset has it"
local OUTSIDE = "it reaches outside the process"

local ARFCNS = {
  gsm900 = mostly(between(1, 124), any_of(0, 975, 1000, 1023)),
  gsm850 = between(128, 251),
  dcs1800 = between(512, 885),
  pcs1900 = between(512, 810),
}
local UARFCNS = {
  umts2100 = between(10562, 10838),
  umts1900 = between(9662, 9938),
  umts850 = between(4357, 4458),
  umts900 = between(2937, 3088),
}
local gsm_band = any_of("gsm900", "gsm850", "dcs1800", "pcs1900")
-- With some that the cases use themselves, and one whose emergency number differs
local mcc = any_of("001", "002", "022", "234", "262", "302", "310", "311", "316", "334", "999")
local mnc = mostly(digits(2, 3), any_of("01", "02", "03", "11", "010", "011"))

local function arfcn(cell)
  return ARFCNS[cell.band or "gsm900"]()
end

---Most cells of a bench share this with the others.
local function shared(key, value)
  return function(_, bench)
    return chance(0.85) and bench.usual[key] or value()
  end
end

local function timeslots()
  local use = any_of("sdcch8", "tch/f", "tch/h", "none")
  local list = list_of(use, 7)()
  table.insert(list, 1, pick { "ccch+sdcch4", "ccch" })
  if list[1] == "ccch" then
    list[random(2, math.max(2, #list))] = "sdcch8"
  end
  return list
end

local function when(condition, value)
  return function(...)
    if condition(...) then
      return value(...)
    end
  end
end

local function is_milenage(subscriber)
  return subscriber.algorithm == "milenage"
end

local function has_umts(subscriber)
  return is_milenage(subscriber) or (subscriber.algorithm or "xor-3g") == "xor-3g"
end

---An address in the pool that has been drawn for that family.
local function address(family, number)
  return function(_, bench, place)
    local pool = bench.packet and bench.packet[family] and bench.packet[family].pool
    local last = number + (place or 0)
    if family == "ipv4" then
      return (pool or "10.77.0.0/16"):gsub("0/%d+", last)
    end
    return (pool or "2001:db8:77::/48"):gsub("::/%d+", (":%x::9"):format(last))
  end
end

local function network(family, pools, dns)
  return {
    { "pool", pools },
    { "gateway", address(family, 3) },
    { "host", address(family, 4) },
    { "dns", dns },
  }
end

-- A section lists its keys in the order in which they are drawn. One that is `always` given is
-- drawn whenever its function gives a value; `count` makes a section a list.
local RADIO = {
  count = any_of(1),
  { "type", "a faultless mobile needs sim" },
  {
    "air",
    function()
      return chance(0.1) and "iq" or "bits"
    end,
    always = true,
  },
  { "fresh_for_each_case", boolean },
  { "uplink_loss", mostly(between(0, 95), between(0, 200)) },
  { "noise_figure", mostly(between(0, 25), between(0, 120)) },
  { "delay", between(0, 116) },
  { "frequency_error", between(-10, 10) },
  {
    "fading",
    when(function(radio)
      return radio.air == "iq"
    end, any_of("none", "tu", "ra", "ht", "eq")),
    always = true,
  },
  { "velocity", mostly(between(0, 50), between(0, 500)) },
  { "technology", any_of("gsm", "umts") },
  { "speed", between(1, 100) },
}
local REAL_RADIO_KEYS = [[address port transmit environment profile args reference band frequency
  rate tx_gain rx_gain tx_antenna rx_antenna loop_delay downlink_full_scale uplink_full_scale
  downlink_loss latency]]
for key in REAL_RADIO_KEYS:gmatch "%S+" do
  table.insert(RADIO, { key, REAL_RADIO })
end

local CELL = {
  count = mostly(between(4, 8), between(1, 3)),
  { "name", numbered "gsm %d" },
  { "enabled", boolean },
  { "band", shared("band", gsm_band), always = true },
  { "arfcn", arfcn },
  { "allocation", list_of(arfcn, 8) },
  { "neighbours", list_of(arfcn, 8) },
  { "bsic", between(0, 63) },
  { "mcc", shared("mcc", mcc), always = true },
  { "mnc", shared("mnc", mnc), always = true },
  { "lac", mostly(between(1, 65533), between(1, 3)) },
  { "cell_identity", between(0, 65535) },
  { "level", mostly(between(-80, -10), between(-130, -10)) },
  { "timeslots", timeslots },
  { "t3212", mostly(between(0, 30, 6), between(0, 1530, 6)) },
  { "att", boolean },
  {
    "bs_ag_blks_res",
    function(cell)
      return random(0, cell.timeslots and cell.timeslots[1] == "ccch" and 7 or 2)
    end,
  },
  { "bs_pa_mfrms", between(2, 9) },
  { "barred", boolean },
  { "barred_classes", list_of(any_of(0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 12, 13, 14, 15), 15) },
  { "emergency_calls", boolean },
  { "reestablishment", boolean },
  { "max_retrans", any_of(1, 2, 4, 7) },
  { "tx_integer", any_of(3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 20, 25, 32, 50) },
  { "radio_link_timeout", between(4, 64, 4) },
  { "reselect_hysteresis", between(0, 14, 2) },
  { "rxlev_access_min", between(-110, -47) },
  { "power_level", between(0, 31) },
  { "ncc_permitted", between(0, 255) },
  { "early_classmark", boolean },
}

local UMTS_CELL = {
  count = between(1, 4),
  { "name", numbered "umts %d" },
  { "enabled", boolean },
  { "band", any_of("umts2100", "umts1900", "umts850", "umts900") },
  {
    "uarfcn",
    function(cell)
      return UARFCNS[cell.band or "umts2100"]()
    end,
  },
  { "scrambling_code", between(0, 511) },
  { "mcc", shared("mcc", mcc), always = true },
  { "mnc", shared("mnc", mnc), always = true },
  { "lac", between(1, 65533) },
  { "cell_identity", between(0, 0xfffffff) },
  { "level", mostly(between(-90, -25), between(-130, -25)) },
  { "t3212", mostly(between(0, 30, 6), between(0, 1530, 6)) },
  { "att", boolean },
  { "barred", boolean },
  { "packet", boolean },
  { "rac", between(0, 255) },
  { "network_mode", between(1, 2) },
}

local PACKET = {
  { "apn", any_of("a", "ims", "test.example-net.org", ("long."):rep(12) .. "nm") },
  { "ipv4", network("ipv4", any_of("192.0.2.0/28", "172.16.0.0/12"), any_of "192.0.2.53") },
  { "ipv6", network("ipv6", any_of("fd00:1:2::/60", "2001:db8:5::/48"), any_of "2001:db8::53") },
  { "tun", OUTSIDE },
}

local SUBSCRIBER = {
  count = between(1, 3),
  {
    "imsi",
    function(_, bench, place)
      local home = chance(0.7) and bench.usual.mcc .. bench.usual.mnc or mcc() .. mnc()
      return (home .. digits(9)()):sub(1, chance(0.7) and 14 or random(6, 14)) .. place
    end,
    always = true,
  },
  { "network_digits", between(2, 3) },
  { "msisdn", numbered "4917%d" },
  {
    "algorithm",
    any_of("xor-3g", "xor-2g", "comp128v1", "comp128v2", "comp128v3", "milenage", "milenage"),
  },
  { "ki", secret, always = true },
  {
    "op",
    when(function(subscriber)
      return is_milenage(subscriber) and boolean()
    end, secret),
    always = true,
  },
  {
    "opc",
    when(function(subscriber)
      return is_milenage(subscriber) and not subscriber.op
    end, secret),
    always = true,
  },
  {
    "card",
    function(subscriber)
      return has_umts(subscriber) and pick { "sim", "usim" } or "sim"
    end,
  },
  {
    "gsm_algorithm",
    when(function(subscriber)
      return has_umts(subscriber) and subscriber.card ~= "sim"
    end, any_of("same", "xor-2g", "comp128v1", "comp128v2", "comp128v3")),
  },
  { "res_length", between(4, 16) },
  { "amf", between(0, 0xffff) },
  { "sqn", between(0, 0x7fffffff) },
  { "ipv4", address("ipv4", 5) },
  { "ipv6", address("ipv6", 5) },
}

-- The reference mobile has every indication, but a PIXIT need not say how to see it.
local COMMANDS = {
  { "ringback", any_of "none" },
  { "key_tone", any_of "none" },
  { "write_card", any_of "none" },
  others = REAL_HANDSET,
}

local HANDSET = {
  { "control", REAL_HANDSET },
  { "device", OUTSIDE },
  { "baud", REAL_HANDSET },
  { "address", REAL_HANDSET },
  { "port", REAL_HANDSET },
  {
    "imsi",
    function(_, bench)
      return bench.subscribers and pick(bench.subscribers).imsi
    end,
  },
  { "pin", digits(4, 8) },
  { "clock", any_of("local", "utc") },
  { "model", word },
  { "firmware", word },
  { "imei", digits(14, 15) },
  { "software_version", digits(2) },
  {
    "pics",
    function(_, bench)
      local pics, share = {}, pick { 0, 0.1, 0.2, 0.5 }
      for _, item in ipairs(bench.usual.items) do
        if chance(share) then
          pics[item] = chance(0.35)
        end
      end
      return next(pics) and pics or nil
    end,
    always = true,
  },
  {
    "cipher",
    function(handset)
      return handset.pics and handset.pics.TSPC_Feat_A53 == false and pick { "a5/0", "a5/1" }
        or pick { "a5/0", "a5/1", "a5/3" }
    end,
  },
  { "umts_cipher", any_of("uea1", "uea0") },
  { "revision", between(0, 2) },
  { "early_classmark", boolean },
  { "power_class_900", between(2, 5) },
  { "power_class_1800", between(1, 3) },
  { "dtmf_characters", characters("0123456789#*ABCD", 1, 16) },
  { "boot_time", mostly(between(0, 75), between(0, 300)) },
  { "settle_time", mostly(between(0, 10), between(0, 60)) },
  { "may_search_after_failure", boolean },
  { "commands", COMMANDS },
}

local IMS = {
  { "domain", any_of("ims.example.org", "a.test") },
  { "private_identity", any_of("private@example.org", "1234@a.test") },
  { "public_identity", any_of("sip:user@example.org", "sip:+15550100@a.test") },
  { "ipsec", boolean },
  { "integrity", any_of("hmac-sha-1-96", "hmac-md5-96") },
  { "cipher", any_of("aes-cbc", "none") },
  { "loopback_port", OUTSIDE },
}

draw.SCHEMA = {
  { "radios", RADIO, always = true },
  { "cells", CELL },
  { "umts_cells", UMTS_CELL },
  { "packet", PACKET },
  { "subscribers", SUBSCRIBER },
  { "handset", HANDSET, always = true },
  { "service", "it is for `serve`" },
  { "ims", IMS },
}

local SECTION_SHARE = 0.85

local function fill(object, section, bench, place)
  for _, entry in ipairs(section) do
    local key, source = entry[1], entry[2]
    if type(source) == "function" and (entry.always or chance(bench.usual.share)) then
      object[key] = source(object, bench, place)
    elseif type(source) == "table" and (entry.always or chance(SECTION_SHARE)) then
      object[key] = {}
      for i = 1, source.count and source.count() or 0 do
        object[key][i] = fill({}, source, bench, i)
      end
      if not source.count then
        object[key] = next(fill(object[key], source, bench)) and object[key] or nil
      end
    end
  end
  return object
end

---Two cells may still have drawn one carrier, and the PICS may contradict itself.
---@param items string[] of the PICS
---@return table
function draw.bench(items)
  local home = chance(0.3) and { "001", "01" } or { mcc(), mnc() }
  local bench = {
    usual = {
      items = items,
      share = pick { 0.15, 0.4, 0.8 },
      band = gsm_band(),
      mcc = home[1],
      mnc = home[2],
    },
  }
  fill(bench, draw.SCHEMA, bench).usual = nil
  return bench
end

---On one line. An empty table is a list.
---@param value any
---@return string
function draw.yaml(value)
  if type(value) ~= "table" then
    return type(value) == "string" and ("%q"):format(value) or tostring(value)
  end
  local parts, is_list = {}, value[1] ~= nil or not next(value)
  for key, member in pairs(value) do
    parts[is_list and key or #parts + 1] = (is_list and "" or key .. ": ") .. draw.yaml(member)
  end
  if not is_list then
    table.sort(parts)
  end
  return (is_list and "[%s]" or "{%s}"):format(table.concat(parts, ", "))
end

return draw
