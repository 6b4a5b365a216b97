-- The notation of `handset.commands`, as docs/handsets.md explains it.
local notation = {}

---Arguments become part of a command line, so they may hold nothing that could end or extend it.
---@param template string
---@param arguments table?
---@return string
function notation.fill_in(template, arguments)
  return (
    template:gsub("{([%w_]+)}", function(name)
      local value = tostring(arguments and arguments[name] or "")
      if not value:find("^[%w*#+,.:/-]*$") then
        error(("%q cannot be sent to a handset as its %s"):format(value, name), 0)
      end
      return value
    end)
  )
end

---@param text string
---@param separator string
---@return string[] parts without the spaces around them
function notation.split(text, separator)
  local parts = {}
  for part in (text .. separator):gmatch("(.-)" .. separator:gsub("%p", "%%%0")) do
    parts[#parts + 1] = part:match("^%s*(.-)%s*$")
  end
  return parts
end

---@param text string as "A && B"
---@return string[]
function notation.commands(text)
  local commands = {}
  for _, command in ipairs(notation.split(text, "&&")) do
    if command ~= "" and command ~= "none" then
      commands[#commands + 1] = command
    end
  end
  return commands
end

---@param driver Driver
---@param action string
---@param text string as "A && B"
---@param progress Progress? of the last command
---@return string[]? lines of the last command's answer
---@return string? problem
function notation.execute(driver, action, text, progress)
  local commands, lines = notation.commands(text), {}
  for index, command in ipairs(commands) do
    local problem
    lines, problem = driver:execute(command, action, index == #commands and progress or nil)
    if problem then
      return nil, problem
    end
  end
  return lines
end

return notation
