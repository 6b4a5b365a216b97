-- Asks the bench's radios for what watch_needs.lua has noted, which is in needs.lua.
local core = require "core"

local function ask()
  local cells, obstacle, covered, count, failures = {}, nil, {}, 0, 0
  for _, need in ipairs(require "needs") do
    local id, action, settings, index = table.unpack(need)
    if covered[id] == nil then
      covered[id], count = true, count + 1
    end
    if action == "clear" then
      cells = {}
    elseif action == "cell" then
      cells[#cells + 1] = settings
    elseif action == "tune" then
      obstacle = core.tune(cells)
    elseif covered[id] and core.cell_check(index, settings) then
      covered[id], failures = false, failures + 1
      core.note(("%s: %s"):format(id, obstacle or core.cell_check(index, settings)))
    end
  end
  return false, ("%d of %d are covered"):format(count - failures, count)
end

return case { title = "The catalogue's needs", applies = ask, function() end }
