#!/usr/bin/env bash
# The `uhd` radio, through libuhd and the virtual USRP, in real time.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=tests/virtual_usrp/lib.sh
. "$SOURCE/tests/virtual_usrp/lib.sh"

ONE_CELL='cells: [{}]'
UNPREPARED='mobile = "unprepared",'
# For a case's body: it asks the operator, and so stands still until `let_go`.
PAUSE='t.handset:observe(1, "ringing")'

answered_by_us() {
    exec "$CELLPROOF" run -c bench.yaml "$@" <answers
}

# start_pausing CASE...
start_pausing() {
    sed -i 's/device: modem/&, commands: {ringing: operator}/' bench.yaml
    mkfifo answers
    exec 5<>answers
    background answered_by_us "$@" >out 2>&1
}

# has_paused COUNT
has_paused() {
    [ "$(grep -c OPERATOR: out)" -ge "$1" ]
}

let_go() {
    echo y >&5
}

test_a_case_passes_across_two_radios_at_the_rate_and_frequency_that_they_report() {
    write_bench "$(virtual_radio low clock=100e6), $(virtual_radio high delay=150 'loop_delay: 150')" \
        'cells: [{}, {band: dcs1800}]'
    start_mobile low high
    write_case case.lua 'mm.check_paging(t, 1, t.A, t.sim.tmsi)
        rr.make_reselect(t.A, t.B); mm.expect_update(t, 2, t.B, { lai = t.A.lai })' 'cells = { "A", "B" },'
    run_undisturbed 0 case.lua
    expect_output 'sends on 939.2970 MHz and listens on 894.3090 MHz, at 2.1739 MS/s'
    expect_sql "SELECT DISTINCT fields ->> 'timing_advance' FROM messages WHERE channel = 'AGCH'" 0
    grep -qE 'cell B, timeslot .: 0 dBm, [-+]0\... symbols, [-+][0-9]{1,2} Hz' out
}

test_each_fault_is_logged_and_inconclusive_and_the_next_case_passes() {
    local faults=(overflow underflow late gap unlock unplug) fault pauses=0
    write_bench "$(virtual_radio air)" "$ONE_CELL"
    start_mobile air
    for fault in "${faults[@]}"; do
        write_case "$fault.lua" "$PAUSE; t:wait(1, 1.5); t:check(2, 'this', 1, 2)" "$UNPREPARED"
    done
    write_case undisturbed.lua "t:check(2, 'this', 1, 2)" "$UNPREPARED"
    start_pausing "${faults[@]/%/.lua}" undisturbed.lua 26.7.2.1
    for fault in "${faults[@]}"; do
        await 60 has_paused $((++pauses))
        echo "$fault" >air.fault
        let_go
        await 60 grep -qE "^[A-Z]+ +$fault.lua" out
        rm -f air.fault
    done
    await 120 grep -q ' pass, ' out
    expect_sql "SELECT DISTINCT verdict FROM results WHERE case_id NOT IN ('undisturbed.lua', '51.010-1/26.7.2.1')" inconc
    for fault in overflow:overflow underflow:underflow late:late gap:gap unlock:unlocked unplug:lost; do
        expect_sql "SELECT count(*) > 0 FROM events WHERE case_id = '${fault%:*}.lua' AND kind = '${fault#*:}'" 1
    done
    await 30 has_events recovered 2
    # Unless the machine itself has stalled, the last two are judged as usual.
    expect_sql "SELECT count(*) FROM results r WHERE (case_id = 'undisturbed.lua' AND verdict = 'fail')
        OR (case_id LIKE '%26.7.2.1' AND verdict = 'pass') OR (case_id IN ('undisturbed.lua', '51.010-1/26.7.2.1')
        AND verdict = 'inconc' AND reason GLOB 'radios*' AND reason NOT GLOB '*device*')" 2
}

test_a_link_outlives_lost_samples_because_the_frames_keep_their_time() {
    write_bench "$(virtual_radio air)" "$ONE_CELL"
    start_mobile air
    write_case case.lua 'link = rr.page(t, 1, t.A, t.sim.tmsi); link:expect(2, "PAGING RESPONSE")
        link:cipher(3); '"$PAUSE"'; t:wait(4, 1); mm.identify(link, 5, "imsi"); link:release(6)'
    start_pausing case.lua
    await 60 has_paused 1
    for fault in gap overflow late; do
        inject $fault
    done
    let_go
    await 60 grep -q ' pass, ' out
    expect_sql 'SELECT verdict, (SELECT count(*) FROM findings) FROM results' 'inconc|0'
}

test_a_case_that_the_bench_cannot_or_may_not_cover_does_not_start() {
    write_bench "$(virtual_radio air | sed s/conducted/licensed/)" 'cells: [{}, {}]'
    start_mobile air
    write_case band.lua '' 'cells = { A = { band = "dcs1800" } },'
    write_case level.lua '' 'cells = { A = { level = -40 } },'
    write_case plmn.lua '' 'cells = { A = {}, B = { plmn = "262-01", on = false } },'
    run_undisturbed 3 band.lua level.lua plmn.lua 26.9.7
    expect_output 'cell A needs ARFCN 590 in dcs1800, but no radio covers 1820.8 MHz; the bench has 937.6 to 944.6'
    expect_output "-40 dBm is more than the radio's -50 dBm; radios[0] is in the open"
    expect_sql "SELECT text GLOB '*gains of 40 and*' FROM events WHERE kind = 'tuning'" 1
    expect_output 'cell B would broadcast PLMN 262-01, which needs environment conducted or shielded'
    expect_sql 'SELECT count(*), (SELECT count(*) FROM messages) FROM results WHERE verdict = "inconc"' '4|0'
}

test_nothing_is_sent_unless_the_configuration_says_so() {
    write_bench "$(virtual_radio air | sed 's/transmit: true/transmit: false/')"
    expect_exit 2 run -c bench.yaml 26.7.2.1
    expect_output 'radios[0] may not transmit'
    expect_exit 2 serve -c bench.yaml
    [ ! -L air ] || fail 'the radio was opened'
    write_bench "$(virtual_radio air | sed 's/environment: conducted, //')"
    expect_exit 2 check -c bench.yaml
    expect_output 'say where, with environment: conducted, shielded or licensed'
}

test_stopping_ends_the_transmission() {
    write_bench "$(virtual_radio air)" "$ONE_CELL"
    start_mobile air
    start_serving
    await 60 grep -q 'registered on cell A' out
    stop_serving
    expect_equal "$(tail -n 1 air.log)" 'end of burst'
}

test_a_stranger_is_turned_away_and_masked_and_makes_a_case_inconclusive() {
    write_bench "$(virtual_radio air)" "$ONE_CELL"
    printf 'subscribers: [{imsi: 262019876543210}]\nhandset: {device: other}\n' >other.yaml
    # It has the air to itself: the handset under test is on none.
    start_mobile nowhere
    background "$CELLPROOF" mobile -c other.yaml air 2>other.log
    await 20 test -e other
    printf 'AT+CFUN=1\r' >other
    write_case case.lua 't:expect_silence(1, 60)' "$UNPREPARED"
    expect_exit 3 run -c bench.yaml case.lua --pcap air.pcap -v
    expect_sql "SELECT count(*) FROM events WHERE kind = 'stranger'" 1
    expect_sql "SELECT fields ->> 'cause' FROM messages WHERE name LIKE '%REJECT'" 15
    expect_sql "SELECT fields ->> 'identity' FROM messages WHERE name LIKE 'LOC%REQUEST'" 000000000000000
    if { cat out && sql .dump && od -An -v -tx1 air.pcap | tr -d ' \n'; } | grep -qiE '9876543210|89674523'; then
        fail 'its IMSI was recorded'
    fi
}

run_tests "$@"
