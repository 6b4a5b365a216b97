-- The reference mobile's hold and multiparty services, beyond what the cases ask of them.
local audio = require "audio"
local outgoing = require "cc.outgoing"

local SPLIT, RETRIEVE, HOLD, BUILD = 121, 122, 123, 124
local WAITING = { ti = 0, ti_flag = 0 }

---Of a call that the mobile made, in a message from the mobile and in one to it.
local function up(ti, fields)
  fields = fields or {}
  fields.ti, fields.ti_flag = ti, 0
  return fields
end

local function down(ti, fields)
  fields = up(ti, fields)
  fields.ti_flag = 1
  return fields
end

local function command(link, text, wanted)
  link:await_delivery(1)
  local lines = link.t.handset.driver:execute("AT" .. text, "test")
  local answer = lines and table.concat(lines, " ") or "ERROR"
  link.t:check(1, text, wanted or "", answer)
end

---The auxiliary states of calls 0, 1 and so on, as the element's octet.
local function check_states(link, ...)
  for index, octet in ipairs { ... } do
    link:send(2, "STATUS ENQUIRY", down(index - 1))
    link:expect(3, "STATUS", up(index - 1, { call_state = 10, auxiliary_states = octet }))
  end
end

local function set_up(link, ti)
  link:expect(4, "CM SERVICE REQUEST")
  link:send(5, "CM SERVICE ACCEPT")
  link:expect(6, "SETUP", { ti = ti, called_number = tostring(ti + 1) })
  link:send(7, "CONNECT")
  link:expect(8, "CONNECT ACKNOWLEDGE")
end

local function held(link, ti)
  link:expect(9, "HOLD", up(ti))
  link:send(10, "HOLD ACKNOWLEDGE", down(ti))
end

local function invoked(link, operation, ti)
  local fields = { facility_component = "invoke", facility_operation = operation }
  return link:expect(11, "FACILITY", up(ti or 0, fields))
end

local function answer(link, invoke, fields)
  fields = fields or { facility_component = "return_result" }
  fields.facility_invoke_id = invoke.facility_invoke_id
  link:send(12, "FACILITY", down(invoke.ti, fields))
end

local function cleared(link, ti)
  link:expect(13, "DISCONNECT", up(ti))
  link:send(14, "RELEASE", down(ti))
  link:expect(15, "RELEASE COMPLETE", up(ti))
end

local one_call = outgoing(1, "U10")

local function two_calls(t)
  local link = one_call(t)
  command(link, "D2;")
  held(link, 0)
  set_up(link, 1)
  return link
end

local function conference(t)
  local link = two_calls(t)
  command(link, "+CHLD=3")
  answer(link, invoked(link, BUILD, 1))
  return link
end

local function offer(link)
  link:send(16, "SETUP", WAITING)
  link:expect(17, "CALL CONFIRMED", { cause = 17 })
  link:expect(18, "ALERTING")
end

local function hold_and_retrieve(t, link)
  command(link, "+CHLD=2")
  link:expect(9, "HOLD")
  check_states(link, "84")
  link:send(10, "HOLD REJECT", { cause = 29 })
  check_states(link, ABSENT)
  command(link, "+CHLD=2")
  held(link, 0)
  command(link, "+CLCC", ('+CLCC: 1,0,1,0,0,"%s",129'):format(t.handset.dialled))
  audio.expect_no_uplink(link, 19)
  command(link, "+VTS=1", "ERROR")
  command(link, "+CHLD=2")
  link:expect(20, "RETRIEVE")
  check_states(link, "8c")
  link:send(21, "RETRIEVE REJECT", { cause = 34 })
  check_states(link, "88")
  command(link, "+CHLD=2")
  link:expect(20, "RETRIEVE")
  link:send(21, "RETRIEVE ACKNOWLEDGE")
  audio.expect_through_connection(link, 22)
  link:send(23, "HOLD ACKNOWLEDGE")
  link:expect(24, "STATUS", { cause = 98, call_state = 10 })
end

local function failures(_, link)
  for _, refusal in ipairs {
    { facility_component = "return_error", facility_error = 127 },
    { facility_component = "reject", facility_problem_type = 1, facility_problem = 3 },
  } do
    command(link, "+CHLD=3")
    local invoke = invoked(link, BUILD, 1)
    check_states(link, "89", "81")
    command(link, "+CHLD=2", "ERROR")
    answer(link, invoke, refusal)
    check_states(link, "88", ABSENT)
  end
  command(link, "+CHLD=3")
  local invoke = link:expect(11, "FACILITY", { facility = "a10602010302017c" })
  link:expect_silence(25, 5)
  check_states(link, "89", "81")
  link:expect_silence(26, 25)
  check_states(link, "88", ABSENT)
  answer(link, invoke)
  link:expect(27, "FACILITY", { facility = "a406020103820100" })
  link:send(28, "FACILITY", { facility = "a106020109020163" })
  link:expect(29, "FACILITY", { facility = "a406020109810101" })
  link:send(30, "FACILITY", { facility = "a1090201" })
  link:expect(31, "FACILITY", { facility = "a4050500800102" })
end

local function third_party(t, link)
  command(link, "D3;")
  local invoke = invoked(link, HOLD)
  check_states(link, "86", "86")
  answer(link, invoke)
  set_up(link, 2)
  command(link, "D4;") -- which ends in NO CARRIER, with nothing on the air
  command(link, "+CHLD=2")
  link:expect(9, "HOLD", up(2))
  invoke = invoked(link, RETRIEVE)
  check_states(link, "8e", "8e", "84")
  link:send(10, "HOLD ACKNOWLEDGE", down(2))
  answer(link, invoke)
  command(link, "+CHLD=21", "ERROR")
  command(link, "+CHLD=3")
  answer(link, invoked(link, BUILD))
  command(link, "+CHLD=22")
  invoke = invoked(link, SPLIT, 1)
  check_states(link, "82", "83", "82")
  -- With lengths in the indefinite form
  link:send(
    12,
    "FACILITY",
    down(1, { facility = ("a2800201%02x0000"):format(invoke.facility_invoke_id) })
  )
  check_states(link, "8a", ABSENT, "8a")
  local list = '+CLCC: 1,0,1,0,1,"%s",129 +CLCC: 2,0,0,0,0,"2",129 +CLCC: 3,0,1,0,1,"3",129'
  command(link, "+CLCC", list:format(t.handset.dialled))
  command(link, "+CHLD=13")
  cleared(link, 2)
  check_states(link, "88", ABSENT)
  command(link, "+CHLD=1")
  cleared(link, 1)
  link:expect(20, "RETRIEVE", up(0))
end

local function waiting_call(_, link)
  offer(link)
  command(link, "+CHLD=0")
  link:expect(13, "DISCONNECT", { cause = 17 })
  link:send(14, "RELEASE COMPLETE")
  offer(link)
  command(link, "+CHLD=2")
  answer(link, invoked(link, HOLD))
  link:expect(32, "CONNECT")
  link:send(33, "CONNECT ACKNOWLEDGE")
  check_states(link, "8a", "8a")
  command(link, "+CHLD=0")
  link:expect(13, "DISCONNECT", up(0))
  link:expect(13, "DISCONNECT", up(1))
end

local function refused_hold(_, link)
  for _, wrong in ipairs { "3", "0", "12", "21", "4", "10", "19", "31", "x" } do
    command(link, "+CHLD=" .. wrong, "ERROR")
  end
  command(link, "D2;")
  link:expect(9, "HOLD")
  link:send(10, "HOLD REJECT", { cause = 29 })
  link:expect_silence(34, 5)
  command(link, "+CHLD=12", "ERROR")
end

return case {
  title = "Hold and multiparty",
  contents = "26.8",
  variants = {
    { name = "hold and retrieve", preamble = one_call, hold_and_retrieve },
    { name = "no second call without a hold", preamble = one_call, refused_hold },
    { name = "operations that fail", preamble = two_calls, failures },
    { name = "a third party", preamble = conference, third_party },
    { name = "a waiting call", preamble = conference, waiting_call },
  },
}
