#!/usr/bin/env bash
# UMTS on the `uhd` radio, through libuhd and the virtual USRP, in real time.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=tests/virtual_usrp/lib.sh
. "$SOURCE/tests/virtual_usrp/lib.sh"

ONE_CELL='umts_cells: [{}]'

test_an_incoming_call_passes() {
    write_bench "$(virtual_radio air)" "$ONE_CELL"
    start_mobile air
    run_undisturbed 0 34.108/7.2.3.1
    expect_output 'at 7.6800 MS/s'
}

# expect_resampling MODEL,PROFILE,TIMES
expect_resampling() {
    local model profile times
    IFS=, read -r model profile times <<<"$1"
    write_bench "$(virtual_radio air "model=$model" "profile: $profile")" "$ONE_CELL"
    start_serving
    await 10 grep -q 'sends on' out
    expect_equal "$(grep -c 'has to be resampled' out)" "$times"
}

test_a_rate_that_is_a_hair_off_is_not_resampled() {
    side_by_side expect_resampling b200,b2xx,0 x300,x3xx,1
}

# finds_the_handset DELAY
finds_the_handset() {
    write_bench "$(virtual_radio air "delay=$1")" "$ONE_CELL"
    start_mobile air
    write_case case.lua '' 'technology = "umts",'
    run_undisturbed 0 case.lua
    expect_delay_shown "$1"
}

test_the_first_preamble_shows_the_delay() {
    side_by_side finds_the_handset 1 140
}

test_a_case_that_the_radio_does_not_cover_does_not_start() {
    write_bench "$(virtual_radio air '' 'technology: umts, frequency: 2120, rate: 7.68')" "$ONE_CELL"
    start_mobile air
    run_undisturbed 3 34.108/7.2.3.1 26.7.2.1
    expect_output 'no radio covers 2140.0 MHz; the bench has 2116.9 to 2123.1 MHz'
    expect_output "no radio has that cell's technology"
    expect_sql 'SELECT count(*) FROM messages' 0
}

# expect_technologies BENCH TECHNOLOGY...
expect_technologies() {
    echo "$1" >bench.yaml
    expect_exit 0 check -c bench.yaml
    expect_equal "$(sed -n 's/^ *technology: //p' out | xargs)" "${*:2}"
}

test_a_radio_takes_its_technology_from_the_cells() {
    local two='radios: [{type: uhd, args: a, reference: gpsdo}, {type: uhd, args: b, reference: gpsdo}]'
    expect_technologies '{radios: [{type: uhd}]}' gsm
    expect_technologies "{radios: [{type: uhd}], $ONE_CELL}" umts
    expect_output 'loop_delay: 13.2'
    expect_technologies "{$two, cells: [{}], $ONE_CELL}" gsm umts
    expect_technologies "{$two, cells: [{}, {band: dcs1800}], $ONE_CELL}" gsm gsm
}

# expect_refusal KEYS WORDS
expect_refusal() {
    echo "radios: [{technology: umts, $1}]" >bench.yaml
    expect_exit 2 check -c bench.yaml
    expect_output "$2"
}

test_keys_that_do_not_go_with_umts_are_refused() {
    expect_refusal 'type: trx' 'a trx radio carries only GSM'
    expect_refusal 'type: uhd, band: gsm900' 'takes its band from its frequency'
    expect_refusal 'type: uhd, frequency: 1500' '1500 MHz is in no UMTS downlink'
    expect_refusal 'type: uhd, rate: 4' 'UMTS needs at least 6.5'
}

run_tests "$@"
