#!/usr/bin/env bash
# The AT driver, against a modem on a pseudo-terminal.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

modem() {
    exec socat -t 0.05 PTY,link=modem,rawer "EXEC:$SOURCE/tests/daemon/fake_modem.sh"
}

# plug_in [FUNCTION]: which stands in for `modem`
plug_in() {
    need_program socat
    background "${1:-modem}"
    await 20 test -e modem
}

# gives STATUS BODY TEXT [COMMANDS]
gives() {
    cat >bench.yaml <<END
radios: [{type: trx, port: 16800, speed: 4}]
handset: {control: at, device: modem, settle_time: 0, commands: {${4:-}}}
END
    write_case case.lua "$2" 'mobile = "unprepared",'
    expect_exit "$1" run -c bench.yaml case.lua
    expect_output "$3"
}

# What was sent, but for probing and questions about the modem and its card
orders() {
    grep -vx 'AT\|AT+CMEE=1\|AT+CGM.\|AT+CPIN?' commands | xargs
}

test_echo_and_unsolicited_results_are_not_taken_for_the_answer() {
    plug_in
    gives 0 't.handset:dial(1, { number = "1234" })
        t.handset:observe(2, "display", { number = "1234" })
        t.handset:observe(3, "ringback")
        t.handset:hang_up(4)
        t.handset:observe(5, "ringing")' PASS
    expect_equal "$(orders)" 'AT+CFUN=0 ATD1234; AT+CLCC AT+CLCC AT+CHUP AT+CFUN=1'
    gives 1 't.handset:observe(1, "display", { number = "999" })' 'should be showing the number 999'
    gives 1 't.handset:observe(1, "ringing")' 'should be alerting its user'
}

test_an_error_is_inconclusive_and_quoted_as_text() {
    plug_in
    gives 3 't.handset:dial(7, { number = "1" })' 'step 7: the handset answered ATD1; with ERROR'
    gives 3 't.handset:dial(7, { number = "2" })' 'with +CME ERROR: 30'
    gives 3 't.handset:dial(7, { number = "3" })' 'with +CME ERROR: \x1b[2J'
    expect_sql 'SELECT DISTINCT verdict FROM results' inconc
    gives 0 't.handset:dial(7, { number = "1", may_refuse = true })' PASS
}

test_silence_is_inconclusive_and_the_next_command_works() {
    plug_in
    gives 3 't.handset:accept_sessions(7)' 'step 7: the handset did not answer AT+CGAUTO=1 within 10 s'
    expect_equal "$(orders)" 'AT+CFUN=0 AT+CGAUTO=1 AT+CFUN=1'
}

test_a_call_command_that_is_answered_late_does_not_hold_the_case_up() {
    plug_in
    gives 0 'local began = t:now()
        t.handset:dial(1, { number = "5" })
        require("judge").settle()
        t:check(2, "under T303", true, t:now() - began < 27)
        t.handset:hang_up(3)' PASS
    grep -qx AT+CHUP commands
}

come_back_after_power_off() {
    (modem)
    sleep 1
    modem
}

test_the_port_may_vanish_at_power_off() {
    plug_in come_back_after_power_off
    gives 0 't.handset:activate(1); t.handset:hang_up(2)' PASS 'switch_off: AT+CPOF'
    expect_equal "$(orders)" 'AT+CPOF AT+CFUN=1 AT+CHUP'
}

test_the_port_may_not_vanish_at_other_times() {
    plug_in
    gives 3 't.handset:dial(7, { number = "4" })' "step 7: the handset's port went away during ATD4;"
    await 20 test ! -L modem
    gives 3 '' 'cannot reach the handset: modem: No such file or directory'
}

test_an_argument_cannot_carry_a_second_command() {
    plug_in
    gives 3 't.handset:dial(1, { number = "1;\rAT+CPOF" })' 'cannot be sent to a handset'
    if grep -q CPOF commands; then
        fail 'the second command was sent'
    fi
}

run_tests "$@"
