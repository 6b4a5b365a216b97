#!/usr/bin/env bash
# The AT driver, against what commercial modems do, on a pseudo-terminal.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=tests/daemon/lib.sh
. "$(dirname "$0")/lib.sh"

PIN=86421357
WRONG_PIN=97531864
CARD='card = { hpplmn = 1 },'

modem() {
    exec socat -t 0.05 PTY,link=modem,rawer "EXEC:$SOURCE/tests/daemon/awkward_modem.sh $*"
}

# plug_in QUIRK...
plug_in() {
    need_program socat
    echo 2a >card
    background modem "$@"
    await 20 test -e modem
}

# prepare BODY. $HANDSET has more keys of the handset, and $KEYS of the case.
prepare() {
    cat >bench.yaml <<END
radios: [{type: trx, port: 16810, speed: 8}]
handset: {control: at, device: modem, settle_time: 0, ${HANDSET:-boot_time: 0}}
END
    write_case case.lua "$1" "mobile = 'unprepared', ${KEYS:-}"
}

# gives STATUS BODY TEXT
gives() {
    prepare "$2"
    expect_exit "$1" run -v -c bench.yaml case.lua
    expect_output "$3"
}

# expect_sent PATTERN COUNT
expect_sent() {
    expect_equal "$(grep -c -- "$1" commands)" "$2"
}

expect_no_trace_of() {
    if { cat out; sql .dump; "$CELLPROOF" check -c bench.yaml; } | grep -F "$1"; then
        fail 'the PIN was shown'
    fi
}

test_nothing_is_sent_into_a_held_call_and_what_was_not_seen_is_inconclusive() {
    plug_in
    local dial='t.handset:dial(1, { number = "1" })'
    gives 3 "$dial"' t.handset:observe(2, "ringback", nil, false); t.handset:hang_up(3)' \
        'AT+CLCC would abort ATD1;'
    expect_equal "$(grep -A 2 ATD commands | xargs)" 'ATD1; aborted AT+CHUP'
    gives 3 "$dial"' t.handset:start_dtmf(2, "1")' 'AT+VTS=1 cannot be sent without aborting ATD1;'
    expect_sent 'CLCC\|VTS' 0
}

test_an_indication_is_looked_at_once_the_result_has_come() {
    plug_in no-echo
    gives 0 't.handset:dial(1, { number = "4" }); t:wait(2, 20)
        t.handset:observe(3, "display", { number = "4" })' PASS
    expect_sent aborted 0
}

test_no_carrier_and_busy_are_no_errors_and_the_air_decides() {
    plug_in
    gives 0 't.handset:dial(1, { number = "2" }); t.handset:dial(2, { number = "3" })
        t:wait(3, 6)' PASS
    gives 1 't.handset:dial(1, { number = "2" })
        t:expect_access(2, t.A, "CHANNEL REQUEST", { within = 3 })' 'no CHANNEL REQUEST came'
    expect_sql "SELECT count(*) FROM events WHERE text LIKE '%ATD2; with NO CARRIER'" 2
}

test_a_result_may_wait_for_the_network_and_the_case_does_not_wait_for_it() {
    plug_in slow
    gives 0 't.handset:hang_up(1)
        local began = t:now()
        t:wait(2, 1)
        t:check(2, "not held up", true, t:now() - began < 2)
        t.handset:start_dtmf(3, "5"); t.handset:hold(4)' PASS
    expect_equal "$(grep -A 3 CHUP commands | xargs)" 'AT+CHUP AT+VTS=5 AT+CHLD=2 AT+CFUN=1'
}

test_a_booting_module_is_probed_also_after_a_power_down_without_ok() {
    plug_in deaf
    HANDSET='boot_time: 20, commands: {switch_off: AT+CPOWD=1}' gives 0 '' PASS
    expect_sql 'SELECT model FROM results' 'Acme M1'
    expect_equal "$(grep -A 9 CPOWD commands | uniq | xargs)" \
        'AT+CPOWD=1 AT AT+CMEE=1 AT+CFUN=1 AT+CPIN?'
}

restart_once() {
    (modem)
    modem deaf
}

test_the_port_may_vanish_during_a_restart() {
    need_program socat
    background restart_once
    await 20 test -e modem
    HANDSET='boot_time: 60, commands: {switch_on: "AT+CFUN=1,1"}' \
        gives 0 't.handset:activate(1); t.handset:hang_up(2)' PASS
    expect_sent CHUP 1
}

test_lines_of_its_own_are_not_the_model_or_the_firmware() {
    plug_in noisy
    gives 0 '' PASS
    expect_sql 'SELECT model, firmware FROM results' 'Acme M1|1.2.3'
}

test_an_unusual_answer_is_quoted() {
    plug_in
    gives 3 't.handset:accept_sessions(1)' 'answered AT+CGAUTO=1 with COMMAND NOT SUPPORT'
    gives 3 't.handset:order(1, "use_both_domains")' "it sent 'What was that?', but no final result"
}

test_the_card_is_switched_on_waited_for_and_read_by_its_size() {
    plug_in starts-off busy
    KEYS=$CARD gives 0 '' PASS
    expect_equal "$(grep CRSM=214 commands | cut -d, -f6 | uniq | xargs)|$(cat card)" '01 2a|2a'
    expect_sent 'CRSM=176.*,0$' 0
}

test_a_card_that_gives_no_size_may_name_it_in_its_refusal() {
    plug_in no-sizes
    KEYS=$CARD gives 0 '' PASS
    expect_equal "$(cat card)" 2a
}

test_a_long_file_is_written_and_put_back_whole() {
    plug_in
    printf '%02x' {1..225} {1..225} >card
    local old
    old=$(cat card)
    KEYS='card = { plmnsel = { "001-11" } },' gives 0 '' PASS
    expect_equal "$(grep -m 3 CRSM=214 commands | cut -d '"' -f 2 | tr -d '\n')" \
        "00f111$(printf 'ff%.0s' {4..450})"
    expect_equal "$(cat card)" "$old"
    expect_equal "$(sql "SELECT text FROM events WHERE text LIKE '% held %'" |
        sed 's/.* //' | tr -d '\n')" "$old"
}

test_putting_the_card_back_is_tried_again() {
    plug_in flaky
    KEYS=$CARD gives 0 '' PASS
    expect_equal "$(cat card)" 2a
}

test_a_card_that_is_left_altered_is_no_pass_and_its_old_contents_are_kept() {
    plug_in worn-out
    KEYS=$CARD gives 3 '' 'THE CARD IS LEFT ALTERED: EF HPPLMN (6f31) could not be put back'
    expect_sql "SELECT text FROM events WHERE kind = 'card' LIMIT 1" 'EF HPPLMN (6f31) held 2a'
    expect_sql "SELECT count(*) FROM events WHERE text LIKE '%LEFT ALTERED%'" 1
    expect_sent 'CRSM=214.*2a' 3
}

test_an_interrupted_case_says_that_it_has_left_the_card_altered() {
    plug_in
    KEYS=$CARD prepare 't:wait(1, 3600)'
    background "$CELLPROOF" run -c bench.yaml case.lua >out 2>&1
    await 60 grep -qx 01 card
    kill -TERM $!
    wait $! || true
    expect_output 'THE CARD IS LEFT ALTERED: its files were not put back'
    expect_sql "SELECT text FROM events WHERE kind = 'card' LIMIT 1" 'EF HPPLMN (6f31) held 2a'
}

test_a_card_that_was_never_changed_raises_no_alarm() {
    plug_in read-only
    KEYS=$CARD gives 3 '' 'the card refused write_card of EF HPPLMN'
    expect_sql "SELECT count(*) FROM events WHERE text LIKE '%LEFT ALTERED%'" 0
}

# ends_at_once QUIRK TEXT
ends_at_once() {
    plug_in "$1"
    gives 3 't.handset:activate(1); t:wait(2, 3600)' "$2"
    expect_sql 'SELECT air_ms < 60000 FROM results' 1
    expect_sent 'CPIN=' 0
}

test_a_card_that_wants_a_pin_ends_the_case_at_once() {
    ends_at_once pin 'the card asks for its PIN (+CPIN: SIM PIN); set handset.pin'
}

test_so_does_one_that_only_announces_it() {
    ends_at_once announces-pin 'set handset.pin'
}

test_the_pin_is_not_offered_as_a_puk() {
    HANDSET="pin: $PIN" ends_at_once puk 'the card asks for its SIM PUK'
}

test_the_last_attempt_is_not_used() {
    HANDSET="pin: $PIN" ends_at_once 'pin last-attempt' 'one attempt at its PIN left'
}

test_the_pin_is_given_at_each_start_and_never_shown() {
    plug_in pin
    HANDSET="pin: $PIN" gives 0 't.handset:activate(1); t.handset:deactivate(2); t.handset:activate(3)
        require("judge").settle()
        t:log(table.concat(t.handset.driver.unsolicited))' PASS
    expect_sent 'CPIN=' 2
    expect_no_trace_of $PIN
    echo "handset: {pin: ${PIN}x}" >bench.yaml
    expect_exit 2 check -c bench.yaml
    expect_equal "$(grep -c $PIN out)|$(grep -c 'a PIN is 4 to 8 digits' out)" '0|1'
}

test_a_right_pin_is_not_spent_on_a_card_that_is_busy_or_slow_to_open() {
    plug_in pin slow-pin
    HANDSET="pin: $PIN" gives 0 't.handset:activate(1); t.handset:deactivate(2); t.handset:activate(3)' PASS
    expect_sent 'CPIN=' 3
}

test_a_wrong_pin_is_tried_once_by_all_the_cases_and_runs_of_a_daemon() {
    plug_in pin
    HANDSET="pin: $WRONG_PIN" prepare 't.handset:activate(1)'
    cp case.lua other.lua
    start_daemon
    ctl 3 run case.lua other.lua
    expect_reply 'the card did not take handset.pin (+CME ERROR: 16)'
    expect_reply 'did not take handset.pin before'
    ctl 0 reload
    ctl 3 run case.lua
    stop_daemon
    expect_sent 'CPIN=' 1
    expect_no_trace_of $WRONG_PIN
}

test_the_port_is_locked_and_a_locked_port_is_left_alone() {
    plug_in
    exec 4<>modem
    flock 4
    gives 3 '' 'modem is in use by another program'
    [ ! -e commands ] || fail "it sent $(cat commands)"
    flock -u 4
    prepare 't:wait(1, 3600)'
    background "$CELLPROOF" run -c bench.yaml case.lua >out 2>&1 4>&-
    await 60 grep -q CFUN commands
    if flock -n 4; then
        fail 'the port is not locked'
    fi
}

run_tests "$@"
