local mm = require "mm"
local rr = require "gsm.rr"
local structured = require "cc.structured"
local waiting = require "mm.waiting"

local IMSI = "001011234"

local function padded(name)
  return ("set:%s#1.identity=%s000000"):format(name, IMSI)
end

return case {
  id = "51.010-1/26.7.3.2",
  title = "Handling of IMSI shorter than the maximum length",
  -- The call of step 7 is a speech call.
  requires = { "TSPC_AddInfo_MTsvc", "TSPC_AddInfo_MOsvc", "TSPC_AddInfo_Full_rate_version_1" },
  -- The initial conditions do not mention re-establishment, but step 9 needs it to be allowed.
  cells = { A = { att = true, reestablishment = true, t3212 = 0 } },
  card = { imsi = IMSI },
  mobile = "location_deleted",
  purposes = {
    { "It updates with a short IMSI", fault = padded("LOCATION UPDATING REQUEST"), step = 32 },
    { "It answers paging with it", fault = padded("PAGING RESPONSE"), step = 4 },
    { "It gives it when asked", fault = padded("IDENTITY RESPONSE"), step = 6 },
    { "It asks for a connection with it", fault = padded("CM SERVICE REQUEST"), step = 45 },
    { "It re-establishes a call", fault = padded("CM RE-ESTABLISHMENT REQUEST"), step = 11 },
    { "It detaches with it", fault = padded("IMSI DETACH INDICATION"), step = 27 },
    { "It erases its TMSI when given the IMSI", fault = "keeps-tmsi-when-given-imsi", step = 27 },
  },
  max_duration = minutes(5),

  -- "Idle, updated" without a TMSI, and without relying on the erasure that is to be tested
  preamble = function(t)
    t.handset:activate("update")
    local link = mm.expect_update(t, "update", t.A)
    link:send("update", "LOCATION UPDATING ACCEPT")
    link:release("update")
    t:serve_until_idle("update", 0)
  end,

  function(t)
    local link = rr.page(t, "1-3", t.A, IMSI)
    link:expect(4, "PAGING RESPONSE", { identity = IMSI })
    mm.identify(link, "5-6", "imsi")
    structured.connect_incoming(link, 7)

    link:await_delivery(7)
    link:fail_sacch(8)
    link = rr.access(t, "9-10", t.A, "reestablishment")
    -- The default contents have the LAI, which TS 24.008 9.2.4.1 asks for only beside a TMSI.
    local fields = { identity = IMSI, lai = one_of(ABSENT, t.A.lai) }
    link:expect(11, "CM RE-ESTABLISHMENT REQUEST", fields)
    local tmsi = t.sim:new_tmsi()
    link:send(12, "TMSI REALLOCATION COMMAND", { identity = tmsi })
    link:expect(13, "TMSI REALLOCATION COMPLETE")
    link:release(14)

    link = rr.page(t, "15-17", t.A, tmsi)
    link:expect(18, "PAGING RESPONSE", { identity = tmsi })
    mm.authenticate(link, "19-20")
    link:send(21, "TMSI REALLOCATION COMMAND", { identity = IMSI })
    link:expect(22, "TMSI REALLOCATION COMPLETE")
    link:release(23)
    t:await_idle(23, t.pixit.settle_time)

    mm.deactivate(t, "24-28", t.A, { identity = IMSI })
    t.handset:activate(29)
    link = mm.expect_update(t, "30-32", t.A, { updating_type = mm.IMSI_ATTACH, identity = IMSI })
    tmsi = mm.accept_with_tmsi(link, "33-34")
    link:release(35)
    waiting.for_start_up(t, 35)

    t.A:set { lac = (t.A.lac + math.random(0, 65531)) % 65533 + 1 } -- step 36
    link = mm.expect_update(t, "37-39", t.A, { identity = tmsi }, { within = seconds(35) })
    link:send(40, "LOCATION UPDATING ACCEPT", { identity = IMSI })
    link:release(41)
    t:await_idle(41, t.pixit.settle_time)

    t.handset:dial(42, { may_refuse = true }) -- step 46 ends the attempt
    link = rr.access(t, "43-44", t.A, "originating")
    link:expect(45, "CM SERVICE REQUEST", { identity = IMSI })
    link:release(46)
  end,
}
