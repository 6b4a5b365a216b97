#!/usr/bin/env bash
# The cases of TS 51.010-1 26.7 fail a handset only on what their clauses check.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

PASS=0 FAIL=1 INCONC=3
WAITING='local waiting, periodic = require "mm.waiting", require "mm.periodic";'
QUERY='t.handset:order(1, "supplementary_service", {}, true);'

# clause_gives STATUS CLAUSE TEXT [OPTION...]
clause_gives() {
    expect_exit "$1" run --air bits "$2" "${@:4}"
    expect_output "$3"
}

# script_gives STATUS BODY TEXT [KEYS] [OPTION...]
script_gives() {
    write_case case.lua "$WAITING $2" "${4:-}"
    clause_gives "$1" case.lua "$3" "${@:5}"
}

test_a_tolerance_that_the_clause_does_not_give_is_a_precaution() {
    clause_gives $INCONC 26.7.4.3.2 'T3210 allows 18.0 s to 22.0 s' --fault timer:T3210=1.2
    clause_gives $INCONC 26.7.4.4 'T3240 allows 9.0 s to' --fault timer:T3240=1.2
    clause_gives $INCONC 26.7.5.8.1 'step 4: the handset disconnected' --fault timer:T3210=0.5
}

test_a_timer_that_never_expires_still_fails() {
    clause_gives $FAIL 26.7.4.3.2 'step 51: no layer 2 DISC came' --fault timer:T3210=100
    clause_gives $FAIL 26.7.4.4 'step 7: no layer 2 DISC came' --fault timer:T3240=100
    clause_gives $FAIL 26.7.4.4 'step 7: layer 2 DISC came' --fault timer:T3240=0.4
}

test_a_wait_for_no_update_lets_a_procedure_of_the_handsets_own_pass() {
    script_gives $PASS "$QUERY waiting.expect_no_update(t, 2, 60, t.cells)" PASS
    expect_sql "SELECT DISTINCT name FROM messages WHERE step = '2'" 'CHANNEL REQUEST'
}

test_an_update_fails_only_on_the_cells_that_are_named() {
    local move='rr.make_reselect(t.A, t.B);' cells='cells = { "A", "B" },'
    script_gives $FAIL "$move waiting.expect_no_update(t, 2, 60, { t.B })" \
        'step 2: expected no location updating for 60 s' "$cells"
    script_gives $INCONC "$move waiting.expect_no_update(t, 2, 60, { t.A })" \
        'the clause itself does not check this' "$cells"
}

test_a_procedure_of_its_own_excuses_a_late_periodic_update_but_not_an_early_one() {
    local cells='cells = { A = { t3212 = 6 } },'
    local paged='link = rr.page(t, 0, t.A, t.sim.tmsi); link:expect(0, "PAGING RESPONSE")
        mm.authenticate(link, 0); local release = link:release(0); t:wait(0, 2);'
    local update='periodic.update(t, 2, t.A, mm.PERIODIC, periodic.due(minutes(6), release))'
    script_gives $PASS "$paged $QUERY $update" PASS "$cells"
    script_gives $FAIL "$paged $QUERY $update" 'T3212 allows' "$cells" --fault timer:T3212=0.9
    script_gives $INCONC "$paged $QUERY $update" 'T3212 allows' "$cells" --fault timer:T3212=1.1
    script_gives $FAIL "$paged $update" 'T3212 allows' "$cells" --fault timer:T3212=1.1
}

test_an_update_long_after_a_procedure_of_its_own_is_not_excused() {
    script_gives $FAIL "$QUERY waiting.expect_no_update(t, 2, 60, t.cells)
        rr.make_reselect(t.A, t.B); waiting.expect_no_update(t, 3, 60, t.cells)" \
        'step 3: expected no location updating' 'cells = { "A", B = { level = -120 } },'
}

test_a_chatty_handset_still_fails_on_its_search_for_a_better_network() {
    clause_gives $FAIL 26.7.4.5.4.2 'step 15' --habit chatty --fault searches-in-manual-mode
    clause_gives $FAIL 26.7.4.5.4.3 'T allows' --habit chatty --fault timer:T=1.25
}

test_the_first_search_is_timed_from_switching_on_and_not_from_the_boot() {
    echo 'handset: {boot_time: 75}' >bench.yaml
    local slow=(-c bench.yaml --habit slow-boot)
    clause_gives $PASS 26.7.4.5.4.3 PASS "${slow[@]}" --fault timer:T=0.4
    clause_gives $FAIL 26.7.4.5.4.3 'T allows 120.0 s to 420.0 s' "${slow[@]}" --fault timer:T=1.25
}

test_the_cases_that_restart_or_wait_pass_with_a_slow_and_chatty_handset() {
    echo 'handset: {boot_time: 75, settle_time: 5}' >bench.yaml
    expect_exit $PASS run --air bits -c bench.yaml 26.7.1 26.7.3.2 26.7.4 26.7.6 \
        --habit slow-boot --habit slow-answers --habit slow-neighbours --habit chatty
    expect_output ' 0 fail, 0 inconc, 0 error, 0 skip'
}

run_tests "$@"
