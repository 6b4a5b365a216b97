#!/usr/bin/env bash
# The reference mobile as awkward as a module, and the tester with it.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=tests/daemon/lib.sh
. "$(dirname "$0")/../daemon/lib.sh"

HABITS=(--habit held-results --habit sim-busy --habit strict-crsm --habit boot-noise
    --habit starts-off --habit no-echo --habit terse-errors)
# Calls both ways, tones, manual selection, the card's files, the supply and the card tray
CASES=(26.9.2 26.9.4 26.8.1.4.1.1 26.7.4.5.4.2 26.9.6a.1.2 26.7.4.1.3.1 26.7.4.2.1)

# gives STATUS HANDSET ARGUMENT...
gives() {
    echo "handset: {$2}" >bench.yaml
    expect_exit "$1" run --air bits -c bench.yaml "${@:3}"
}

test_the_port_shows_each_habit() {
    gives 0 '' "${HABITS[@]}" "$SOURCE/tests/mobile/at_habits.lua"
}

test_cases_pass_with_them_and_with_a_pin() {
    gives 0 'pin: 2468' "${HABITS[@]}" "${CASES[@]}"
    expect_sql 'SELECT DISTINCT verdict, model FROM results' 'pass|cellproof reference mobile'
}

test_a_sim_gives_its_sizes_too() {
    echo 'subscribers: [{algorithm: xor-2g, card: sim}]' >bench.yaml
    expect_exit 0 run --air bits -c bench.yaml --habit strict-crsm 26.7.4.5.4.2
    expect_output '1 pass'
}

test_a_fault_is_still_found() {
    gives 1 '' "${HABITS[@]}" --fault no-alerting 26.8.1.2.4.13
    gives 1 '' "${HABITS[@]}" --fault 'drop:SETUP' 26.9.2
}

test_a_look_by_clcc_needs_a_result_that_is_not_held() {
    local plain='commands: {ringback: "AT+CLCC => ,0,3,"}'
    gives 0 "$plain" 26.8.1.2.4.13
    gives 3 "$plain" --habit held-results 26.8.1.2.4.13
    expect_output 'set handset.commands.ringback'
}

test_a_held_result_does_not_shift_a_wait() {
    write_case case.lua 'local began = t:now()
        t.handset:dial(1)
        t:wait(2, 1)
        t:check(2, "on time", true, t:now() - began < 1.2)
        t.accesses = {}'
    gives 0 '' --habit held-results case.lua
}

test_the_power_may_go_by_cpowd_and_come_by_a_restart() {
    gives 0 'commands: {switch_off: AT+CPOWD=1, switch_on: "AT%POWER=1 && AT+CFUN=1,1"}' \
        "${HABITS[@]}" 26.7.2.1 26.7.4.5.4.2
}

test_a_clock_in_utc_is_a_setting_that_the_reason_names() {
    gives 0 'clock: utc' 26.7.6.1
    gives 1 '' --fault shows-universal-time 26.7.6.1.1
    expect_output 'set handset.clock: utc'
    gives 1 'clock: utc' --fault shows-universal-time 26.7.6.1.1
    expect_output 'set handset.clock: local'
}

test_the_users_of_a_served_network_cope() {
    write_crowd 4 50 10 100 >bench.yaml
    background "$CELLPROOF" serve -c bench.yaml "${HABITS[@]}" >out 2>&1
    await 120 has_logged 'CONNECT ACKNOWLEDGE' 6
    await 120 has_logged 'IMSI DETACH INDICATION' 2
}

run_tests "$@"
