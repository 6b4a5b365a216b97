#!/usr/bin/env bash
# The call control cases fail a handset on what their clauses ask for, and on nothing else.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

# gives VERDICT STEP CLAUSE [OPTION...]
gives() {
    rm -f cellproof.db*
    "$CELLPROOF" run --air bits --seed 1 "${@:3}" >out 2>&1 </dev/null || true
    [ "$(sql "SELECT verdict || ' ' || coalesce(step, '-') FROM results")" = "$1 $2" ] ||
        fail "${*:3} should give $1 at step $2: $(cat out)"
}

test_a_window_that_the_clause_does_not_give_is_a_precaution() {
    gives fail 2 26.8.1.2.9.1 --fault timer:T308=1.2
    gives inconc 2 26.8.1.2.9.2 --fault timer:T308=1.15
    gives inconc 7 26.8.1.2.9.2 --fault timer:T3240=1.6
    expect_output 'the clause itself does not check this'
    gives fail 7 26.8.1.2.9.2 --fault timer:T3240=100
    gives fail 2 26.8.1.2.9.2 --fault timer:T308=0.4
}

test_a_state_check_after_a_generic_procedure_is_a_precaution() {
    gives inconc end 7.2.3.3.1.2 --fault ignores-hold-acknowledge
}

test_only_the_clause_about_it_fails_a_handset_that_sends_in_u26() {
    gives fail 16 26.8.1.4.5.1 --fault sends-while-modifying
    gives inconc 15 26.8.1.4.5.3 --fault sends-while-modifying
}

test_a_reestablishment_is_found_whatever_the_cause_of_its_access() {
    gives fail 3 26.8.2.2 --fault reestablishes-where-forbidden
    expect_output 'received CHANNEL REQUEST (cause reestablishment)'
    gives fail 3 26.8.2.2 --fault reestablishes-where-forbidden \
        --fault 'set:CHANNEL REQUEST#2+.establishment_cause=originating'
    expect_output 'received CM RE-ESTABLISHMENT REQUEST'
}

# accesses STEP: how many the handset made at that step
accesses() {
    sql "SELECT count(*) FROM messages WHERE name = 'CHANNEL REQUEST' AND step = '$1'"
}

test_a_redial_is_no_finding_where_the_tester_only_waits() {
    for clause in 26.8.1.2.2.3 26.8.1.2.3.4 26.8.1.2.5.6; do
        gives pass - $clause --habit redials
        [ "$(accesses 2)" -gt 0 ] || fail "$clause saw no redial"
    done
    gives fail 8 26.8.1.2.3.4 --fault keeps-call-after-link-loss
}

test_a_redial_is_not_a_reestablishment_and_does_not_excuse_one() {
    gives pass - 26.8.2.3 --habit redials
    [ "$(accesses 16)" -gt 0 ] || fail 'there was no redial'
    gives fail 16 26.8.2.3 --habit redials --fault reestablishes-unanswered-call
}

test_a_slow_handset_is_asked_for_every_transaction_before_t3240_runs_out() {
    gives pass - 26.8.1.3.3.5 --habit slow-answers=1000
    expect_sql "SELECT group_concat(fields ->> 'ti', '') FROM messages WHERE step = '4'" 0123456
    gives fail 4 26.8.1.3.3.5 --habit slow-answers=1000 --fault keeps-call-after-release
    gives fail 4 26.8.1.3.3.5 --habit slow-answers=1000 --fault 'drop:RELEASE COMPLETE#8'
    gives inconc 4 26.8.1.3.3.5 --habit slow-answers=3000 --fault timer:T3240=0.7
    expect_output 'T3240 ran out'
}

test_slow_answers_do_not_use_up_a_short_maximum_duration() {
    gives pass - 26.8.1.4.5.1 --habit slow-answers=1000
    gives fail 16 26.8.1.4.5.4 --habit slow-answers=1000 --fault takes-any-modify-answer
}

test_a_boot_is_not_added_to_the_time_that_a_clause_gives_from_switching_on() {
    echo 'handset: {boot_time: 75}' >bench.yaml
    gives pass - 26.9.6a.1.4 --habit slow-boot=58 -c bench.yaml
    gives inconc 2 26.9.6a.1.4 --habit slow-boot=70 -c bench.yaml
    gives inconc 2 26.9.6a.1.4 --habit slow-boot=70
    gives pass - 7.2.2.1 --habit slow-boot=120
}

test_a_handsets_own_procedures_are_served_before_it_is_told_to_attach() {
    echo 'handset: {pics: {pc_AutomaticAttachSwitchON: false}}' >bench.yaml
    gives pass - 7.2.2.4 --habit chatty -c bench.yaml
    expect_sql "SELECT count(*) FROM messages WHERE name = 'CM SERVICE REJECT'" 2
    gives pass - 7.2.5.2 --habit chatty -c bench.yaml
}

test_a_data_call_on_umts_is_beyond_the_bench_and_no_fault() {
    echo 'handset: {pics: {TSPC_AddInfo_Full_rate_version_1: false,' >bench.yaml
    echo '                 TSPC_AddInfo_Half_rate_version_1: false}}' >>bench.yaml
    gives inconc 12 7.2.3.2 -c bench.yaml
    expect_output 'no bearer for a data call'
}

test_a_handset_that_attaches_its_speech_late_is_heard() {
    for seed in 2 7 8; do
        gives pass - 26.8.1.2.4.5 --habit slow-answers=2000 --seed $seed
    done
    gives pass - 7.2.5.2 --habit slow-answers=2000
}

run_tests "$@"
