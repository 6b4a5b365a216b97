#!/usr/bin/env bash
# IMS emergency calls between the scripts and the reference mobile.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

test_calls_off_the_straight_path() {
    expect_exit 0 run --air bits "$SOURCE/tests/scripts/ims.lua"
    # Retransmissions have no rows.
    expect_sql "SELECT count(*) FROM messages WHERE variant = 'slow' AND name = 'REGISTER'" 2
}

test_a_client_without_ipsec() {
    echo "ims: { ipsec: false }" >bench.yaml
    expect_exit 0 run --air bits -c bench.yaml 34.108/7.2.5.1
    expect_sql "SELECT count(*) FROM messages WHERE channel = 'SIP' AND fields LIKE '%security%'" 0
}

test_an_answer_is_repeated_until_it_is_acknowledged() {
    expect_exit 1 run --air bits --pcap call.pcap --fault drop:ACK 34.108/7.2.5.2
    expect_output "step 16.5: no ACK came"
    # At once, and after 2 s, 6 s and 14 s; the next is due as the tester gives up.
    [ "$(grep -ac '^a=fmtp.*max-red' call.pcap)" -ge 5 ] || fail "200 OK was not repeated"
}

test_the_identities_of_an_isim_are_expected() {
    echo "ims: { public_identity: 'sip:alice@ims.example' }" >bench.yaml
    expect_exit 0 run --air bits -c bench.yaml 34.108/7.2.5.1
    expect_exit 1 run --air bits -c bench.yaml --fault set:REGISTER.from=sip:bob@ims.example 34.108/7.2.5.1
    expect_output "expected sip:alice@ims.example"
}

test_a_fault_in_sip_is_checked_when_it_is_read() {
    expect_exit 2 run --fault set:INVITE.sdp_prot=1 34.108/7.2.5.2
    expect_output "did you mean sdp_port?"
}

test_the_loopback_port_cannot_have_ipsec() {
    echo "ims: { loopback_port: 5060 }" >bench.yaml
    expect_exit 2 check -c bench.yaml
    expect_output "add ipsec: false"
}

run_tests "$@"
