-- System information (TS 34.108 6.1.0b), and its schedule.
local channels = require "umts.contents.channels"
local core = require "core"
local coverage = require "umts.coverage"
local util = require "util"

local broadcast = {}

---@class BroadcastSettings those of a cell in the configuration, and these
---@field packet? boolean there is a PS domain, with a `rac` and a `network_mode` of 1 or 2
---@field ims_emergency? boolean a handset in limited service may make IMS emergency calls
---@field cpich_power? integer in dBm; the level and the simulated uplink's loss, unless given
---@field signatures? integer of the PRACH, a bit for each
---@field subchannels? integer likewise
---@field preambles? integer in a cycle

local T3212_STEP = 6 -- minutes
local DRX_COEFFICIENT = 7

local function sib1(settings)
  local cs = ("%02x%02x"):format(settings.t3212 // T3212_STEP, settings.att and 1 or 0)
  local domains = { { cn_domain = "cs", nas = cs, drx = DRX_COEFFICIENT } }
  if settings.packet then
    local ps = ("%02x%02x"):format(settings.rac, settings.network_mode - 1)
    table.insert(domains, 1, { cn_domain = "ps", nas = ps, drx = DRX_COEFFICIENT })
  end
  return {
    nas = ("%04x"):format(settings.lac),
    domains = domains,
    connected = {},
    idle = { t300 = "ms4000", n300 = 3, t312 = 10, n312 = "n1" },
  }
end

local function sib3(settings)
  local access = settings.barred and { access = "barred", t_barred = "s10" } or { access = "open" }
  return util.merge(access, {
    cell_identity = settings.cell_identity,
    quality = "rscp",
    s_intrasearch = 8,
    s_intersearch = 8,
    q_qualmin = -24,
    q_rxlevmin = -58, -- the lowest, -115 dBm, so that a cell may have any level
    q_hyst1 = 1,
    t_reselection = 0,
    max_ul_power = coverage.MAX_POWER,
    operator_use = "not_reserved",
    future_use = "not_reserved",
    open_classes = 0xffff,
    ims_emergency = settings.ims_emergency or nil,
  })
end

local function common_channel(id, tti, sizes, rate_matching, turbo)
  return {
    id = id,
    kind = "common",
    tti = tti,
    sizes = sizes,
    coding = turbo and "turbo" or "convolutional",
    rate = not turbo and "half" or nil,
    rate_matching = rate_matching,
    crc = "bits16",
  }
end

local function count_bits(mask)
  return mask == 0 and 0 or (mask & 1) + count_bits(mask >> 1)
end

-- 6.10.2.4.4.1. Every access service class has every signature and sub-channel.
local function prach(settings)
  local signatures = settings.signatures or 0x00ff
  local sizes = {
    { size = 168, blocks = { 1 }, users = "configured" },
    { size = 360, blocks = { 1 }, users = "configured" },
  }
  local first = { first = 0, last = count_bits(signatures) - 1, subchannels = 0xf }
  return util.merge(common_channel(15, "ms20", sizes, 150), {
    signatures = signatures,
    subchannels = settings.subchannels or 0xfff,
    min_sf = "sf64",
    scrambling = 0,
    puncturing = "pc100",
    tfcs = channels.uplink_combinations({ 0, 1 }, 0),
    classes = { first, {}, {}, {}, {}, {}, {}, {} },
    scaling = { "pc90", "pc90", "pc90", "pc90", "pc90", "pc90" },
    class_of = { 6, 5, 4, 3, 2, 1, 0 },
    cpich_power = settings.cpich_power or coverage.open_loop(settings.level),
    constant = -10,
    ramp_step = 3,
    preambles = settings.preambles or 4,
    cycles = 2,
    min_backoff = 3,
    max_backoff = 10,
    aich = { code = 3, timing = 0 },
  })
end

-- 6.10.2.4.3.3: the PCH, a FACH for signalling, and one for packets
local function sccpch()
  local function only(bits, ...)
    return { { size = bits, blocks = { ... }, users = "all" } }
  end
  local list = {}
  for i, ctfc in ipairs { 0, 1, 2, 3, 4, 5, 6, 8 } do
    list[i] = { ctfc = ctfc }
  end
  return {
    sf = "sf64",
    code = 1,
    tfci = true,
    positions = "flexible",
    tfcs = { action = "complete", list = list },
    channels = {
      common_channel(12, "ms10", only(240, 0, 1), 230),
      common_channel(13, "ms10", only(168, 0, 1, 2), 220),
      common_channel(14, "ms10", only(360, 0, 1), 130, true),
    },
    pich = { code = 2, indicators = "n18" },
  }
end

local function sib11(settings)
  return {
    quality = "rscp",
    intra = { cells = { { index = 1, scrambling_code = settings.scrambling_code } } },
  }
end

---The fields of each SIB, by its number.
---@param settings BroadcastSettings
---@return table<integer, Fields>
function broadcast.blocks(settings)
  return {
    [1] = sib1(settings),
    [3] = sib3(settings),
    [5] = {
      pich_offset = -5,
      aich_offset = -5,
      prachs = { prach(settings) },
      sccpchs = { sccpch() },
    },
    [7] = { interference = select(2, coverage.open_loop(settings.level)), persistence = { 2 } },
    [11] = sib11(settings),
  }
end

-- TS 25.331 10.2.48. Positions count pairs of frames, and the MIB has every fourth.
local SEGMENT_BITS, WHOLE_BITS, MIB_PAIRS = 222, 226, 4
local SHORTEST_PERIOD = 32 -- frames

local function next_free(position)
  return position + ((position + 1) % MIB_PAIRS == 0 and 2 or 1)
end

---Gives the block the next free positions, and returns its entry in the MIB and the last of them.
local function place(name, fields, position)
  local _, bits = core.encode(name, "dl", fields)
  position = next_free(position)
  local entry = { position = position }
  if bits > WHOLE_BITS then
    entry.segments, entry.offsets = (bits - 1) // SEGMENT_BITS + 1, {}
    for i = 1, entry.segments - 1 do
      entry.offsets[i] = next_free(position) - position
      position = next_free(position)
    end
  end
  return entry, position
end

---The blocks in the order in which a cell takes them, which is with the MIB last.
---@param settings BroadcastSettings
---@param changes? integer how often they have changed, from which the value tags follow
---@param blocks? table<integer, Fields> in place of the default ones
---@return { name: string, fields: Fields }[]
function broadcast.system_information(settings, changes, blocks)
  changes, blocks = changes or 0, blocks or broadcast.blocks(settings)
  local messages, entries, position = {}, {}, 0
  for _, number in ipairs(util.sorted_keys(blocks)) do
    local name, entry = "SYSTEM INFORMATION BLOCK TYPE " .. number
    entry, position = place(name, blocks[number], position)
    entry.block = "sib" .. number
    entry.tag = number ~= 7 and changes % (number == 1 and 256 or 4) + 1 or nil
    entries[#entries + 1] = entry
    messages[#messages + 1] = { name = name, fields = blocks[number] }
  end
  local period = SHORTEST_PERIOD
  while period <= 2 * position do
    period = 2 * period
  end
  for _, entry in ipairs(entries) do
    entry.period = "frames" .. period
  end
  local plmn = settings.mcc .. "-" .. settings.mnc
  local mib = { tag = changes % 8 + 1, plmn = plmn, blocks = entries }
  messages[#messages + 1] = { name = "MASTER INFORMATION BLOCK", fields = mib }
  return messages
end

return broadcast
