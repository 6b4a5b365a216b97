#!/usr/bin/env bash
# `cellproof ctl`, and the protocol below it.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=tests/daemon/lib.sh
. "$SOURCE/tests/daemon/lib.sh"

# Sends standard input to the socket, and leaves what comes back in `reply`.
talk() {
    need_program socat
    socat -t 60 - UNIX-CONNECT:cellproof.sock >reply
}

write_long_case() {
    write_case long.lua 't:wait(1, hours(1))'
}

test_a_run_looks_and_ends_as_it_does_in_the_foreground() {
    start_daemon
    local options=(--seed 7 -v --fault timer:T305=1.3 26.7.2.1 26.8.1.2.7.3)
    "$CELLPROOF" run -c bench.yaml --db own.db --junit own.xml "${options[@]}" >own || [ $? = 1 ]
    ctl 1 run --junit daemon.xml "${options[@]}"
    expect_reply 'this is run 2'
    diff <(grep -v '^\.\.\. ' own) <(grep -v '^this is run' reply | grep -v '^\.\.\. ')
    diff <(sed 's/time="[^"]*"//' own.xml) <(sed 's/time="[^"]*"//' daemon.xml)
    expect_sql 'SELECT DISTINCT run_id, seed, faults FROM results' '2|7|timer:T305=1.3'

    echo '26.8.1.2.7.3 fail' >known
    ctl 0 run --expect known --fault timer:T305=1.3 26.8.1.2.7.3
    ctl 1 run --expect known 26.8.1.2.7.3
    expect_reply 'CHANGED 51.010-1/26.8.1.2.7.3: pass, not fail'
    expect_sql 'SELECT count(DISTINCT run_id) FROM results' 3
    stop_daemon
}

test_a_case_of_ones_own_travels_with_the_request() {
    start_daemon
    mkdir elsewhere
    write_case elsewhere/mine.lua 'error("as intended")'
    (cd elsewhere && ctl 3 run --socket ../cellproof.sock mine.lua && expect_reply 'mine.lua:5: as intended')
    expect_sql 'SELECT case_id, verdict FROM results' 'mine.lua|error'
}

test_bad_usage_is_refused_and_the_network_goes_on() {
    start_daemon
    local usage complaint
    while IFS='|' read -r usage complaint; do
        # shellcheck disable=SC2086
        ctl 2 $usage
        expect_reply "$complaint"
    done <<'END'
|takes one of: status; run CASE...
run 26.99|there is no case '26.99'
run missing.lua|missing.lua: No such file
run --detach --junit out.xml all|not --detach
status --seed 2|takes only -c, --socket and --json
page|usage: cellproof ctl page SUBSCRIBER
page 12x|string of 1 to 15 digits
page 4711|no subscriber has the IMSI or number 4711
call 1001 555|the network calls from 100
answer maybe|must be one of yes, no
cancel first|must be a whole number
END
    ctl 1 cancel
    ctl 1 answer yes
    stop_daemon
    expect_equal "$(grep -c 'cell A is on' out)" 1
}

test_jobs_queue_and_can_be_cancelled() {
    start_daemon
    write_long_case
    ctl 0 run --detach --realtime long.lua 26.7.2.1
    ctl 0 run --detach 26.7.1
    background "$CELLPROOF" ctl run 26.7.2.1 >third 2>&1
    local third=$!
    await 30 grep -q 'job 3 waits behind 2 more' third
    await 30 status_is state running
    ctl 0 status
    grep -qE 'long.lua at step (setup|1); 0 of 2 cases done' reply || fail "$(cat reply)"
    ctl 2 page 1001
    expect_reply 'the ordinary network is down while cases run'
    ctl 0 cancel 2
    ctl 0 cancel
    expect_reply 'cancelled job 1'
    wait $third
    expect_sql 'SELECT run_id, case_id, verdict, reason FROM results WHERE run_id = 2' \
        '2|long.lua|error|cancelled'
    expect_sql 'SELECT run_id, case_id, verdict FROM results WHERE run_id > 2' '3|51.010-1/26.7.2.1|pass'

    for _ in $(seq 16); do
        ctl 0 run --detach --realtime long.lua
    done
    ctl 2 run 26.7.1
    expect_reply 'the queue is full'
    ctl 0 cancel all
    await 60 status_is 'handsets[0].state' idle
    stop_daemon
}

test_a_signal_to_the_client_cancels_its_run_but_its_death_does_not() {
    start_daemon
    write_long_case
    background "$CELLPROOF" ctl run --realtime long.lua >reply 2>&1
    local client=$! status=0
    await 30 status_is state running
    kill $client
    wait $client || status=$?
    expect_equal $status 3
    expect_reply 'job 1 was cancelled'

    background "$CELLPROOF" ctl run --realtime long.lua
    client=$!
    await 30 status_is 'jobs[0].job' 2
    kill -KILL $client
    wait $client || true
    ctl 0 cancel 2
    stop_daemon
}

test_the_operator_answers_at_the_client_or_from_elsewhere() {
    printf 'radios: [{air: bits}]\nhandset: {commands: {ringing: operator}}\n' >bench.yaml
    start_daemon
    write_case asks.lua 't.handset:observe(1, "ringing")'
    echo y >yes
    INPUT=yes ctl 0 run asks.lua
    expect_reply 'OPERATOR: '
    ctl 3 run asks.lua

    ctl 0 run --detach asks.lua
    await 30 status_is question.question 3
    echo '{"command": "answer", "answer": "yes", "question": 2}' | talk
    expect_reply '"done":false'
    ctl 0 answer no
    await 30 grep -q 'job 3) has ended' out
    stop_daemon
    expect_equal "$(sql 'SELECT verdict FROM results' | xargs)" 'pass inconc fail'
}

test_one_connection_takes_requests_in_turn_whatever_is_wrong_with_them() {
    start_daemon
    printf '%s\n' 'hello' '[]' '{"command": "run", "cases": ["26.7.2.1"]}' $'{"command": "\xff"}' \
        '{"command": "run", "cases": ["bench.lua"]}' '{"command": "reload", "force": true}' >requests
    printf '{"command": "status"}' >>requests
    talk <requests
    expect_equal "$(grep -oE '^\{"(ok":[a-z]+|event":"[a-z]+)' reply | grep -v progress | sed 's/.*[":]//' | xargs)" \
        'false false queued started case verdict true false false false true'
    expect_reply '"job":1,"run":2,"cancelled":false,"status":0'
    expect_reply 'does not take \"force\"'

    head -c 300000 /dev/zero | tr '\0' x | talk || true
    ctl 0 status
    stop_daemon
}

have_connected() {
    [ "$(grep -c 'starting data transfer loop' silent)" -ge "$1" ]
}

test_clients_that_say_nothing_or_never_read_hold_up_nobody() {
    need_program socat
    start_daemon
    # More than there is room for. Each ends when the daemon hangs up.
    for _ in $(seq 70); do
        socat -d -d -u UNIX-CONNECT:cellproof.sock - 2>>silent &
    done
    await 60 have_connected 70
    yes '{"command": "status"}' | head -n 5000 >flood
    background socat -u OPEN:flood,ignoreeof UNIX-CONNECT:cellproof.sock
    await 60 "$CELLPROOF" ctl page 1001
    ctl 0 run 26.7.2.1
    stop_daemon
}

test_a_locked_database_refuses_runs_until_it_is_free() {
    start_daemon
    await 60 grep -q 'registered on cell A' out
    mkfifo statements
    exec 4<>statements
    background sqlite3 -cmd '.timeout 60000' cellproof.db '.read statements' 4>&-
    printf "BEGIN IMMEDIATE;\n.once locked\nSELECT 1;\n" >&4
    await 30 test -s locked
    # Refused, or taken and then given up, as the daemon has noticed or not.
    "$CELLPROOF" ctl run 26.7.2.1 >reply 2>&1 && fail 'a verdict was shown'
    expect_reply 'cannot record the run'
    ctl 2 run 26.7.2.1
    ctl 0 status
    expect_reply 'the database cannot be written'
    exec 4>&-
    await 60 status_is database.trouble ''
    ctl 0 run 26.7.2.1
    stop_daemon
}

run_tests "$@"
