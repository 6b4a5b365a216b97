#!/usr/bin/env bash
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

test_a_ussd_request_has_an_mm_connection_of_its_own() {
    expect_exit 0 run --air bits "$SOURCE/tests/mobile/supplementary.lua"
    expect_output '1 pass'
}

test_calls_are_held_and_joined() {
    expect_exit 0 run --air bits "$SOURCE/tests/mobile/multiparty.lua"
    expect_output '1 pass'
    expect_sql "SELECT count(*) FROM events WHERE text GLOB '*ATD4; with NO CARRIER'" 1
}

test_tshark_reads_the_components_as_we_do() {
    need_program tshark
    expect_exit 0 run --air bits --pcap calls.pcap "$SOURCE/tests/mobile/multiparty.lua"
    local ours theirs
    ours=$(sqlite3 cellproof.db "SELECT fields ->> 'facility_invoke_id', fields ->> 'facility_operation',
        fields ->> 'auxiliary_states_hold', fields ->> 'auxiliary_states_mpty' FROM messages
        WHERE direction = 'ul' AND (fields ->> 'facility_component' = 'invoke'
        OR fields ->> 'auxiliary_states' IS NOT NULL)" | sort -u)
    theirs=$(tshark -r calls.pcap -T fields -E separator='|' -e gsm_old.invokeID -e gsm_old.localValue \
        -e gsm_a.dtap.hold_auxiliary_state -e gsm_a.dtap.multi_party_auxiliary_state \
        -Y 'gsmtap.uplink == 1 && (gsm_old.invoke_element || gsm_a.dtap.hold_auxiliary_state)' \
        2>/dev/null | sort -u)
    expect_equal "$theirs" "$ours"
    expect_equal "$(cut -d'|' -f2 <<<"$theirs" | sort -u | xargs)" '121 122 123 124'
    expect_equal "$(tshark -r calls.pcap -Y 'gsmtap.uplink == 1 && _ws.malformed' 2>/dev/null)" ''
}

test_a_handset_without_calls_or_speech_takes_the_other_branches() {
    while read -r pics; do
        echo "handset: {pics: {$pics}}" >bench.yaml
        expect_exit 0 run -c bench.yaml --air bits 26.7.5 26.9.2 26.9.3 26.9.4 26.9.5
    done <<'END'
TSPC_AddInfo_MOsvc: no, TSPC_AddInfo_MTsvc: no
TSPC_AddInfo_Full_rate_version_1: no, TSPC_AddInfo_Half_rate_version_1: no
END
}

run_tests "$@"
