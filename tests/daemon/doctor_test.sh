#!/usr/bin/env bash
# `cellproof doctor`, on the virtual USRP.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=tests/virtual_usrp/lib.sh
. "$SOURCE/tests/virtual_usrp/lib.sh"

ONE_CELL='cells: [{}]'

# Whether the machine keeps time is not ours to decide, so the status may be either.
examine() {
    local status=0
    "$CELLPROOF" doctor -c bench.yaml >out 2>&1 </dev/null || status=$?
    expect_equal $status "$(grep -c -m 1 '^FIX' out)"
}

expect_line() {
    grep -qE -- "$1" out || fail "no '$1' in: $(cat out)"
}

# examine_radio ARGUMENTS [KEYS] [CELLS]: without a handset.
examine_radio() {
    printf 'radios: [%s]\n%s\n' "$(virtual_radio air "$1" "${2:-}")" "${3:-$ONE_CELL}" >bench.yaml
    examine
}

# in_a_loop DELAY|umts
in_a_loop() {
    case $1 in
    30)
        write_bench "$(virtual_radio air loopback=1)" "$ONE_CELL"
        examine
        expect_output 'it locks to the external reference'
        expect_line '^ok +its delay is (29|30)\.. us, as the profile expects'
        expect_output 'it is not tried while a radio is cabled to itself'
        ;;
    123 | 900)
        examine_radio "loopback=1,delay=$1.5"
        expect_line "^FIX .* set loop_delay: $1\."
        ;;
    2000)
        examine_radio loopback=1,delay=2000
        expect_output 'us, and a cell can allow for 1000'
        ;;
    6000)
        examine_radio loopback=1,delay=6000
        expect_output 'what it sends comes back, but cannot be read'
        ;;
    umts)
        examine_radio loopback=1,delay=623.5 '' 'umts_cells: [{}]'
        expect_output '7.6800 MS/s on 2139.9890 MHz'
        expect_line '^FIX .* set loop_delay: 623\.'
        ;;
    esac
}

test_it_measures_any_delay_and_does_not_blame_the_cable() {
    side_by_side in_a_loop 30 123 900 2000 6000 umts
}

test_it_says_what_to_change_about_a_radio() {
    echo "radios: [$(virtual_radio air | sed s/external/internal/)]" >bench.yaml
    (sleep 3 && echo overflow >air.fault) &
    examine
    expect_output 'feed it 10 MHz'
    expect_output 'received samples were not fetched in time'
    expect_output 'join TX/RX to RX2 through 30 dB'
    expect_output 'it is not tried, since handset.device names no port'
}

# doubts_the_reference ARGUMENTS
doubts_the_reference() {
    examine_radio "model=limesdr,$1" 'profile: limesdr'
    case $1 in
    old_module=0) expect_output 'it cannot tell whether it locks to the external reference' ;;
    old_module=1) expect_line '^FIX +its SoapySDR module cannot select a reference' ;;
    esac
}

test_it_claims_no_lock_that_it_cannot_see() {
    side_by_side doubts_the_reference old_module=0 old_module=1
}

test_it_does_not_go_on_from_a_radio_that_cannot_serve() {
    write_bench "$(virtual_radio air)"
    echo unplug >air.fault
    expect_exit 1 doctor -c bench.yaml
    expect_output 'no USRP matches'
    ! grep -q '^handset:' out || fail "$(cat out)"
}

# climb RUNGS [ARGUMENTS] [YAML] [CHANGE]: those that it reaches. The mobile is not told of the change.
climb() {
    write_bench "$(virtual_radio air "${2:-}")" "${3:-$ONE_CELL}"
    sed -i 's/control: mobile/control: at, boot_time: 5/' bench.yaml
    start_mobile ${FAULT:+--fault "$FAULT"} air
    sed -i "${4:-}" bench.yaml
    for _ in 1 2 3; do
        examine
        [ "$(sed -n '/^handset:/,$ s/^\(ok\|FIX\) *\([a-z]*\):.*/\2/p' out | xargs)" = "$1" ] && return
        sed -n '/^handset:/,$p' out | grep -q 'raise latency\|not fetched' || fail "not $1: $(cat out)"
    done
    skip 'this machine stalled in each of three tries'
}

# stops_at RUNG|gsm|umts
stops_at() {
    case $1 in
    gsm)
        climb 'port card cell access link authentication level registration' delay=70
        expect_output "so the handset's first access will show its delay"
        expect_line 'shows a loop delay of (69|70)\.'
        expect_line '^ok +registration'
        ;;
    umts)
        climb 'port card cell access link authentication registration' '' 'umts_cells: [{}]'
        expect_line '^ok +registration'
        ;;
    port)
        climb port '' '' 's/device: modem/device: absent/'
        expect_line '^FIX +port: .*absent.*check handset.device'
        ;;
    card)
        climb 'port card' '' '' '$ a subscribers: [{imsi: "001019999999999"}]'
        expect_line '^FIX +card: its card is not that of subscriber 001019999999999'
        ;;
    cell)
        climb 'port card cell' tx_loss=150
        expect_line '^FIX +cell: the handset does not find PLMN 001-01 .* cable from the transmitter'
        ;;
    access)
        climb 'port card cell access' rx_loss=150
        expect_line '^FIX +access: .* cable to the receiver'
        ;;
    link)
        FAULT='drop:LOCATION UPDATING REQUEST' climb 'port card cell access link'
        expect_line '^FIX +link: '
        ;;
    authentication)
        climb 'port card cell access link authentication' '' '' \
            '$ a subscribers: [{ki: 8a5f31c07e2d49b6a1f0d3c2b5e49687}]'
        expect_line '^FIX +authentication: .*check its ki'
        ;;
    level)
        climb 'port card cell access link authentication level' tx_loss=55
        expect_line '^FIX +level: .* 12 dB weaker .* set radios\[0\].downlink_loss: 55'
        ;;
    esac
}

test_it_climbs_from_the_port_to_a_registration() {
    side_by_side stops_at gsm umts port card level
}

test_it_stops_at_the_first_rung_that_fails() {
    side_by_side stops_at cell access link authentication
}

run_tests "$@"
