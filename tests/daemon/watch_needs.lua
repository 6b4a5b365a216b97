-- Runs the case at CASE, and notes all that it asks of a radio as calls for ask_needs.lua.
local bench, core = require "bench", require "core"

local function quoted(value)
  if type(value) ~= "table" then
    return ("%q"):format(value)
  end
  local parts = {}
  for key, part in pairs(value) do
    parts[#parts + 1] = ("[%q]=%s"):format(key, quoted(part))
  end
  return "{" .. table.concat(parts, ",") .. "}"
end

function core.tune(cells)
  core.note('"clear"', "need", true)
  for _, cell in ipairs(cells) do
    core.note('"cell",' .. quoted(cell), "need", true)
  end
  core.note('"tune"', "need", true)
end

function bench.require_carrier(cell, carrier)
  carrier.band, carrier.level = cell.band, cell.level
  core.note(('"check",%s,%d'):format(quoted(carrier), cell.index), "need", true)
end

return core.load "CASE"()
