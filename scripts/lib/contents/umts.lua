-- For TS 34.108 7.2 and TS 34.123-1 10.1.3. RRC's own are in umts/.
local call_control = require "contents.call_control"
local common = require "contents.common"
local service = require "cc.service"
local util = require "util"

return {
  sent = { ["SETUP"] = call_control.sent["SETUP"] },
  expected = {
    ["CM SERVICE REQUEST"] = common.card,
    ["PAGING RESPONSE"] = common.card,
    -- The radio channel requirement means nothing to a UMTS network (TS 24.008 10.5.4.5).
    ["SETUP"] = function(link)
      return util.merge(service.setup(link), { bearer_radio_channel = ANY })
    end,
    ["STATUS"] = call_control.expected["STATUS"],
  },
}
