#!/usr/bin/env bash
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=tests/daemon/lib.sh
. "$SOURCE/tests/daemon/lib.sh"

# start_network [MORE YAML]: with the reference mobile's AT port on descriptor 3.
start_network() {
    printf 'radios: [{speed: 10, air: bits}]\nhandset: {device: modem}\n%s\n' "${1:-}" >bench.yaml
    start_daemon
    await 30 grep -q '001010123456063 registered on cell ' out
    exec 3<>modem
    await_idle
}

# start_pair [KEYS OF THE CELL] [KEYS OF THE SECOND MOBILE] [MORE YAML]: 1001 and 1002, on descriptors 3 and 4.
start_pair() {
    cat >bench.yaml <<END
radios: [{speed: 10, air: bits}]
cells: [{${1:-}}]
subscribers: [{imsi: "001010000000001"}, {imsi: "001010000000002"}]
service:
  mobiles:
    - {imsi: "001010000000001", device: one}
    - {imsi: "001010000000002", device: two, ${2:-}}
${3:-}
END
    start_daemon
    exec 3<>one 4<>two
    await 60 status_reaches counts.updates 2
    await_idle
    PORT=4 await_idle
}

# has_cleared_with CAUSE
has_cleared_with() {
    [ "$(sql "SELECT count(*) FROM messages WHERE name = 'DISCONNECT' AND direction = 'dl'
        AND fields ->> 'cause' = $1")" -ge 1 ]
}

test_a_subscriber_registers_calls_and_detaches() {
    start_network
    accepts 'ATD101;'
    answers 'AT%AUDIO?' 'tone,1000'
    accepts 'AT+VTS=5'
    await 30 has_logged 'START DTMF' 1
    accepts 'AT+CHUP'
    hears '^NO CARRIER$'
    await_idle
    accepts 'AT+CFUN=0'
    await 30 grep -q '001010123456063 detached' out

    stop_daemon
    [ ! -L modem ]
    expect_sql "SELECT count(*), count(case_id) FROM messages WHERE name IN ('SETUP', 'START DTMF')" '2|0'
}

is_called_back() {
    accepts 'ATD102;'
    hears '^RING$'
    answers 'AT+CLCC' '1,4,0,0,"102"'
    accepts 'ATA'
    answers 'AT%AUDIO?' 'tone,600'
}

test_a_subscriber_is_paged_and_hears_its_own_echo() {
    start_network
    is_called_back
}

test_likewise_on_a_umts_cell() {
    start_network 'umts_cells: [{}]'
    is_called_back
    await 30 has_logged 'RADIO BEARER SETUP COMPLETE' 1
}

test_an_unknown_number_is_cleared_and_an_emergency_call_stays_here() {
    start_network
    accepts 'ATD555;'
    hears '^NO CARRIER$'
    await_idle
    accepts 'ATD112;'
    answers 'AT%AUDIO?' 'tone,400'
}

# is_turned_away_as_a_stranger MESSAGE
is_turned_away_as_a_stranger() {
    accepts 'AT+CFUN=0'
    await 30 grep -q detached out
    await_quiet
    answers 'AT+CRSM=214,28423,0,0,9,"082926100000000010"' '+CRSM: 144,0'
    answers 'AT+CRSM=214,28542,0,0,4,"ffffffff"' '+CRSM: 144,0'
    answers 'AT+CRSM=214,28531,0,0,4,"ffffffff"' '+CRSM: 144,0'
    accepts 'AT+CFUN=1'
    await 30 grep -q 'not among the subscribers was turned away' out
    answers 'AT+CREG?' '+CREG: 0,3'
    await 30 has_logged "$1" 1
    expect_sql "SELECT count(*) FROM messages WHERE fields LIKE '%26201%' OR hex(bytes) LIKE '%292610%'" 0
    answers 'AT+CRSM=176,28539,0,0,12' '"ffffffffffffffffffffffff"'
}

test_a_stranger_is_turned_away_with_its_card_unmarked() {
    start_network
    is_turned_away_as_a_stranger 'LOCATION UPDATING REJECT'
}

test_a_stranger_on_a_umts_cell_is_too() {
    start_network 'umts_cells: [{}]'
    is_turned_away_as_a_stranger 'ATTACH REJECT'
}

test_the_at_port_refuses_what_it_does_not_know() {
    start_network
    for command in 'AT+FLY' 'AT+CFUN=9' 'ATD12x;' 'AT+CRSM=1' 'AT+COPS=1,2,"0010' "AT$(printf 'D%.0s' $(seq 900))"; do
        ask "$command"
        expect_equal "$LINE" ERROR
    done
    answers 'AT+COPS?' '+COPS: 0,2,"00101"'
}

test_two_subscribers_hear_each_other_until_one_hangs_up() {
    start_pair
    accepts 'AT%MIC=800'
    PORT=4 accepts 'AT%MIC=1400'
    accepts 'ATD1002;'
    PORT=4 answers 'AT+CLCC' '1,4,0,0,"1001"'
    answers 'AT+CLCC' '0,3,0,0,"1002"'
    PORT=4 accepts 'ATA'
    answers 'AT%AUDIO?' 'tone,1400'
    PORT=4 answers 'AT%AUDIO?' 'tone,800'
    ctl 0 status
    expect_reply '001010000000002 (1002): in a call with 1001, on cell A'
    PORT=4 accepts 'AT+CHUP'
    hears '^NO CARRIER$'
    await 30 has_cleared_with 16
    await_quiet
    stop_daemon
}

test_a_umts_subscriber_and_a_gsm_one_hear_each_other() {
    start_pair '' 'answer: true' 'umts_cells: [{level: -40}]'
    accepts 'AT+WS46=12'
    PORT=4 accepts 'AT+WS46=22'
    await 60 status_is 'handsets[0].cell' A
    await 60 status_is 'handsets[1].cell' U1
    await_idle
    PORT=4 await_idle
    accepts 'AT%MIC=800'
    PORT=4 accepts 'AT%MIC=1400'
    accepts 'ATD1002;'
    answers 'AT%AUDIO?' 'tone,1400'
    PORT=4 answers 'AT%AUDIO?' 'tone,800'
    PORT=4 accepts 'AT+CHUP'
    hears '^NO CARRIER$'
    await_quiet
    expect_equal "$(status_of counts.errors)" 0
}

test_a_caller_learns_why_there_is_no_call() {
    start_pair 'timeslots: [ccch+sdcch4, tch/f]' 'answer: true'
    accepts 'ATD1002;'
    await 60 has_cleared_with 34
    await_quiet
    ctl 0 call 1002
    accepts 'ATD1002;'
    await 60 has_cleared_with 17
    PORT=4 accepts 'AT+CFUN=0'
    await 60 status_is 'handsets[1].state' detached
    await_quiet
    accepts 'ATD1002;'
    await 60 has_cleared_with 18
    await_quiet
    expect_equal "$(status_of counts.errors)" 0
}

test_a_call_ends_when_the_other_handset_loses_its_power() {
    start_pair '' 'answer: true'
    accepts 'ATD1002;'
    await 60 status_reaches counts.calls 2
    PORT=4 accepts 'AT%POWER=0'
    await 60 has_cleared_with 41
    await_quiet
    ctl 1 page 1002
    expect_reply 'did not answer paging'
}

test_ctl_pages_calls_and_releases_also_after_a_run() {
    start_network
    ctl 0 run 26.7.2.1
    await 60 status_reaches counts.updates 1
    await_idle
    ctl 0 page 001010123456063
    expect_reply 'answered on cell A'
    background "$CELLPROOF" ctl call 1001 101
    local caller=$!
    hears '^RING$'
    answers 'AT+CLCC' '1,4,0,0,"101"'
    accepts 'ATA'
    wait $caller
    answers 'AT%AUDIO?' 'tone,1000'
    ctl 1 call 1001
    expect_reply 'user busy (cause 17)'
    ctl 0 release 1001
    hears '^NO CARRIER$'
    ctl 1 release 1001
}

# Alike in their seeds, both send the same burst in the same frame, and both take the one grant.
test_contention_resolution_sends_the_weaker_of_two_handsets_away() {
    start_pair '' 'seed: 0, uplink_loss: 20'
    stop_daemon
    expect_equal "$(sql "SELECT name, fields ->> 'identity' FROM messages WHERE direction = 'ul'
        AND name IN ('CHANNEL REQUEST', 'LOCATION UPDATING REQUEST') ORDER BY seq" | xargs -d '\n')" \
        "$(printf 'CHANNEL REQUEST| LOCATION UPDATING REQUEST|00101000000000%d\n' 1 2 | xargs)"
}

run_tests "$@"
