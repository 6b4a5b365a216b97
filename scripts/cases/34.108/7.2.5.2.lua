local boot = require "boot"
local contexts = require "ims.contexts"
local gmm = require "gmm"
local ims = require "ims"
local mm = require "mm"
local registration = require "gmm.registration"

-- TS 24.008 4.7.3.2.4: the handset deletes its P-TMSI and its TMSI, and is in
-- GMM-DEREGISTERED.LIMITED-SERVICE.
local AREA_NOT_ALLOWED = 12
-- None of those in TS 22.101 10.1.1, nor the test USIM's 122 and 123
local EMERGENCY_NUMBERS = "1001,1002,1003,1004,1005,1006,1007,1008,1009,1010"

local function attach_by_hand(t)
  local link = registration.access(t, 1, ANY)
  link:expect(1, "LOCATION UPDATING REQUEST")
  mm.authenticate(link, 1)
  link:cipher(1)
  mm.accept_with_tmsi(link, 1)
  link:release(1)
  t:serve_until_idle(1, 0)
  t.handset:attach(1)
end

return case {
  id = "34.108/7.2.5.2",
  title = "Generic IMS Emergency call set up procedure for mobile originating packet switched "
    .. "sessions – Limited Service",
  technology = "umts",
  requires = { "pc_PS", "pc_IMS_Emergency", "pc_HSPA", "pc_IPv4", "pc_IPv6" },
  cells = { A = { packet = true, network_mode = 1, att = true, ims_emergency = true } },
  mobile = "unprepared",
  purposes = {
    { "It attaches for an emergency", fault = "set:ATTACH REQUEST.attach_type=1", step = 5 },
    {
      "It asks for an emergency context",
      fault = "set:ACTIVATE PDP CONTEXT REQUEST.request_type=1",
      step = 12,
    },
    { "It calls anonymously", fault = "set:INVITE.from_name=Alice", step = "16.1" },
    { "Its speech goes on the bearer for it", fault = "sends-no-rtp", step = "end" },
  },

  preamble = function(t)
    t.handset:activate(1)
    if not t.pics.pc_AutomaticAttachSwitchON then
      attach_by_hand(t)
    end
    local link = registration.access(t, 2, ANY)
    link:expect(3, "ATTACH REQUEST")
    link:send(4, "ATTACH REJECT", { cause = AREA_NOT_ALLOWED })
    t.sim:forget()
    link:release(5)
    -- It first looks for a cell that would serve it, as it did when it was switched on.
    t:await_idle(6, boot.time() + t.pixit.settle_time)
  end,

  function(t)
    t.handset:dial_ims_emergency(1)
    local link = t.cell.rr.access(t, "2-4", t.cell, "emergency_call")
    link:expect(5, "ATTACH REQUEST", {
      attach_type = gmm.EMERGENCY_ATTACH,
      follow_on_request = 1,
      identity = t.sim.imsi,
    })
    gmm.authenticate(link, "6-7")
    gmm.secure(link, "8-9")
    gmm.accept(link, "10-11", {
      follow_on_proceed = 1,
      emergency_numbers = EMERGENCY_NUMBERS,
      features_emergency_bearers = 1,
    })
    local signalling = contexts.expect_request(link, 12)
    signalling:assign("13-14", "assign_hspa_signalling")

    -- Step 15: step 16 (TS 34.229-1 C.22) runs beside steps 17 to 23. The handset has no address
    -- before step 17, and the tester answers the call once it has its bearer.
    local sip = ims.on_air(link)
    contexts.accept(signalling, 17)
    local call = ims.ring(sip, "16.1-3")
    local speech = contexts.invite_for_speech(signalling, "18-19", call)
    -- Step 20: T3385 has been stopped by the request.
    speech:assign("21-22", "assign_hspa_voice")
    speech:accept(23)
    call:answer("16.4-5")

    ims.expect_speech(call, "end", speech.context)
    call:release("end")
  end,
}
