std = "lua54"
max_line_length = 100
exclude_files = { "build*/" }

-- What scripts/lib/main.lua gives every script, and what the sandbox takes away
files["scripts"] = {
  read_globals = {
    "case", "seconds", "minutes", "hours", "around",
    "ABSENT", "PRESENT", "ANY", "one_of", "other_than", "matching",
  },
  not_globals = { "io", "os", "debug", "dofile", "loadfile", "load", "print" },
}
files["config/examples"] = files["scripts"]
files["tests/mobile"] = files["scripts"]
files["tests/bench"] = files["scripts"]
files["tests/scripts"] = files["scripts"]
files["tests/daemon"] = files["scripts"]
