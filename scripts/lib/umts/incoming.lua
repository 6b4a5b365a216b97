-- What the incoming call cases of TS 34.123-1 share: tables 10.1.3/1, /2 and /4, the unknown
-- message, and the sequence after a lower layer failure.
local incoming_tables = require "cc.incoming_tables"
local mm = require "mm"
local rows = require "cc.rows"

local send, expect, answer = rows.send, rows.expect, rows.answer
local secure, set_up_bearer = rows.procedure "cipher", rows.procedure "assign"

---From step 2 on
---@type table<integer, IncomingTable>
local TABLES = {
  {
    { 2, expect "PAGING RESPONSE" },
    { "3-4", mm.authenticate },
    { "5-6", secure },
    { 7, send "SETUP", "U6" },
    { 8, expect "CALL CONFIRMED", "U9" },
    { "A9", expect "CONNECT", "U8" },
    { "B9", expect "ALERTING", "U7" },
    { "B10", answer },
    { "B11", expect "CONNECT", "U8" },
    { 12, set_up_bearer },
    { 13, send "CONNECT ACKNOWLEDGE", "U10" },
  },
  {
    { 2, expect "PAGING RESPONSE" },
    { { "2a", "2b" }, mm.authenticate },
    { "3-4", secure },
    { 5, send "SETUP", "U6" },
    { 6, expect "CALL CONFIRMED", "U9" },
    { "A7", expect "CONNECT", "U8" },
    { "A8", set_up_bearer },
    { "B7", expect "ALERTING", "U7" },
    { "B8", set_up_bearer },
    { "B9", answer },
    { "B10", expect "CONNECT", "U8" },
    { 13, send "CONNECT ACKNOWLEDGE", "U10" },
  },
  [4] = {
    waits_in_u9 = true,
    { 2, expect "PAGING RESPONSE" },
    { { "2a", "2b" }, mm.authenticate },
    { "3-4", secure },
    { 5, send("SETUP", { signal = ABSENT }), "U6" },
    { 6, expect "CALL CONFIRMED", "U9" },
    { 7, set_up_bearer },
    -- Immediate connect need not wait for the radio bearer (TS 24.008 5.2.2.5).
    { "A8", expect("CONNECT", nil, { crossing = true }), "U8" },
    { "B8", expect "ALERTING", "U7" },
    { "B9", answer },
    { "B10", expect "CONNECT", "U8" },
    { 13, send "CONNECT ACKNOWLEDGE", "U10" },
  },
}

local incoming = incoming_tables("10.1.3", TABLES, function(t)
  return t.cell.rr.page(t, 1, t.cell, t.sim:identity())
end)

-- In no release of TS 24.008 table 10.3. TS 51.010-1 has 4, which is now CC-ESTABLISHMENT.
local UNDEFINED_TYPE = 0x20

---A message whose type is not defined for call control, on the incoming call's transaction.
---@param link Link
---@param step Step
function incoming.send_unknown(link, step)
  link:send_raw(step, ("%x3%02x"):format(link.ti, UNDEFINED_TYPE))
end

---The DPCH changes its scrambling code, and the handset is released when it updates its cell. Then
---the code is put back, and the handset must stay silent. The cases number these steps 1 to 5.
---@param link UmtsLink
function incoming.check_idle_after_failure(link)
  link:fail(1)
  -- The clause names no cause. A handset that had something to send may hear of it from RLC first.
  local cause = one_of("radio_link_failure", "rlc_unrecoverable_error")
  -- Nor does it give a time: the tester waits "long enough".
  local timing = { within = link.FAILURE_TIME, precaution = true }
  link:expect(2, "CELL UPDATE", { cause = cause }, timing)
  link:release_on_ccch(3)
  link:restore(4)
  -- The table says "on the DCCH", and the test requirement "any message".
  link:expect_departure(5, seconds(60))
end

return incoming
