-- Each test purpose that a case lists must fail, under its fault, where the case says.
local definitions = require "definitions"
local program = require "program"

local purposes = {}

local function run(id, purpose)
  local bench = purpose.pics and os.tmpname()
  if bench then
    local file = assert(io.open(bench, "w"))
    file:write("handset:\n  pics:\n")
    for item, value in pairs(purpose.pics) do
      file:write(("    %s: %s\n"):format(item, value))
    end
    file:close()
  end
  local result = program.run(id, definitions.faults_of(purpose), nil, bench)
  if bench then
    os.remove(bench)
  end
  return result
end

function purposes.sweep(id, tally)
  for number, purpose in ipairs(definitions.load(id).purposes or {}) do
    local result = run(id, purpose)
    tally.purposes = tally.purposes + 1
    if
      result.verdict ~= (purpose.step == "end" and "inconc" or "fail")
      or result.step ~= tostring(purpose.step)
      or purpose.variant and result.variant ~= purpose.variant
    then
      local problem = "purpose %d should fail at step %s: %s"
      table.insert(tally.problems, problem:format(number, purpose.step, result.output))
    end
  end
end

return purposes
