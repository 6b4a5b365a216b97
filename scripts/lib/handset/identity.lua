-- The handset's model and firmware, for the results.
local core = require "core"
local grammar = require "handset.at.grammar"
local notation = require "handset.notation"
local util = require "util"

local identity = {}

---Without a name such as "+CGMM:" before it; nil if it has the name of something else.
local function value_in(line, command)
  local name = grammar.name_of(line)
  if not name then
    return line
  elseif name:find("^%+C?GM[IMR]$") or command:upper():find(name, 1, true) then
    return (line:sub(#name + 1):gsub("^: *", ""))
  end
end

---It asks twice, since a line that a modem prints of its own accord may look like any other.
---@return string[] values
---@return string? problem
local function read(driver, command, action)
  local first, problem = driver:execute(command, action)
  local second, values = first and driver:execute(command, action) or {}, {}
  for _, line in ipairs(first or {}) do
    values[#values + 1] = util.index_of(second, line) and value_in(line, command) or nil
  end
  return values, problem
end

---Records them as configured, or as the handset gives them. It need not.
---@param handset Handset
function identity.record(handset)
  local silent = false
  local function find(key)
    local action, configured = "read_" .. key, core.config.handset[key] or ""
    if configured ~= "" or handset:is_operators(action) then
      return configured
    end
    local found = {}
    for _, command in ipairs(notation.commands(handset.commands[action])) do
      if not silent then
        local values, problem = read(handset.driver, command, action)
        table.move(values, 1, #values, #found + 1, found)
        silent = problem ~= nil and not problem:find("^the handset answered")
      end
    end
    return table.concat(found, " ")
  end
  core.handset_is(find("model"), find("firmware"))
end

return identity
