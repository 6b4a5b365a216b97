#!/usr/bin/env bash
# One radio, tuned for each case.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=tests/virtual_usrp/lib.sh
. "$SOURCE/tests/virtual_usrp/lib.sh"

test_technology_band_rate_and_gain_follow_the_cases_and_then_the_ordinary_network() {
    write_bench "$(virtual_radio air)" 'cells: [{}]'
    start_mobile air
    write_case umts.lua '' 'technology = "umts",'
    write_case wide.lua '' 'cells = { A = { allocation = { 10, 20, 114 }, level = -40 } },'
    start_serving
    await 60 grep -q 'registered on cell A' out
    "$CELLPROOF" ctl run --socket control umts.lua wide.lua >verdicts 2>&1 || true
    await 30 has_events tuning 4
    expect_equal "$(grep -oP 'sends on \K[0-9]+|at \K[0-9.]+(?= MS)|gains of \K.*' <(
        sql "SELECT text FROM events WHERE kind = 'tuning'") | xargs)" \
        '939 2.1667 71 and 20 dB 2139 7.6800 77 and 49 dB 947 28.1667 81 and 20 dB 939 2.1667 71 and 20 dB'
    expect_sql "SELECT count(*) FROM results WHERE verdict = 'pass'
        OR verdict = 'inconc' AND (reason GLOB '*raise latency*' OR reason GLOB '*not fetched*')" 2
}

# Each case runs on the simulated radio, and what it asks of a radio is asked again of a B200.
test_one_b200_covers_all_but_the_four_multiband_cases() {
    local id
    while IFS=$'\t' read -r id _; do
        sed "s|\"CASE\"|\"$SOURCE/scripts/cases/$id.lua\"|" "$SOURCE/tests/daemon/watch_needs.lua" \
            >"${id//\//_}.lua"
    done < <("$CELLPROOF" list all)
    expect_exit 0 run --air bits -j 2 --db needs.db ./*.lua
    expect_output '208 pass'
    {
        echo 'return {'
        DB=needs.db sql "SELECT printf('{ %Q, %s },', case_id, text) FROM events WHERE kind = 'need'"
        echo '}'
    } >needs.lua
    cp "$SOURCE/tests/daemon/ask_needs.lua" .
    write_example_bench lock=0
    "$CELLPROOF" run -c bench.yaml ./ask_needs.lua >out 2>&1 || true
    expect_output '204 of 208 are covered'
    expect_equal "$(grep -oP '\S+(?=: the case has cells in .* at once, which takes a radio for each)' out |
        xargs)" "$(echo 51.010-1/26.7.4.5.5.{1,2,3,4})"
}

run_tests "$@"
