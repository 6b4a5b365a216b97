#!/usr/bin/env bash
# The driver against what real devices do, as docs/virtual-usrp.md lists it.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=tests/virtual_usrp/lib.sh
. "$SOURCE/tests/virtual_usrp/lib.sh"

ONE_CELL='cells: [{}]'
ROOMY_SOCKET=socket_samples=12500000

count_faults() {
    sql "SELECT count(*) FROM events WHERE kind IN ('overflow', 'gap', 'underflow', 'late', 'lost')"
}

# faults_after FAULT: prints how many that leads to; the least of three, as the machine adds its own.
faults_after() {
    local before least=999 count
    for _ in 1 2 3; do
        sleep 0.5
        before=$(count_faults)
        inject "$1"
        sleep 1
        count=$(($(count_faults) - before))
        least=$((count < least ? count : least))
    done
    echo "$least"
}

# registers_at DELAY[:KEYS]
registers_at() {
    write_bench "$(virtual_radio air "delay=${1%%:*}" "$(cut -s -d : -f 2- <<<"$1")")" "$ONE_CELL"
    start_mobile air
    write_case case.lua ''
    run_undisturbed 0 case.lua
    expect_delay_shown "${1%%:*}"
    expect_sql "SELECT max(fields ->> 'timing_advance') FROM messages WHERE channel = 'AGCH'" 0
}

test_the_first_access_shows_the_delay_whatever_was_assumed() {
    side_by_side registers_at 5 15 70 140 '15:loop_delay: 70'
}

test_one_underflow_is_one_fault() {
    write_bench "$(virtual_radio air)" "$ONE_CELL"
    start_serving
    expect_equal "$(faults_after underflow)" 1
    expect_equal "$(faults_after late)" 1
    expect_equal "$(tail -n 1 air.log)" 'start of burst'
}

# outlasts_a_stall MODEL
outlasts_a_stall() {
    write_bench "$(virtual_radio air "model=$1" "profile: $1")"
    start_serving
    expect_equal "$(faults_after stall)" 0
}

test_the_buffers_outlast_a_stall_that_the_latency_allows() {
    side_by_side outlasts_a_stall b200 bladerf
}

test_a_users_own_count_of_buffers_holds() {
    write_bench "$(LATENCY=20 virtual_radio air num_send_frames=100)"
    start_serving
    expect_equal "$(head -n 1 air.log)" "buffers $((100 * 2040)) $((170 * 2040))"
}

test_a_sensor_that_fails_once_does_no_harm() {
    write_bench "$(virtual_radio air)" "$ONE_CELL"
    start_serving
    inject sensor
    sleep 1
    stop_serving
    expect_sql "SELECT count(*) FROM events WHERE kind IN ('lost', 'unlocked')" 0
}

# recovers_from FAULT
recovers_from() {
    write_bench "$(virtual_radio air)" "$ONE_CELL"
    start_serving
    echo "$1" >air.fault
    await 20 has_events lost 1
    rm -f air.fault
    await 30 has_events recovered 1
    start_mobile air
    printf 'AT+CFUN=1\r' >modem
    await 90 grep -q 'registered on cell A' out
    stop_serving
}

test_the_daemon_outlives_an_unplugged_radio_and_a_library_that_crashes_or_hangs() {
    side_by_side recovers_from unplug crash hang
}

test_stopping_just_after_the_radio_was_unplugged_is_orderly() {
    write_bench "$(virtual_radio air)" "$ONE_CELL"
    start_serving
    echo unplug >air.fault
    stop_serving
}

test_a_daemon_that_is_killed_takes_its_driver_along() {
    write_bench "$(virtual_radio air)" "$ONE_CELL"
    start_serving
    kill -KILL "$DAEMON"
    await 10 test ! -e air
}

# expect_refusal WORDS
expect_refusal() {
    expect_exit 2 run -c bench.yaml 26.7.2.1
    expect_output "$1"
    ! grep -qs 'start of burst' air.log || fail 'it has transmitted'
}

# meets_a_reference slow|absent|no-fix|lost-fix|interrupted
meets_a_reference() {
    write_bench "$(virtual_radio air lock=14)" "$ONE_CELL"
    case $1 in
    slow) start_serving ;;
    absent)
        echo unlock >air.fault
        expect_refusal 'does not lock to the external reference within 20 s'
        ;;
    no-fix)
        sed -i s/external/gpsdo/ bench.yaml
        echo no-fix >air.fault
        expect_refusal 'its GPSDO has no fix'
        ;;
    lost-fix)
        sed -i s/external/gpsdo/ bench.yaml
        start_serving
        echo no-fix >air.fault
        await 10 has_events unlocked 1
        ;;
    interrupted)
        timeout 3 "$CELLPROOF" run -c bench.yaml 26.7.2.1 >out 2>&1 || true
        expect_output 'radios[0]: interrupted'
        ;;
    esac
}

test_a_reference_has_time_to_lock_and_a_gpsdo_needs_its_fix() {
    side_by_side meets_a_reference slow absent no-fix lost-fix interrupted
}

test_a_message_of_several_lines_is_given_whole() {
    write_bench "$(virtual_radio air model=n210 'profile: n2xx')"
    echo images >air.fault
    expect_refusal 'do not suit this UHD. It has FPGA compatibility number 10, and needs 11.'
}

test_missing_images_are_not_blamed_on_the_cable() {
    ! compgen -G '/usr/*/uhd/images/usrp_b200_fw.hex' || skip "UHD's images are installed"
    ! compgen -G '/usr/local/*/uhd/images/usrp_b200_fw.hex' || skip "UHD's images are installed"
    echo 'radios: [{type: uhd, args: "type=b200,serial=none"}]' >bench.yaml
    UHD_IMAGES_DIR=$PWD expect_exit 1 doctor -c bench.yaml
    expect_output 'run uhd_images_downloader'
    ! grep -q cable out || fail "$(cat out)"
}

test_loss_on_ethernet_is_traced_to_the_socket() {
    write_bench "$(virtual_radio air model=n210 'profile: n2xx')"
    start_serving
    inject stall
    await 10 grep -q 'not fetched in time; on Ethernet, check net.core.rmem_max' out
    [ "$(cat /proc/sys/net/core/rmem_max)" -ge 50000000 ] || expect_output 'sysctl -w net.core.rmem_max'
}

# passes_on MODEL,PROFILE
passes_on() {
    write_bench "$(virtual_radio air "model=${1%,*},$ROOMY_SOCKET" "profile: ${1#*,}")" "$ONE_CELL"
    start_mobile air
    write_case case.lua 'link = rr.page(t, 1, t.A, t.sim.tmsi); link:expect(2, "PAGING RESPONSE")
        t:wait(3, 2); t:check(3, "RXLEV", true, math.abs(link.measurement.fields.rxlev_full - 59) <= 3)
        t:check(4, "the uplink", true, math.abs(link.channel:status().level - 5) <= 4); link:release(5)'
    run_undisturbed 0 case.lua
}

test_each_profile_serves_a_handset_at_the_right_levels() {
    side_by_side passes_on b200,b205mini n210,n2xx x300,x3xx limesdr,limesdr bladerf,bladerf
}

test_a_radio_without_timestamps_is_refused() {
    write_bench "$(virtual_radio air model=hackrf | sed s/external/internal/)"
    expect_refusal 'its samples have no timestamps'
}

test_an_antenna_or_a_reference_that_it_lacks_is_named_with_those_that_it_has() {
    write_bench "$(virtual_radio air model=limesdr)"
    expect_refusal "it has no rx_antenna 'RX2'; it has NONE, LNAH, LNAL, LNAW"
    write_bench "$(virtual_radio air model=bladerf)"
    expect_refusal "it has no reference 'external'; it has internal, ref_in"
}

run_tests "$@"
