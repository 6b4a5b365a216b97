#!/usr/bin/env bash
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

test_a_case_is_named_by_id_by_clause_or_by_a_clause_above() {
    expect_exit 0 list 51.010-1/26.7.2.1
    expect_equal "$(cat out)" $'51.010-1/26.7.2.1\tAuthentication accepted'
    expect_exit 0 list 26.9.4 26.7.1 26.9.4
    expect_equal "$(cut -f 1 out | xargs)" '51.010-1/26.9.4 51.010-1/26.7.1'
    expect_exit 0 list 26.8.1.2
    expect_output 26.8.1.2.7.3
    expect_equal "$(grep -vc '/26\.8\.1\.2\.' out)" 0
    expect_exit 2 list 26.7.2.1.9
    expect_output "there is no case '26.7.2.1.9'"
}

test_each_case_has_the_id_of_its_file() {
    expect_exit 0 list
    while IFS=$'\t' read -r id _; do
        grep -qF "id = \"$id\"" "$SOURCE/scripts/cases/$id.lua" || fail "$id says otherwise"
    done <out
}

test_each_case_has_the_title_of_its_clause() {
    local catalogue=$SOURCE/../shared/spec/cases.tsv
    [ -r "$catalogue" ] || skip "the catalogue of clauses is not here"
    expect_exit 0 list
    expect_equal "$(cut -f 1,5 "$catalogue" | grep -vxFf - out)" ''
}

test_bad_usage_exits_with_2_and_names_the_cause() {
    while IFS='|' read -r arguments message; do
        eval "expect_exit 2 $arguments"
        expect_output "$message"
    done <<'END'
fly|there is no command 'fly'
run|name the cases to run
run --air water all|--air takes iq or bits
run --seed x all|--seed takes a whole number
run --fly all|there is no option --fly
run all --db|--db needs a value
list --air iq|`list` does not take --air
check bench.yaml|name a configuration with -c
run -c missing.yaml all|missing.yaml: No such file
run missing.lua|missing.lua: No such file
run --pcap no/folder.pcap --db :memory: all|no/folder.pcap: No such file
run --fault 'drop:RELEASE COMPLET' all|did you mean RELEASE COMPLETE?
run --fault 'drop:CHANNEL RELEASE' all|is sent only by the network
run --fault set:STATUS.state=1 all|STATUS has no field 'state'
run --fault set:STATUS.call_state=99 all|call_state is 99, outside 0 to 63
run --fault timer:T999=2 all|the mobile has no timer T999
run --fault keeps-old-tmis all|did you mean keeps-old-tmsi?
END
    [ ! -e cellproof.db ]
}

test_the_exit_status_gives_the_worst_verdict() {
    write_case inconc.lua 't:inconclusive(1, "no reason")'
    write_case skip.lua '' 'requires = { "TSPC_Serv_TS61" },'
    expect_exit 0 run --air bits 26.7.2.1 skip.lua
    expect_exit 3 run --air bits 26.7.2.1 inconc.lua
    expect_exit 1 run --air bits 26.7.2.1 inconc.lua --fault keeps-old-cksn
    expect_output '0 pass, 1 fail, 1 inconc, 0 error, 0 skip'
}

test_faults_are_listed_with_what_they_break() {
    expect_exit 0 faults
    expect_output $'answers-paging-after-reject\t'
    expect_equal "$(grep -vcP '^[a-z0-9-]+\t\w.+$' out)" 0
}

test_the_message_reference_is_up_to_date() {
    "$CELLPROOF" messages | diff - "$SOURCE/docs/messages.md"
}

test_parallel_jobs_record_what_one_job_does() {
    local query='SELECT case_id, seq, step, air_ms, hex(bytes) FROM messages'
    expect_exit 0 run --air bits --db one.db --pcap one.pcap 26.7.1 26.7.2.1 26.9.2 26.9.4
    mv out one.out
    expect_exit 0 run --air bits --db two.db --pcap two.pcap -j 3 26.7.1 26.7.2.1 26.9.2 26.9.4
    cmp one.out out
    cmp one.pcap two.pcap
    expect_equal "$(DB=one.db sql "$query")" "$(DB=two.db sql "$query")"
}

# has_begun DATABASE
has_begun() {
    [ -e "$1" ] && [ "$(DB=$1 sql 'SELECT count(*) FROM results')" = 1 ]
}

test_a_signal_ends_the_case_as_an_error() {
    write_case long.lua 't:wait(1, hours(1))'
    for jobs in 1 2; do
        local status=0
        background "$CELLPROOF" run --realtime -v -j $jobs --db $jobs.db long.lua >out 2>&1
        await 60 has_begun $jobs.db
        kill -TERM $!
        wait $! || status=$?
        expect_equal $status 3
        DB=$jobs.db expect_sql 'SELECT verdict, reason FROM results' 'error|interrupted'
    done
}

test_a_long_run_shows_progress() {
    write_case long.lua 't:wait(1, hours(1))'
    background "$CELLPROOF" run --realtime --air bits long.lua >out 2>&1
    await 60 grep -qE '^\.\.\. +long.lua: [0-9]+ s air' out
}

test_the_page_of_cases_is_current() {
    "$SOURCE/tests/cases_page.lua" | diff - "$SOURCE/docs/cases.md"
}

run_tests "$@"
