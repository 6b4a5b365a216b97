-- Who takes which of the daemon's events.
local events = {}

---@type table<integer, fun(event: Event)> for the common channels of each cell
events.cells = {}
---@type table<integer, fun(event: Event)>
events.channels = {}
---@type table<string, fun(text: string)> "handset", "operator" and "radio"
events.ports = {}
---@type table<string, fun(event: table)> "ip" and "ims", whose events have forms of their own
events.services = {}

---@type integer of the latest message in the database
events.last_seq = 0
---@type integer how many messages have come, but for those that come all the time
events.heard = 0

---@param event Event
function events.dispatch(event)
  events.last_seq = (event.inner or event).seq or events.last_seq
  if event.type == "received" and event.name ~= "MEASUREMENT REPORT" then
    events.heard = events.heard + 1
  end
  local port = events.ports[event.type]
  local handler = event.channel == 0 and events.cells[event.cell] or events.channels[event.channel]
  if events.services[event.type] then
    events.services[event.type](event)
  elseif port then
    port(event.text)
  elseif handler then
    handler(event)
  end
end

return events
