#!/usr/bin/env bash
# What a case takes from the bench, what it sets itself, and what it cannot.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

# on YAML STATUS CASE...
on() {
    echo "$1" >bench.yaml
    expect_exit "$2" run --air bits -c bench.yaml "${@:3}"
}

# passes_on YAML CASE...
passes_on() {
    on "$1" 0 "${@:2}"
    expect_output ' 0 skip'
}

# falls_short YAML CASE REASON
falls_short() {
    on "$1" 3 "$2"
    expect_output INCONC
    expect_output "$3"
}

both() {
    echo "cells: [{$1}, {$1}]"
}

test_a_clause_has_its_default_cells_whatever_the_file_says() {
    passes_on "$(both 'max_retrans: 2')" 26.7.4.5.1 26.7.5.8.1
    passes_on "$(both 'emergency_calls: no')" 26.9.6.1.1 26.9.6.2.1
    passes_on "$(both 'barred: yes, barred_classes: [0], rxlev_access_min: -47')" 26.7.1 26.9.6.2.1
    passes_on "$(both 'neighbours: [99], ncc_permitted: 0, t3212: 6')" 26.7.4.1.3.1 26.8.1.4.3.1
    passes_on "$(both 'timeslots: [ccch, sdcch8], bs_ag_blks_res: 7')" 26.9.2 26.9.7
    passes_on "$(both 'timeslots: [ccch, sdcch8, tch/f, tch/f, tch/h, tch/h]')" 26.8.1.4.3.1
    passes_on 'cells: [{}, {mnc: 02, level: -130}]' 26.8.2.1
    passes_on 'umts_cells: [{barred: yes, att: no}]' 7.2.2.1 7.2.3.1
}

test_what_a_clause_leaves_free_stays_as_configured() {
    passes_on 'cells: [{arfcn: 62, mcc: 262, mnc: 07, lac: 9, bs_pa_mfrms: 3}]' 26.7.2.1
    expect_sql "SELECT DISTINCT fields ->> 'lai', fields ->> 'bs_pa_mfrms' FROM messages
        WHERE name = 'SYSTEM INFORMATION TYPE 3'" '262-07-9|1'
}

test_a_case_of_the_users_own_takes_the_files_settings() {
    write_case case.lua 't:check(1, "max_retrans", 4, t.A.max_retrans); t:check(1, "t3212", 6, t.A.t3212)'
    passes_on 'cells: [{max_retrans: 4, t3212: 6}]' case.lua
}

test_a_weak_bench_serves_while_every_cell_can_be_used() {
    passes_on 'cells: [{level: -75}, {level: -85}, {level: -85}]' 26.7.4.2.2.3.1 26.7.4.2.3 26.8.2.1
    falls_short 'cells: [{level: -85}, {}]' 26.7.4.2.3 'raise cells[0].level by 5 dB'
    falls_short 'umts_cells: [{level: -114}]' 7.2.3.1 'raise umts_cells[0].level by 9 dB'
}

test_the_simulated_path_must_carry_every_message() {
    falls_short 'radios: [{noise_figure: 60, uplink_loss: 0}]' 26.7.2.1 'lower radios[0].noise_figure'
    falls_short 'radios: [{uplink_loss: 110}]' 26.7.2.1 'lower radios[0].uplink_loss by 8 dB'
    echo 'radios: [{fading: ht, velocity: 500}]' >bench.yaml
    expect_exit 3 run -c bench.yaml 26.7.2.1
    expect_output 'lower radios[0].velocity to 100'
    passes_on 'radios: [{uplink_loss: 100}]' 7.2.3.1
    falls_short 'radios: [{uplink_loss: 130}]' 7.2.3.1 'lower radios[0].uplink_loss'
}

test_bands_that_will_not_do_are_named() {
    passes_on 'cells: [{}, {band: dcs1800}]' 26.7.4.1.3.1
    falls_short 'cells: [{}, {band: dcs1800}]' 26.7.4.1.3.2 'set cells[1].band to gsm900'
    falls_short 'cells: [{band: pcs1900}, {band: dcs1800}]' 26.7.1 'change cells[1].band'
    falls_short '{cells: [{arfcn: 975}], handset: {pics: {TSPC_Type_GSM_E_Band: no}}}' 26.7.2.1 \
        'TSPC_Type_GSM_E_Band: false; change cells[0].arfcn'
    on "handset: {pics: {$(printf 'TSPC_Type_%s_Band: no, ' GSM_{P,E,850} DCS PCS)}}" 0 26.7.2.1 7.2.2.1
    expect_output '1 pass, 0 fail, 0 inconc, 0 error, 1 skip'
    falls_short 'cells: [{}]' 26.7.4.1.3.2 'the case needs cell B'
}

test_the_ims_identities_follow_the_card() {
    passes_on '{umts_cells: [{mcc: 310, mnc: 410}], subscribers: [{imsi: 310410123456789}]}' 7.2.5.1
    expect_sql "SELECT DISTINCT fields ->> 'auth_realm' FROM messages WHERE name = 'REGISTER'" \
        ims.mnc410.mcc310.3gppnetwork.org
    passes_on '{umts_cells: [{mcc: 302, mnc: 720}], subscribers: [{imsi: 302720123456789}]}' 7.2.5.1
    expect_sql "SELECT count(*) > 0 FROM messages WHERE fields ->> 'auth_realm' GLOB 'ims.mnc720.*'" 1
    passes_on 'ims: {domain: example.org, public_identity: "sip:me@example.org"}' 7.2.5.1
}

test_a_card_that_will_not_do_is_named() {
    falls_short 'subscribers: [{card: sim}]' 26.9.6a.1.4 'is not a usim'
    passes_on 'subscribers: [{imsi: 022020123456789}]' 26.7.4.5.4.4 26.7.4.6
}

test_the_numbers_and_services_dialled_follow_the_bench() {
    passes_on '{cells: [{band: gsm850, mcc: 334}], handset: {pics: {TSPC_R99_Emerg: no}}}' 26.9.6.1.1
    passes_on 'handset: {pics: {TSPC_Serv_BS61: no, TSPC_Serv_TS61: yes}}' 26.8.1.4.5.1
    passes_on 'handset: {pics: {TSPC_Serv_BS61: no, TSPC_Serv_BS81: yes}}' 26.8.1.4.5.1
}

test_a_handset_without_ip_skips_the_sessions() {
    on 'handset: {pics: {pc_IPv4: no, pc_IPv6: no}}' 0 7.2.4 7.2.6
    expect_output '0 pass, 0 fail, 0 inconc, 0 error, 3 skip'
}

test_ringback_is_looked_for_only_where_the_clause_demands_it() {
    passes_on 'handset: {commands: {ringback: none}}' 26.9.2 26.9.3 26.8.2.1 --fault no-alerting
    falls_short 'handset: {commands: {ringback: none}}' 26.8.1.2.4.13 handset.commands.ringback
    on '{}' 1 26.9.2 --fault no-alerting
}

test_any_settle_time_will_do_unless_a_timer_runs_out_first() {
    passes_on '{radios: [{fresh_for_each_case: no}], handset: {settle_time: 0}}' 7.2.2 26.7.3.2
    falls_short 'handset: {settle_time: 20}' 26.7.4.3.4 'lower handset.settle_time'
}

run_tests "$@"
