#!/usr/bin/env bash
# IP across the air: from a case, and between the ordinary network and this computer.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=tests/daemon/lib.sh
. "$SOURCE/tests/daemon/lib.sh"

# write_session_case BODY: which has a `session` in both IP versions, and its `context`.
write_session_case() {
    write_case ping.lua "
        local ip, session = require 'ip', require 'sm.originate'(t, 'ipv4v6')
        local context = session.context
        t:check(14, 'autoconfiguration', true, ip.allow_autoconfiguration(14, context))
        $1" 'technology = "umts", mobile = "attached",'
}

write_ping_case() {
    write_session_case "
        for _, version in ipairs(context.versions) do
          for _, size in ipairs { $1 } do
            ip.expect_echo(15, context, version, size)
            ip.expect_ping(t, 16, context, version, size)
          end
        end"
}

test_pings_cross_the_air_both_ways_in_both_versions() {
    write_ping_case 56
    expect_exit 0 run --air iq ./ping.lua
    expect_sql "SELECT direction, channel, name, step, fields ->> 'source', fields ->> 'prefix'
        FROM messages WHERE name LIKE 'ROUTER %' ORDER BY seq" \
        'ul|DTCH|ROUTER SOLICITATION|14|fe80::2|
dl|DTCH|ROUTER ADVERTISEMENT|14|fe80::1|2001:db8:77:1::/64'
}

test_a_ping_without_a_bearer_fails_its_step() {
    write_session_case "
        t:check(14, 'a round trip', true, context:ping 'ipv6' > 0)
        context:detach()
        ip.expect_echo(15, context, 'ipv4')
        ip.expect_ping(t, 16, context, 'ipv6')"
    expect_exit 1 run --air bits ./ping.lua
    expect_output 'step 15: the ping to 10.77.0.3 failed: no reply in 10 s'
    expect_sql 'SELECT step, received FROM findings' '15|no reply in 10 s
16|%PING: timeout
16|none'
}

test_tshark_finds_our_checksums_right_and_nothing_malformed() {
    need_program tshark
    write_ping_case '57, 3000'
    echo 'packet: {ipv6: {dns: "2001:db8::53"}}' >bench.yaml
    expect_exit 0 run -c bench.yaml --air bits --pcap ping.pcap ./ping.lua
    tshark -r ping.pcap -o ip.check_checksum:TRUE -Y '!udp' -T fields -E separator=, \
        -e ip.checksum.status -e icmp.type -e icmp.checksum.status -e icmpv6.type \
        -e icmpv6.checksum.status -e icmpv6.opt.rdnss -e _ws.malformed -e _ws.expert.message \
        2>/dev/null | LC_ALL=C sort | uniq -c | tr -d ' ' >found
    # With their counts. Those without ICMP are the fragments before the last.
    expect_equal "$(cat found)" '8,,,,,,,
4,,,128,1,,,
4,,,129,1,,,
1,,,133,1,,,
1,,,134,1,2001:db8::53,,
81,,,,,,,
41,0,1,,,,,
41,8,1,,,,,'
}

# Has $CELLPROOF run in a network namespace of its own, with these options of setpriv.
use_namespace() {
    need_program ip
    need_program ping
    need_program setpriv
    unshare -Urn sh -c 'ip tuntap add mode tun name probe && ip address add fd00::1/64 dev probe' ||
        skip 'no TUN device with IPv6 can be made in a namespace here'
    printf '#!/bin/sh\nexec unshare -Urn setpriv %s "%s" "$@"\n' "$*" "$CELLPROOF" >isolated
    chmod +x isolated
    cat >bench.yaml <<'END'
radios: [{air: bits, speed: 8}]
umts_cells: [{}]
packet: {tun: cellproof0}
subscribers: [{ipv4: 10.77.1.9, ipv6: "2001:db8:77:9::9"}]
handset: {device: modem}
END
}

# These two try again, since a packet that meets the release of an idle connection may be lost.
host_pings() {
    nsenter -t "$DAEMON" -U -n --preserve-credentials ping -n -c 1 -i 3 -w 90 "$@" >said 2>&1 ||
        fail "ping $*: $(cat said out)"
}

handset_pings() {
    answers "AT%PING=\"$1\"" reply
}

test_the_systems_ping_reaches_a_handset_through_the_tun_device() {
    use_namespace
    CELLPROOF=./isolated start_daemon
    exec 3<>modem
    await 120 grep -q 'attached for packets' out
    await_quiet
    accepts 'AT+CGDCONT=1,"IPV4V6"'
    accepts 'AT+CGACT=1,1'
    answers 'AT+CGPADDR=1' '"10.77.1.9","2001:db8:77:9::9"'

    host_pings 10.77.0.1
    for address in 10.77.1.9 2001:db8:77:9::9; do
        host_pings "$address"
        host_pings -s 2000 "$address"
    done
    for address in 10.77.0.2 2001:db8:77::2; do
        handset_pings "$address"
    done

    # Without a connection, the handset is paged for the host's packet, and asks for its own.
    await_quiet
    host_pings 2001:db8:77:9::9
    await 30 has_logged 'PAGING TYPE 1' 1
    await_quiet
    handset_pings 10.77.0.2
    stop_daemon
}

test_a_tun_device_that_cannot_be_made_is_explained() {
    use_namespace --bounding-set -net_admin
    CELLPROOF=./isolated expect_exit 2 serve -c bench.yaml
    expect_output 'packet.tun: cellproof0 cannot be set up: Operation not permitted; it takes CAP_NET_ADMIN'
}

run_tests "$@"
