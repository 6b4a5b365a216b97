-- What the directed retry cases share (TS 51.010-1 26.9.7 and 26.9.8): the two cells, the execution
-- counters, and the handover from an SDCCH of cell A to a traffic channel of cell B.
local core = require "core"
local coverage = require "gsm.coverage"
local handover = require "gsm.handover"
local judge = require "judge"
local message = require "message"
local service = require "cc.service"
local util = require "util"

local directed_retry = {}

-- A TDMA frame in seconds, and a timeslot in quarter symbols
local FRAME, SLOT_LENGTH = 0.12 / 26, 625
-- What the frame numbers in messages wrap at
local FRAME_CYCLE = 42432

---Cell allocations, and the format in which both are broadcast
local BANDS = {
  gsm850 = {
    format = "range128",
    a = { 137, 144, 147, 153, 161, 169, 172, 173, 179, 186, 193, 200, 201, 202, 203, 235, 241 },
    b = { 141, 145, 149, 151, 157, 158, 165, 167, 187, 193, 200, 201, 202, 203, 235, 241 },
    beacons = { a = 147, b = 167 },
  },
  gsm900 = {
    format = "bitmap0",
    a = { 10, 17, 20, 26, 34, 42, 45, 46, 52, 59, 66, 73, 74, 75, 76, 108, 114 },
    b = { 14, 18, 22, 24, 30, 31, 38, 40, 60, 66, 73, 74, 75, 76, 108, 114 },
    beacons = { a = 20, b = 40 },
  },
  dcs1800 = {
    format = "range512",
    a = { 734, 741, 747, 754, 759, 762, 766, 767, 773, 775, 779, 782, 791, 798, 829, 832, 844 },
    b = { 739, 743, 746, 749, 756, 758, 761, 764, 771, 779, 782, 791, 798, 829, 832, 844 },
    beacons = { a = 747, b = 764 },
  },
  pcs1900 = {
    format = "range512",
    a = { 634, 641, 647, 654, 659, 662, 666, 667, 673, 675, 679, 682, 691, 698, 729, 732, 744 },
    b = { 639, 643, 646, 649, 656, 658, 661, 664, 671, 679, 682, 691, 698, 729, 732, 744 },
    beacons = { a = 647, b = 664 },
  },
}

---By execution counter. `limit` is "x". `bursts` is the range of n: table 26.6-2 is not at hand, so
---these are counts that leave PHYSICAL INFORMATION ample time to arrive within T3124.
local COUNTERS = {
  {
    rate = "full",
    ccch = "ccch+sdcch4",
    sdcch = "sdcch4",
    tch = "tch/f",
    bursts = { 10, 20 },
    limit = 0.5,
  },
  {
    rate = "half",
    ccch = "ccch",
    sdcch = "sdcch8",
    tch = "tch/h",
    bursts = { 5, 10 },
    limit = 0.75,
  },
}

---The synchronization indication of both cases for M = 2
directed_retry.NON_SYNCHRONISED =
  { synchronization = 0, synchronization_report_time_difference = 0, synchronization_nci = 0 }

---The cells, in the band and location area of the bench's first. Any timeslot but 0 may be chosen.
local function cells(counter)
  local bench = core.config.cells[1]
  local band = BANDS[bench.band]
  local function cell(which, use, settings)
    return util.merge({
      band = bench.band,
      plmn = bench.mcc .. "-" .. bench.mnc,
      lac = bench.lac,
      arfcn = band.beacons[which],
      allocation = band[which],
      neighbours = { band.beacons.a, band.beacons.b },
      timeslots = { counter.ccch, use, use, use, use, use, use, use },
      system_information = { ["1"] = { cell_channels_format = band.format } },
    }, settings)
  end
  -- Cell B's frame numbers are its own too, so that a starting time cannot be right for both.
  local slots = math.random(8 * 100, 8 * (FRAME_CYCLE - 100))
  local offset = slots * SLOT_LENGTH + math.random(100, SLOT_LENGTH - 100)
  return {
    A = cell("a", "sdcch8", { bsic = 1 << 3 | 5, ncc_permitted = tonumber("00001010", 2) }),
    B = cell("b", counter.tch, { bsic = 3 << 3 | 0, time_offset = offset }),
  }
end

---The execution counters whose traffic channel the handset has. A body reads `t.variant.m`.
---@param pics table<string, boolean>
---@return Variant[]
function directed_retry.variants(pics)
  local speech = pics.TSPC_AddInfo_Full_rate_version_1
  local half_rate = pics[speech and "TSPC_AddInfo_Half_rate_version_1" or "TSPC_AddInfo_HalfRate"]
  local variants = {}
  for m, counter in ipairs(COUNTERS) do
    if counter.rate == "full" or half_rate then
      table.insert(
        variants,
        { name = "M = " .. m, m = m, rate = counter.rate, cells = cells(counter) }
      )
    end
  end
  return variants
end

---The SDCCH of the execution counter, with the arbitrary timing advance of 26.9.9.
---@param t Tester
---@param hopping { carriers: integer[], hsn: integer }? with an arbitrary training sequence
---@return AccessOptions
function directed_retry.assignment(t, hopping)
  local advance = { timing_advance = math.random(0, 63) }
  return {
    channel = {
      type = COUNTERS[t.variant.m].sdcch,
      hopping = hopping,
      tsc = hopping and math.random(0, 7),
      fields = advance,
      settings = advance,
    },
  }
end

---The starting time for a HANDOVER COMMAND that directly follows a message from the handset. The
---command takes two SDCCH blocks, of which the second ends 87 frames from now.
---@param cell Cell
---@param frames integer after the command has been sent
---@return integer
function directed_retry.starting_time(cell, frames)
  return (cell:frame() + 87 + frames) % FRAME_CYCLE
end

---The frame of a traffic channel's `count`th burst after that frame, or if negative before it.
local function walk(channel, frame, count)
  local direction = count < 0 and -1 or 1
  while count ~= 0 do
    frame = frame + direction
    count = count - (channel:has_traffic_burst(frame) and direction or 0)
  end
  return frame
end

local function check_starting_time(link, step, command, first)
  local due = walk(link.target, command.starting_time - 1, 1) % FRAME_CYCLE
  link.t:check(step, "the frame of the first access burst", due, first.frame % FRAME_CYCLE)
end

---Every burst of the main channel, from the first until the whole of PHYSICAL INFORMATION has come.
local function check_continuity(link, step, bursts, physical)
  local heard = {}
  for _, burst in ipairs(bursts) do
    heard[burst.frame % FRAME_CYCLE] = true
  end
  local first, frame, missing = bursts[1], bursts[1].frame, 0
  while first.at + (frame - first.frame) * FRAME < physical.at do
    missing = missing + (heard[frame % FRAME_CYCLE] and 0 or 1)
    frame = walk(link.channel, frame, 1)
  end
  link.t:check(step, "the number of access bursts left out", 0, missing)
end

---Far enough from none, and from the old one, to tell whether the handset has taken it.
local function arbitrary_advance(link)
  local advance
  repeat
    advance = math.random(4, 63)
  until math.abs(advance - link.channel.settings.timing_advance) >= 4
  return advance
end

local function expect_sabm(link, step, command)
  local _, check_time = message.await {
    step = step,
    name = "layer 2 SABM",
    timing = {},
    patience = handover.PATIENCE,
    ready = function()
      return link.established_at > command.at
    end,
  }
  check_time(link.established_at)
end

---TS 45.010 6.4 allows a symbol either way.
local function check_advance(link, step, access)
  local off = link.channel.settings.round_trip + link.channel:status().delay / 4 - access.delay
  judge.check(step, math.abs(off) <= 1, {
    subject = "the error in the timing advance",
    expected = "within 1 symbol",
    received = ("%.2f symbols"):format(off),
    verdict = coverage.has_fading() and "inconc" or nil,
    reason = coverage.has_fading() and "echoes blur timing; set radios[0].fading to none" or nil,
  })
end

---HANDOVER COMPLETE may neither ride in the SABM nor begin before the UA has ended.
local function check_establishment(link, at_sabm, at_ua, complete)
  local sabm = complete.at == link.established_at and "not empty" or "empty"
  link.t:check(at_sabm, "the SABM", "empty", sabm)
  local ua = link.channel:status().ua_frame
  local after = ua and (complete.frame - ua) % FRAME_CYCLE < FRAME_CYCLE / 2
  link.t:check(at_ua, "HANDOVER COMPLETE", "after the UA", after and "after the UA" or "before it")
end

---TS 04.13 is not at hand. "Ready to transmit before x" is read as: the message begins no later
---than the first FACCH block after x. So the block before it, four bursts earlier, began before x.
local function check_readiness(link, step, physical, complete, limit)
  local wait = (complete.frame - walk(link.channel, complete.frame, -4)) * FRAME
  local elapsed = complete.began - physical.at
  judge.check(step, elapsed <= limit + wait, {
    subject = "the time from PHYSICAL INFORMATION to HANDOVER COMPLETE",
    expected = ("at most %.3f s, and %.3f s to the next block"):format(limit, wait),
    received = ("%.3f s"):format(elapsed),
  })
end

---HANDOVER COMMAND, HANDOVER ACCESS, PHYSICAL INFORMATION, SABM, UA and HANDOVER COMPLETE.
---@param link GsmLink
---@param steps Steps six
---@param spec ChangeSpec of cell B's traffic channel, which gets an arbitrary training sequence
function directed_retry.hand_over(link, steps, spec)
  local at_command, at_access, at_physical, at_sabm, at_ua, at_complete = util.steps(steps, 6)
  local t, counter = link.t, COUNTERS[link.t.variant.m]
  if counter.rate == "half" and not service.is_telephony(t) then
    t:inconclusive(at_command, "the simulator has no data mode for a half rate channel")
  end
  local defaults = { cell = t.B, tsc = math.random(0, 7), mode = service.mode(t) }
  local command = handover.command(link, at_command, util.merge(defaults, spec))

  local bursts = handover.expect_access(link, at_access, math.random(table.unpack(counter.bursts)))
  if command.starting_time then
    check_starting_time(link, at_access, command, bursts[1])
  end
  -- The two cells hop over the same carriers, and PHYSICAL INFORMATION is sent only once.
  link.channel:set { mute_main = true, mute_sacch = true }
  local physical =
    handover.physical_information(link, at_physical, bursts[1], arbitrary_advance(link))
  expect_sabm(link, at_sabm, command)
  local complete = handover.expect_complete(link, at_complete)

  local later = handover.remaining_access(link, at_access)
  check_continuity(link, at_access, table.move(later, 1, #later, #bursts + 1, bursts), physical)
  check_advance(link, at_physical, bursts[1])
  check_establishment(link, at_sabm, at_ua, complete)
  check_readiness(link, at_complete, physical, complete, counter.limit)
end

return directed_retry
