#!/usr/bin/env bash
# The reference mobile's habits, in the service.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=tests/daemon/lib.sh
. "$SOURCE/tests/daemon/lib.sh"

test_the_ordinary_network_serves_a_mobile_with_every_habit() {
    for cells in cells umts_cells; do
        rm -f cellproof.db*
        printf 'radios: [{air: bits, speed: 50}]\n%s: [{}]\n' $cells >bench.yaml
        start_daemon --habit all
        await 60 has_logged 'CM SERVICE REQUEST' 2
        await 60 status_is usage.channels 0
        expect_equal "$(status_of 'handsets[0].state' counts.errors)" 'idle|0'
        stop_daemon
    done
}

test_a_run_through_the_socket_has_its_habits() {
    start_daemon
    ctl 0 run --air bits --habit slow-boot=30 --habit chatty 26.7.2.1
    expect_sql 'SELECT faults FROM results' $'habit:slow-boot=30\nhabit:chatty'
    expect_sql "SELECT count(*) FROM messages WHERE name = 'CM SERVICE REQUEST' AND step = 'setup'" 2
    stop_daemon
}

run_tests "$@"
