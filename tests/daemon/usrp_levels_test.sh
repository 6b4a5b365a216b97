#!/usr/bin/env bash
# The downlink's level on the virtual USRP, by the handset's RXLEV.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=tests/virtual_usrp/lib.sh
. "$SOURCE/tests/virtual_usrp/lib.sh"

# on_a_path LOSS [KEYS]: two cases, of which the second depends on levels.
on_a_path() {
    write_bench "$(virtual_radio air "tx_loss=$1" "${2:-}")" 'cells: [{}, {arfcn: 22}]'
    [ -e modem ] || start_mobile air
    write_case plain.lua 'link = rr.page(t, 1, t.A, t.sim.tmsi); link:expect(2, "PAGING RESPONSE")
        t:wait(3, 2); link:release(4)'
    write_case levels.lua '' 'cells = { A = { level = -60 } },'
}

expect_verdicts() {
    expect_sql 'SELECT verdict FROM results' "$(printf '%s\n' "$@")"
}

on_a_bench() {
    case $1 in
    weak)
        on_a_path 74
        run_undisturbed 3 plain.lua levels.lua
        expect_verdicts pass inconc
        expect_sql "SELECT count(*) FROM events WHERE case_id = 'plain.lua' AND kind = 'level'" 1
        expect_output "the case depends on levels, and by the handset's RXLEV, cell A is 31 dB weaker"
        expect_output 'set radios[0].downlink_loss: 74 (or, if you have set downlink_full_scale, make that -69)'
        ;;
    strong)
        on_a_path 13
        run_undisturbed 3 levels.lua
        expect_output 'cell A is 30 dB stronger than its level; set radios[0].downlink_loss: 13'
        ;;
    midway)
        on_a_path 13
        write_case midway.lua 't.A:set { level = -120 }; t:wait(1, 2); t:check(2, "this", 1, 2)'
        run_undisturbed 3 midway.lua
        expect_output 'the case depends on levels'
        ;;
    corrected)
        on_a_path 58 'downlink_loss: 58'
        write_case band.lua '' 'cells = { A = { band = "dcs1800", level = -70 } },'
        run_undisturbed 0 levels.lua band.lua
        expect_sql "SELECT count(*) FROM events WHERE kind = 'level'" 0
        ;;
    metered)
        on_a_path 13 'downlink_full_scale: -39'
        run_undisturbed 0 levels.lua
        expect_output 'with gains of 40 and 20 dB'
        expect_sql "SELECT count(*) FROM events WHERE kind = 'level'" 0
        ;;
    esac
}

test_a_level_that_is_far_off_is_reported_and_leaves_a_case_that_depends_on_it_inconclusive() {
    side_by_side on_a_bench weak strong midway corrected metered
}

run_tests "$@"
