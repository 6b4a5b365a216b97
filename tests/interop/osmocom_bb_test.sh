#!/usr/bin/env bash
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

# shellcheck source=tests/interop/osmocom_bb_lib.sh
. "$(dirname "$0")/osmocom_bb_lib.sh"

test_it_registers_ciphered_and_passes_authentication() {
    start_osmocom_bb
    expect_exit 0 run -c bench.yaml 26.7.2.1
    expect_sql 'SELECT verdict, mobile FROM results' 'pass|osmocom-bb'
    expect_sql "SELECT name FROM messages WHERE step = 'setup' AND name LIKE '%COMPLETE'" \
        $'CIPHERING MODE COMPLETE\nTMSI REALLOCATION COMPLETE'
}

test_it_makes_a_call_and_loops_our_tone_back_at_both_rates() {
    start_osmocom_bb
    expect_exit 0 run -c bench.yaml 26.9.2
}

is_in_normal_service() {
    : >vty.log
    vty 'show ms'
    grep -q 'MM idle, normal service' vty.log
}

test_the_ordinary_network_calls_it_back() {
    start_osmocom_bb
    background "$CELLPROOF" serve -c bench.yaml >out 2>&1
    await 120 grep -q '001010123456063 registered on cell A' out
    # It would lose a call that was dialled while it still releases the channel.
    await 60 has_events reception 1
    await 60 is_in_normal_service
    vty enable 'call 1 102'
    await 60 has_logged ALERTING 1
    vty enable 'call 1 answer'
    await 60 grep -q '001010123456063 is in a call' out
    vty enable 'call 1 hangup'
    await 60 grep -q 'the call of 001010123456063 has ended' out
}

test_a_second_daemon_on_the_same_radio_is_told_so() {
    echo 'radios: [{type: trx, port: 16700}]' >bench.yaml
    background "$CELLPROOF" serve -c bench.yaml >first 2>&1
    await 20 grep -q 'cell A is on' first
    expect_exit 2 serve -c bench.yaml --db second.db
    expect_output 'is another cellproof or a transceiver running?'
}

run_tests "$@"
