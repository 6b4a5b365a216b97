#!/usr/bin/env bash
# The PS domain of the ordinary network.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=tests/daemon/lib.sh
. "$SOURCE/tests/daemon/lib.sh"

# write_bench KEYS OF THE CELL
write_bench() {
    printf 'radios: [{speed: 10, air: bits}]\nhandset: {device: modem}\numts_cells: [{%s}]\n' "$1" >bench.yaml
}

# start_session [KEYS OF THE CELL]: with the reference mobile's AT port on descriptor 3.
start_session() {
    write_bench "${1:-}"
    start_daemon
    exec 3<>modem
    await 60 status_is 'handsets[0].attached' 1
    await 60 status_is 'handsets[0].state' idle
    await_quiet
    accepts 'AT+CGACT=1,1'
    answers 'AT+CGACT?' '+CGACT: 1,1'
}

# It tries again, since a packet that meets the release of an idle connection is lost.
pings() {
    answers 'AT%PING="10.77.0.1"' reply
}

# A call that meets such a release is lost too.
dials_until_it_hears_the_tone() {
    ask 'AT+CLCC'
    [[ $ANSWER == *+CLCC:* ]] || ask 'ATD101;'
    ask 'AT%AUDIO?'
    [[ $ANSWER == *tone,1000* ]]
}

ends_without_errors() {
    await_quiet
    expect_equal "$(status_of counts.errors)" 0
    stop_daemon
}

test_a_session_outlives_its_connection_until_it_is_deactivated() {
    start_session
    pings
    await_quiet
    pings
    await 30 has_logged 'RADIO BEARER SETUP COMPLETE' 2
    answers 'AT+CGACT=0,1' OK
    await 60 status_is 'handsets[0].ipv4' ''
    await_quiet
    accepts 'AT+CFUN=0'
    await 60 status_is 'handsets[0].state' detached
    expect_equal "$(status_of 'handsets[0].attached')" ''
    ends_without_errors
}

test_in_mode_2_a_call_and_a_session_share_a_connection() {
    start_session 'network_mode: 2'
    await 60 dials_until_it_hears_the_tone
    pings
    answers 'AT%AUDIO?' 'tone,1000'
    accepts 'AT+CHUP'
    await 60 status_is 'handsets[0].state' idle
    pings
    ctl 0 page 1001
    pings
    ends_without_errors
}

test_a_network_that_has_forgotten_the_handset_has_it_attach_again() {
    start_session
    await_quiet
    write_bench 'rac: 6'
    ctl 0 reload
    await 60 has_logged 'ATTACH COMPLETE' 2
    ends_without_errors
}

run_tests "$@"
