#!/usr/bin/env bash
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

columns() {
    sql "SELECT group_concat(name, ' ') FROM pragma_table_info('$1') WHERE cid < $2"
}

test_the_views_have_their_columns_in_format_1() {
    expect_exit 0 run --air bits 26.7.2.1
    expect_sql 'PRAGMA user_version; PRAGMA journal_mode' $'1\nwal'
    expect_equal "$(columns results 12)" \
        'run_id case_id title verdict step reason mobile air seed started_at air_ms wall_ms'
    expect_equal "$(columns findings 6)" 'run_id case_id variant step expected received'
    expect_equal "$(columns messages 12)" \
        'run_id case_id seq variant step air_ms cell channel direction name bytes fields'
}

test_a_run_records_its_verdict_findings_and_messages() {
    expect_exit 1 run --air bits --seed 7 26.7.2.1 --fault 'set:AUTHENTICATION RESPONSE.sres=00000000'
    expect_sql 'SELECT run_id, case_id, verdict, step, mobile, air, seed, air_ms > 5000 FROM results' \
        '1|51.010-1/26.7.2.1|fail|6|reference|bits|7|1'
    expect_sql 'SELECT step, length(expected), received FROM findings' '6|8|00000000'
    expect_sql "SELECT direction, name, cell, fields ->> 'sres', length(bytes) FROM messages WHERE step = 6" \
        'ul|AUTHENTICATION RESPONSE|A|00000000|6'
    expect_sql "SELECT group_concat(step, ' ') FROM messages WHERE step <> 'setup'" \
        '1 2 3 4 5 6 7 8 9 10 11 12'
    expect_sql 'SELECT count(*) FROM messages WHERE NOT json_valid(fields)' 0
}

test_a_broadcast_is_logged_when_it_changes() {
    write_case lac.lua 't.A:set { level = -55 }; t:wait(1, 5); t.A:set { cell_identity = 9 }; t:wait(2, 5)'
    expect_exit 0 run --air bits lac.lua
    expect_sql "SELECT fields ->> 'cell_identity' FROM messages WHERE name LIKE '%TYPE 3'" $'1\n9'
    expect_sql "SELECT count(*) FROM messages WHERE name LIKE '%TYPE 4'" 1
}

test_runs_accumulate_and_keep_their_configuration_without_keys() {
    expect_exit 0 run --air bits 26.7.2.1
    expect_exit 0 run --air bits -c "$SOURCE/config/examples/bench.yaml" 26.7.2.1
    expect_sql 'SELECT run_id, verdict FROM results' $'1|pass\n2|pass'
    expect_sql "SELECT id FROM run WHERE config LIKE '%arfcn: 62%'" 2
    expect_equal "$(sql .dump | grep -ciE '465b5ce8|cd63cb71')" 0
}

test_text_stays_text() {
    write_case "x'); DROP TABLE run; --.lua" 't:inconclusive(1, "\27[2J\x27); DROP TABLE run; --")'
    expect_exit 3 run --air bits ./*.lua
    expect_output "\\x1b[2J'); DROP TABLE run; --"
    expect_sql 'SELECT case_id, substr(reason, 5) FROM results' \
        "./x'); DROP TABLE run; --.lua|'); DROP TABLE run; --"
}

test_a_file_that_is_not_ours_is_left_alone() {
    sql 'CREATE TABLE theirs (x)'
    echo 'not a database' >notes.txt
    expect_exit 0 run --air bits --db newer.db 26.7.2.1
    DB=newer.db sql 'PRAGMA user_version = 2'
    local before
    before=$(cat cellproof.db notes.txt newer.db | cksum)

    expect_exit 2 run 26.7.2.1
    expect_output 'cellproof.db is not a cellproof database'
    expect_exit 2 run --db notes.txt 26.7.2.1
    expect_output 'notes.txt: file is not a database'
    expect_exit 2 run --db newer.db 26.7.2.1
    expect_output 'newer.db has format 2, from a newer cellproof'
    expect_equal "$(cat cellproof.db notes.txt newer.db | cksum)" "$before"
}

has_a_result() {
    [ -e cellproof.db ] && [ "$(sql 'SELECT count(*) FROM results')" = 1 ]
}

test_a_case_that_is_killed_reads_as_an_error() {
    write_case long.lua 't:wait(1, hours(1))'
    background "$CELLPROOF" run --realtime long.lua >out 2>&1
    await 20 has_a_result
    kill -KILL $!
    expect_sql 'SELECT verdict, reason FROM results' 'error|the case did not finish'
}

# KILLS=100 makes it thorough. One database takes all the blows.
test_a_kill_at_any_moment_loses_no_verdict_that_was_shown() {
    local round before shown cases
    RANDOM=1
    expect_exit 0 run --air bits 26.7.2.1
    mapfile -t cases < <("$CELLPROOF" list 26.8 | cut -f 1)
    for round in $(seq "${KILLS:-4}"); do
        before=$(sql 'SELECT max(run_id) FROM results')
        : >out
        "$CELLPROOF" run --air bits -j $((1 + round % 2)) "${cases[@]}" >out 2>&1 &
        sleep "$(printf '0.%03d' $((RANDOM % 500)))"
        kill -KILL $! || true
        wait
        expect_sql 'PRAGMA integrity_check' ok
        shown=$(awk '$1 == "PASS" { print $2 }' out)
        expect_equal "$(sql "SELECT case_id FROM results WHERE run_id > $before AND verdict = 'pass'
            LIMIT $(wc -w <<<"$shown")")" "$shown"
        # Only the last case may be unfinished, and it says so.
        expect_sql "SELECT case_id FROM execution WHERE run_id > $before AND verdict != 'pass' AND NOT
            (id = (SELECT max(id) FROM execution) AND verdict = 'error' AND reason = 'the case did not finish')" ''
    done
    expect_exit 0 run --air bits 26.7.2.1
}

test_a_locked_database_is_named_and_left_whole() {
    expect_exit 0 run --air bits 26.7.2.1
    mkfifo orders
    background sh -c 'exec sqlite3 cellproof.db <orders'
    exec 4>orders
    printf 'BEGIN IMMEDIATE;\n.system touch locked\n' >&4
    await 20 test -e locked
    expect_exit 2 run --air bits 26.7.2.1
    expect_output 'cellproof.db: database is locked; another program is holding a write transaction open'
    exec 4>&-
    expect_sql 'SELECT verdict FROM results' pass
}

test_a_read_only_database_is_named_and_left_whole() {
    local as_user=()
    [ "$(id -u)" != 0 ] || as_user=(setpriv --bounding-set -dac_override)
    mkdir results
    expect_exit 0 run --air bits --db results/db 26.7.2.1
    chmod a-w results/db
    "${as_user[@]}" test ! -w results/db || skip 'permissions do not bind this user'
    "${as_user[@]}" "$CELLPROOF" run --db results/db 26.7.2.1 >out 2>&1 && fail 'it ran'
    expect_output 'results/db is read-only for this user'
    chmod u+w results/db
    chmod a-w results
    "${as_user[@]}" "$CELLPROOF" run --db results/db 26.7.2.1 >out 2>&1 && fail 'it ran'
    expect_output 'must be able to write to the file and to its folder'
    "${as_user[@]}" "$CELLPROOF" run --db results/new 26.7.2.1 >out 2>&1 && fail 'it ran'
    expect_output 'cannot create results/new: Permission denied'
    chmod u+w results
    expect_equal "$(ls results; DB=results/db sql 'SELECT verdict FROM results')" $'db\npass'
}

test_a_full_disk_stops_the_run_and_every_verdict_is_stored_or_told() {
    mkdir disk
    unshare -rm mount -t tmpfs tmpfs disk 2>/dev/null || skip 'this user cannot mount a small disk'
    # shellcheck disable=SC2016 # for the inner shell
    unshare -rm sh -c 'mount -t tmpfs -o size=600k tmpfs disk
        "$0" run --air bits --db disk/cellproof.db 26.8 >out 2>&1; echo "status $?" >>out
        cp disk/* .' "$CELLPROOF"
    expect_output 'cannot record: disk/cellproof.db: database or disk is full; free some space'
    expect_output 'not recorded: 51.010-1/26.8'
    expect_output 'status 3'
    expect_sql 'PRAGMA integrity_check' ok
    expect_sql "SELECT case_id FROM results WHERE verdict = 'pass'" "$(awk '$1 == "PASS" { print $2 }' out)"
    expect_exit 0 run --air bits 26.7.2.1
}

run_tests "$@"
