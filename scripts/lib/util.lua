-- Tables, steps and random values.
local util = {}

---A new table with the entries of each argument; later ones win, and nil counts as empty.
---@param ... table?
---@return table
function util.merge(...)
  local merged = {}
  for i = 1, select("#", ...) do
    for key, value in pairs(select(i, ...) or {}) do
      merged[key] = value
    end
  end
  return merged
end

---Lua's own order differs from run to run, and traces must not.
---@param map table<string, any>
---@return string[]
function util.sorted_keys(map)
  local keys = {}
  for key in pairs(map) do
    keys[#keys + 1] = key
  end
  table.sort(keys, function(a, b)
    return tostring(a) < tostring(b)
  end)
  return keys
end

---@generic T
---@param list T[]
---@param value T
---@return integer?
function util.index_of(list, value)
  for i, entry in ipairs(list) do
    if entry == value then
      return i
    end
  end
end

---Makes an unknown key an error, where nil would quietly leave a check out.
---@generic T: table
---@param object T
---@param what string
---@param methods table?
---@return T
function util.strict(object, what, methods)
  return setmetatable(object, {
    __index = function(_, key)
      local method = methods and methods[key]
      if method == nil then
        error(("%s has no '%s'"):format(what, tostring(key)), 0)
      end
      return method
    end,
  })
end

---Checks a table of options for misspellings.
---@param options table?
---@param known string[]
---@return table
function util.options(options, known)
  for _, key in ipairs(util.sorted_keys(options or {})) do
    if not util.index_of(known, key) then
      error(("there is no option '%s'; there are %s"):format(key, table.concat(known, ", ")), 0)
    end
  end
  return options or {}
end

---A value for a `<close>` variable, that runs `action` as its block is left.
---@param action function
---@return table
function util.on_close(action)
  return setmetatable({}, { __close = action })
end

---The labels of `count` consecutive steps.
---@param steps Steps
---@param count integer
---@return Step ...
function util.steps(steps, count)
  local labels = steps
  if type(steps) ~= "table" then
    labels = {}
    local prefix, first, last = tostring(steps):match("^(.-)(%d+)%-.-(%d+)$")
    for i = 1, prefix and last - first + 1 or count do
      labels[i] = prefix and ("%s%d"):format(prefix, first + i - 1) or steps
    end
  end
  if #labels ~= count then
    error(("this takes %d steps, but %d are named"):format(count, #labels), 0)
  end
  return table.unpack(labels)
end

---@generic T
---@param list T[]
---@return T
function util.choose(list)
  return list[math.random(#list)]
end

---@param count integer
---@return string hexadecimal
function util.random_octets(count)
  local octets = {}
  for i = 1, count do
    octets[i] = ("%02x"):format(math.random(0, 255))
  end
  return table.concat(octets)
end

return util
