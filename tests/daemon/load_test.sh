#!/usr/bin/env bash
# Many handsets at once: the short form of tests/bench/load.sh.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=tests/daemon/lib.sh
. "$SOURCE/tests/daemon/lib.sh"

test_32_handsets_register_and_call_and_leave_nothing_behind() {
    write_crowd 32 100 800 500 >bench.yaml
    start_daemon
    await 600 status_reaches air_s 500
    await 600 is_at_rest
    local updates detaches calls errors bytes
    IFS='|' read -r updates detaches calls errors bytes < <(status_of counts.updates \
        counts.detaches counts.calls counts.errors usage.script_bytes)
    stop_daemon
    expect_equal "$errors" 0
    ((updates >= 48 && detaches >= 8 && calls >= 4 && bytes < 2000000)) ||
        fail "$updates updates, $detaches detaches, $calls calls, $bytes bytes"
    expect_sql "SELECT count(DISTINCT substr(text, 1, 15)) FROM events WHERE text LIKE '% registered on %'" 32
    # They all start at once, so that bursts collide and the cell runs out of channels.
    await 30 has_logged 'IMMEDIATE ASSIGNMENT REJECT' 1
    expect_sql "SELECT count(*) > 0 FROM messages WHERE fields ->> 'updating_type' = 1" 1
}

test_one_idle_cell_takes_under_30_megabytes() {
    ! ldd "$CELLPROOF" | grep -q libasan || skip 'the sanitizer has memory of its own'
    echo 'radios: [{speed: 20}]' >bench.yaml
    start_daemon
    await 120 status_is 'handsets[0].state' idle
    (($(memory_of VmHWM) < 30000)) || fail "$(memory_of VmHWM) kB"
}

run_tests "$@"
