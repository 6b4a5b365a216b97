-- Runs cellproof and reads its database, for the tests that are written in Lua.
local program = {}

program.source = (arg[0]:match("^(.*)/tests/") or ".")
local binary = os.getenv("CELLPROOF") or program.source .. "/build/cellproof"

local function quote(word)
  return "'" .. word:gsub("'", "'\\''") .. "'"
end

local function capture(words)
  local quoted = {}
  for i, word in ipairs(words) do
    quoted[i] = quote(word)
  end
  local pipe = assert(io.popen(table.concat(quoted, " ") .. " 2>&1 </dev/null"))
  local output = pipe:read("a")
  return output, select(3, pipe:close())
end

function program.list(...)
  local output, status = capture { binary, "list", ... }
  assert(status == 0, output)
  local cases = {}
  for id, title in output:gmatch("([^\t\n]+)\t([^\n]*)") do
    cases[#cases + 1] = { id = id, title = title }
  end
  return cases
end

-- The reference mobile has these in every run.
program.habits = {}

-- Gives the verdict, variant and step as the program prints them; no verdict if it refuses a fault.
function program.run(id, faults, database, bench)
  local words = { binary, "run", "--air", "bits", "--db", database or ":memory:", id }
  for _, fault in ipairs(faults) do
    table.move({ "--fault", fault }, 1, 2, #words + 1, words)
  end
  for _, habit in ipairs(program.habits) do
    words[#words + 1] = "--habit=" .. habit
  end
  table.move({ "-c", bench }, 1, bench and 2 or 0, #words + 1, words)
  local output, status = capture(words)
  local verdict, detail = ("\n" .. output):match("\n(%u+) +[^\n]*\n *([^\n]*)")
  if status == 2 then
    return { output = output }
  end
  assert(verdict, output)
  local variant, step = detail:match("^(.-),? ?step (.-): ")
  return { verdict = verdict:lower(), variant = variant, step = step, output = output }
end

-- The rows of a table whose first line names its columns.
function program.rows(text, line_end, separator)
  local rows, names = {}, nil
  for line in text:gmatch("(.-)" .. line_end) do
    local row, column = {}, 0
    for value in (line .. separator):gmatch("(.-)" .. separator) do
      column = column + 1
      row[names and names[column] or column] = value
    end
    rows[#rows + 1] = names and row or nil
    names = names or row
  end
  return rows
end

function program.query(database, query)
  local output, status = capture { "sqlite3", "-ascii", "-header", database, query }
  assert(status == 0, output)
  return program.rows(output, "\30", "\31")
end

-- Runs a case, and gives the rows of each query on its database as well.
function program.run_and_query(id, faults, ...)
  local database = os.tmpname()
  local result, tables = program.run(id, faults, database), {}
  for i, query in ipairs(result.verdict and { ... } or {}) do
    tables[i] = program.query(database, query)
  end
  os.remove(database)
  return result, table.unpack(tables)
end

program.binary, program.capture = binary, capture

return program
