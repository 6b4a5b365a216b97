#!/usr/bin/env bash
# Cards in the ordinary network: sequence numbers, wrong keys, and the choice of cipher.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=tests/daemon/lib.sh
. "$SOURCE/tests/daemon/lib.sh"

KI=00112233445566778899aabbccddeeff
OPC=8899aabbccddeeff0011223344556677
MILENAGE="algorithm: milenage, ki: $KI, opc: $OPC"
GSM='cells: [{}]'
UMTS_CS='umts_cells: [{packet: false}]'
UMTS_COMBINED='umts_cells: [{}]'
UMTS_APART='umts_cells: [{network_mode: 2}]'

# start_network CELLS SUBSCRIBERS [KEYS OF THE HANDSET] [OPTION...]: the first subscriber is the
# reference mobile, with its AT port on descriptor 3.
start_network() {
    rm -f cellproof.db*
    printf 'radios: [{speed: 40, air: bits}]\n%s\nsubscribers: [%s]\nhandset: {device: modem, %s}\n' \
        "$1" "$2" "${3:-}" >bench.yaml
    start_daemon "${@:4}"
    exec 3<>modem
    await 60 grep -q '001010123456063 registered on cell ' out
}

test_a_used_usim_is_brought_in_step_in_each_domain() {
    local cells
    for cells in "$UMTS_CS" "$UMTS_COMBINED" "$UMTS_APART"; do
        start_network "$cells" "{$MILENAGE}" '' --habit used-usim
        [ "$cells" = "$UMTS_CS" ] || await 60 status_is 'handsets[0].attached' 1
        stop_daemon
        expect_sql "SELECT sum(name GLOB 'AUTH* FAILURE') > 0, sum(name GLOB '* REJECT') FROM messages" '1|0'
    done
}

# mistaken CELLS CARD SUBSCRIBER TEXT: the mobile's card takes the IMSI of a subscriber with other
# keys.
mistaken() {
    start_network "$1" "{$2}, {imsi: '001010000000002', $3}"
    [ "$1" != "$UMTS_APART" ] || await 60 status_is 'handsets[0].attached' 1
    await_idle
    accepts 'AT+CFUN=0'
    await 60 status_is 'handsets[0].state' detached
    await_quiet
    accepts 'AT+CRSM=214,28423,0,0,9,"080910100000000020"'
    accepts 'AT+CRSM=214,28542,0,0,4,"ffffffff"'
    accepts 'AT+CRSM=214,28531,0,0,4,"ffffffff"'
    accepts 'AT+CFUN=1'
    answers 'AT+CREG?' '+CREG: 0,3'
    expect_equal "$(status_of counts.errors)" 0
    stop_daemon
    expect_output 'subscriber 001010000000002 failed authentication: '
    expect_output "$4"
    expect_sql "SELECT DISTINCT fields ->> 'cause' FROM messages WHERE name GLOB '* REJECT'" 15
    if grep -qi -e "$KI" -e "$OPC" out <(sql .dump); then
        fail 'a key was given away'
    fi
}

test_a_wrong_key_is_named_and_leaves_the_card_usable() {
    local cells
    for cells in "$GSM" "$UMTS_CS" "$UMTS_COMBINED" "$UMTS_APART"; do
        mistaken "$cells" "$MILENAGE" "${MILENAGE/opc/op}" \
            'check its ki, op or opc, and algorithm (an OPc given as op is the usual slip)'
    done
}

test_a_usim_that_is_listed_as_a_sim_is_named() {
    local cells
    for cells in "$UMTS_CS" "$UMTS_COMBINED"; do
        mistaken "$cells" "$MILENAGE" "algorithm: comp128v1, ki: $KI" 'the card is a USIM'
    done
}

calls_the_tone() {
    await_idle
    accepts 'ATD101;'
    answers 'AT%AUDIO?' 'tone,1000'
}

test_a_card_with_comp128_and_milenage_calls_on_both_technologies() {
    local cells
    for cells in "$GSM" "$UMTS_CS"; do
        start_network "$cells" "{$MILENAGE, gsm_algorithm: comp128v3}"
        calls_the_tone
        stop_daemon
    done
}

test_with_a5_0_a_call_is_in_clear() {
    start_network "$GSM" '{}' 'cipher: a5/0'
    calls_the_tone
    stop_daemon
    expect_sql "SELECT DISTINCT fields ->> 'cipher' FROM messages WHERE name = 'CIPHERING MODE COMMAND'" 0
}

run_tests "$@"
