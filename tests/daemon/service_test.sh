#!/usr/bin/env bash
# The daemon as systemd sees it.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=tests/daemon/lib.sh
. "$SOURCE/tests/daemon/lib.sh"

# Stands in for systemd: what the daemon tells it gathers in `news`.
listen_for_news() {
    need_program socat
    background socat -u UNIX-RECV:notify OPEN:news,creat,append
    await 30 test -S notify
    export NOTIFY_SOCKET=$PWD/notify
}

# has_told WORDS COUNT
has_told() {
    [ "$(grep -oF -- "$1" news | wc -l)" -ge "$2" ]
}

states() {
    grep -oE '(READY|RELOADING|STOPPING)=1' news | xargs
}

has_verdicts() {
    [ "$(sql 'SELECT count(air_ms) FROM results')" -ge "$1" ]
}

test_it_is_ready_once_it_serves_and_stops_cleanly() {
    listen_for_news
    echo 'radios: [{air: bits}]' >bench.yaml
    background "$CELLPROOF" serve -c bench.yaml >out 2>&1
    DAEMON=$!
    await 60 has_told READY=1 1
    expect_equal "$(status_of 'cells[0].name')" A
    await 30 has_told 'STATUS=the ordinary network is up' 1
    ctl 0 run 26.7.2.1
    await 30 has_told 'STATUS=job 1 runs 51.010-1/26.7.2.1 (1 of 1)' 1
    stop_daemon
    await 30 has_told STOPPING=1 1
    expect_equal "$(states)" 'READY=1 STOPPING=1'
    [ ! -e cellproof.sock ]
    ! has_told WATCHDOG 1 || fail 'nobody asked for a watchdog'
}

test_it_is_never_ready_if_it_cannot_start() {
    listen_for_news
    expect_exit 3 serve --db missing/results.db
    expect_output missing/results.db
    echo 'service: {plan: [26.7.2.1, 26.99]}' >bench.yaml
    expect_exit 2 serve -c bench.yaml
    expect_output "bench.yaml: service.plan: there is no case '26.99'"
    echo END | socat -u - UNIX-SENDTO:notify
    await 30 has_told END 1
    expect_equal "$(states)" ''
    [ ! -e cellproof.sock ]
}

test_the_watchdog_is_fed_by_the_network_and_during_a_case() {
    listen_for_news
    WATCHDOG_USEC=200000 start_daemon
    await 30 has_told WATCHDOG=1 3
    write_case long.lua 't:wait(1, hours(1))'
    ctl 0 run --realtime --detach long.lua
    await 30 has_told 'STATUS=job 1' 1
    : >news
    await 30 has_told WATCHDOG=1 3
    status_is state running
}

test_a_reload_changes_the_cells_and_a_bad_one_changes_nothing() {
    listen_for_news
    start_daemon
    echo 'cells: [{arfcn: 62}]' >>bench.yaml
    ctl 0 reload
    expect_equal "$(status_of 'cells[0].carrier')" 62
    sed -i 's/62/63/' bench.yaml
    kill -HUP "$DAEMON"
    await 30 has_told READY=1 3
    expect_equal "$(states)" 'READY=1 RELOADING=1 READY=1 RELOADING=1 READY=1'
    has_told MONOTONIC_USEC= 2

    sed -i 's/63/63, bsic: 64/' bench.yaml
    ctl 2 reload
    expect_reply 'the old configuration stays: bench.yaml:2:27: cells[0].bsic'
    echo 'service: {database: other.db}' >bench.yaml
    kill -HUP "$DAEMON"
    await 30 grep -q 'stays: service.database and service.socket change only with a restart' out
    # This one is valid, and fails only when the bench is set up.
    echo 'handset: {device: missing/modem}' >bench.yaml
    ctl 2 reload
    expect_reply 'the old configuration stays: handset.device: missing/modem'
    expect_equal "$(status_of 'cells[0].carrier')" 63
    await 60 status_is 'handsets[0].state' idle
    stop_daemon
}

test_a_reload_waits_for_the_run() {
    start_daemon
    write_case long.lua 't:wait(1, hours(1))'
    ctl 0 run --realtime --detach long.lua
    await 30 status_is state running
    echo 'cells: [{arfcn: 62}]' >>bench.yaml
    ctl 0 reload
    expect_reply 'takes effect after this run'
    status_is state running
    ctl 0 cancel
    await 30 status_is 'cells[0].carrier' 62
    stop_daemon
}

test_stopping_ends_the_case_and_tells_its_client() {
    start_daemon
    write_case long.lua 't:wait(1, hours(1))'
    background ctl 3 run --realtime long.lua
    local client=$!
    await 30 status_is state running
    stop_daemon
    wait $client
    expect_reply 'the daemon is stopping'
    expect_sql 'SELECT verdict, reason FROM results' 'error|interrupted'
}

test_the_plan_runs_at_start_in_the_folders_that_systemd_gives() {
    mkdir state run
    printf 'radios: [{air: bits}]\nservice: {plan: [26.7.2.1, 26.7.1]}\n' >bench.yaml
    STATE_DIRECTORY=$PWD/state RUNTIME_DIRECTORY=$PWD/run start_daemon
    DB=state/cellproof.db
    await 60 has_verdicts 2
    expect_sql 'SELECT case_id, verdict FROM results' $'51.010-1/26.7.2.1|pass\n51.010-1/26.7.1|pass'
    expect_equal "$(stat -c %a run/control)" 660
    ctl 0 status --socket run/control
}

test_the_configuration_may_name_the_database_and_the_socket() {
    echo 'service: {database: lab.db, socket: lab.sock}' >bench.yaml
    start_daemon
    ctl 0 status -c bench.yaml
    expect_reply 'database  lab.db'
    [ -S lab.sock ] && [ -s lab.db ]
}

test_the_journal_gets_one_line_an_event_with_its_priority() {
    : >out
    JOURNAL_STREAM=$(stat -c %d:%i out) start_daemon
    ctl 1 run 26.7.2.1 --fault 'drop:AUTHENTICATION RESPONSE'
    echo 'cels: []' >bench.yaml
    ctl 2 reload
    stop_daemon
    expect_output '<4>run 2: 51.010-1/26.7.2.1: fail: step 6'
    expect_output '<3>the old configuration stays'
    expect_equal "$(grep -cv '^<[346]>[^ ]' out)" 0
    # A child of a service inherits the variable, but not the stream.
    JOURNAL_STREAM=1:1 expect_exit 2 serve -c bench.yaml
    grep -q '^cellproof: bench.yaml' out
}

test_a_second_daemon_leaves_the_socket_alone_but_takes_a_dead_ones() {
    start_daemon
    "$CELLPROOF" serve --db second.db 2>reply && fail 'it started'
    expect_reply 'another daemon has the socket cellproof.sock'
    [ ! -e second.db ]
    ctl 0 status

    kill -KILL "$DAEMON"
    wait "$DAEMON" || true
    ctl 2 status
    expect_reply 'no daemon listens on cellproof.sock'
    start_daemon
    ctl 0 status
    "$CELLPROOF" serve --socket bench.yaml 2>reply && fail 'it started'
    expect_reply 'bench.yaml is not a socket'
    [ -s bench.yaml ]
}

test_a_second_program_on_the_same_usrp_is_turned_away() {
    # shellcheck source=tests/virtual_usrp/lib.sh
    . "$SOURCE/tests/virtual_usrp/lib.sh"
    echo "radios: [$(virtual_radio air)]" >bench.yaml
    start_daemon
    "$CELLPROOF" serve -c bench.yaml --socket second --db second.db 2>reply && fail 'it started'
    expect_reply 'is in use, by another cellproof'
    [ ! -e second ] && [ ! -e second.db ]
    "$CELLPROOF" run -c bench.yaml --db second.db 26.7.2.1 2>reply && fail 'it ran'
    expect_reply 'is in use, by another cellproof'
    expect_equal "$(status_of radio.type 'cells[0].name')" 'uhd|A'
}

run_tests "$@"
