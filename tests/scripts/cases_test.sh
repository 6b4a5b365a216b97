#!/usr/bin/env bash
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

FIRST=(26.7.1 26.7.2.1 26.7.3.1.3.1 26.7.4.1.3.1 26.8.1.2.6.2 26.8.1.2.7.3 26.9.2 26.9.4)

test_iq_and_bits_give_the_same_verdicts_and_messages() {
    local query='SELECT case_id, variant, step, cell, channel, direction, name FROM messages'
    expect_exit 0 run --air iq --db iq.db "${FIRST[@]}"
    expect_exit 0 run --air bits --db bits.db "${FIRST[@]}"
    expect_output '8 pass'
    diff <(DB=iq.db sql "$query") <(DB=bits.db sql "$query")
}

test_every_gsm_case_passes_over_iq() {
    expect_exit 0 run --air iq 51.010-1
    expect_output ' 0 skip'
}

test_one_seed_gives_one_trace() {
    local query='SELECT case_id, seq, step, air_ms, hex(bytes), fields FROM messages'
    for run in 1 2 3; do
        expect_exit 0 run --seed $((run / 3 + 5)) --db $run.db --pcap $run.pcap "${FIRST[@]}"
        DB=$run.db sql "$query" >$run.trace
    done
    cmp 1.trace 2.trace
    cmp 1.pcap 2.pcap
    if cmp -s 1.trace 3.trace; then
        fail 'another seed gave the same trace'
    fi
}

test_a_fault_that_breaks_its_purpose_fails_each_case_at_that_step() {
    while IFS='|' read -r clause fault reason; do
        expect_exit 1 run --air bits "$clause" --fault "$fault"
        expect_output "$reason"
    done <<'END'
26.7.1|forgets-tmsi-at-power-off|step 14: no CHANNEL REQUEST came within 10.0 s
26.7.1|drop:TMSI REALLOCATION COMPLETE|step 8: no TMSI REALLOCATION COMPLETE came
26.7.2.1|set:AUTHENTICATION RESPONSE.sres=00000000|step 6: AUTHENTICATION RESPONSE.sres is 00000000
26.7.2.1|keeps-old-cksn|step 11: PAGING RESPONSE.cksn is
26.7.3.1.3.1|set:IDENTITY RESPONSE#1.identity=001019|step 6: IDENTITY RESPONSE.identity is 001019
26.7.4.1.3.1|keeps-old-tmsi|step 9: no CHANNEL REQUEST came
26.7.4.1.3.1|drops-tmsi-on-plain-accept|step 20: no CHANNEL REQUEST came
26.7.4.1.3.1|keeps-tmsi-when-given-imsi|step 31: expected no access for 5 s
26.8.1.2.6.2|keeps-call-after-release|step 4: expected RELEASE COMPLETE, but received STATUS
26.8.1.2.7.3|timer:T305=1.2|s after DISCONNECT; T305 allows 27.0 s to 33.0 s
26.9.2|blank-display|step 2: the handset should be showing the number
26.9.2|mute-microphone|step 19: the uplink is not through-connected
26.9.2|mute-earpiece|step 19: the handset should be playing the tester's signal
26.9.4|no-alerting|step B15: the handset should be alerting its user
26.9.4|drop:DISCONNECT|step 22: no DISCONNECT came
END
}

test_a_handset_that_does_not_encipher_or_disconnect_never_passes() {
    expect_exit 3 run --air bits 26.7.2.1 --fault sends-in-clear
    expect_output 'instead of sending CIPHERING MODE COMPLETE'
    expect_exit 3 run --air bits 26.7.2.1 --fault never-disconnects
    expect_output 'instead of being disconnected by the handset'
}

test_other_cells_ciphers_and_algorithms_pass_too() {
    while read -r yaml; do
        echo "$yaml" >bench.yaml
        expect_exit 0 run -c bench.yaml 26.7.4.1.3.1 26.9.4
    done <<'END'
cells: [{band: dcs1800, timeslots: [ccch, sdcch8, tch/h, tch/f], bs_ag_blks_res: 3, bs_pa_mfrms: 9}, {band: gsm900}]
cells: [{band: pcs1900, mcc: 310, mnc: 026, early_classmark: yes}, {band: gsm850, mcc: 310, mnc: 026}]
cells: [{arfcn: 975, bsic: 58, att: no, max_retrans: 7, tx_integer: 50}, {arfcn: 0, bs_pa_mfrms: 2}]
{subscribers: [{algorithm: xor-2g}], handset: {cipher: a5/3}}
subscribers: [{res_length: 6}]
subscribers: [{algorithm: comp128v3, ki: 465b5ce8b199b49faa5f0a2ee238a6bc}]
END
    expect_exit 0 run -c "$SOURCE/config/examples/bench.yaml" 26.7.4.1.3.1 26.9.4
}

test_a_far_noisy_and_mistuned_handset_passes() {
    # 17 dB of Eb/N0 each way, and 100 microseconds of delay, which is 54 symbols there and back
    echo 'radios: [{noise_figure: 52, uplink_loss: 55, delay: 100, frequency_error: -10}]' >bench.yaml
    echo 'cells: [{rxlev_access_min: -60}]' >>bench.yaml
    expect_exit 0 run -c bench.yaml 26.7.2.1 26.9.2
    expect_sql "SELECT DISTINCT fields ->> 'timing_advance' FROM messages WHERE channel = 'AGCH'" 54
}

run_tests "$@"
