#!/usr/bin/env bash
# The reference mobile's habits on the air, and how the tester bears with them.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

PAGED='link = rr.page(t, "1-3", t.A, t.sim.tmsi); link:expect(4, "PAGING RESPONSE");'
# After this, a chatty handset makes its queries.
REGISTERS='t.handset:activate(1); link = mm.expect_update(t, "2-4", t.A)
    mm.accept_with_tmsi(link, "5-6"); link:release(7);'
OFF='mobile = "switched_off",'

# gives STATUS BODY TEXT KEYS [OPTION...]
gives() {
    write_case case.lua "$2" "$4"
    expect_exit "$1" run --air bits case.lua "${@:5}"
    expect_output "$3"
}

# seconds_between FROM TO: in the latest run, each the last message of that name
seconds_between() {
    local last='SELECT max(air_ms) FROM messages WHERE run_id = (SELECT max(run_id) FROM results)'
    sql "SELECT round((($last AND name = '$2') - ($last AND name = '$1')) / 1000)"
}

test_habits_are_listed_checked_and_recorded() {
    expect_exit 0 habits
    expect_output $'slow-boot\ttakes'
    cut -f 1 out | sed 's/^/--habit=/' >options
    mapfile -t options <options
    expect_exit 0 run --air bits "${options[@]}" 26.7.2.1
    expect_exit 0 run --air bits --habit all 26.7.2.1
    expect_sql 'SELECT count(DISTINCT faults) FROM results' 1
    expect_exit 0 run --air bits --habit slow-boot=20 --habit redials 26.7.2.1
    expect_sql 'SELECT faults FROM results WHERE run_id = 3' $'habit:slow-boot=20\nhabit:redials'

    while IFS='|' read -r habit error; do
        expect_exit 2 run --habit "$habit" 26.7.2.1
        expect_output "$error"
    done <<'END'
chaty|did you mean chatty?
zzzzzzzzzz|a name from `cellproof habits`
chatty=2|chatty takes no value
slow-boot=soon|slow-boot takes a whole number from 0 to 300
slow-boot=-1|slow-boot takes a whole number
END
    echo 'radios: [{type: trx}]' >bench.yaml
    expect_exit 2 run -c bench.yaml --habit all 26.7.2.1
    expect_output '--habit applies only to the reference mobile'
}

test_a_slow_boot_takes_its_time_whatever_the_bench_says() {
    for boot_time in 0 75; do
        echo "handset: {boot_time: $boot_time}" >bench.yaml
        gives 0 't.handset:activate(1); local on = t:now()
            t:check(2, "boot", 40, math.floor(rr.expect_request(t, 2, t.A, ANY).at - on + 0.5))' \
            PASS "$OFF" -c bench.yaml --habit slow-boot=40
    done
}

test_a_slow_boot_is_neither_late_nor_a_silence() {
    gives 0 't.handset:activate(1); rr.expect_request(t, 2, t.A, ANY, { within = 5 })' PASS \
        "$OFF max_duration = 10," --habit slow-boot
    gives 1 't.handset:activate(1); t:expect_silence(2, 5)' 'expected no access for 5 s' "$OFF" \
        --habit slow-boot
    # These start without registering.
    expect_exit 0 run --air bits --habit slow-boot=200 26.9.6.2.1 7.2.2.1
    expect_exit 3 run --air bits --habit slow-boot=200 26.7.2.1
    expect_output 'raise handset.boot_time'
}

test_slow_answers_are_that_much_later() {
    for technology in gsm umts; do
        write_case case.lua 'link = t.cell.rr.page(t, 1, t.cell, t.sim.tmsi)
            link:expect(2, "PAGING RESPONSE"); mm.identify(link, 3, "imsi")' "technology = '$technology',"
        for delay in 0 2; do
            expect_exit 0 run --air bits --habit "slow-answers=${delay}000" case.lua
            expect_equal "$(seconds_between 'IDENTITY REQUEST' 'IDENTITY RESPONSE')" "$delay.0"
        done
    done
}

test_an_order_does_not_overtake_a_slow_handset() {
    gives 0 'link:send(1, "DISCONNECT", { progress = 8 }); t.handset:hang_up(2); link:expect(3, "RELEASE")' \
        PASS 'preamble = require("cc.outgoing")(1, "U10"),' --habit slow-answers=2000
}

test_a_slow_neighbour_is_found_as_late_as_is_allowed() {
    local body='t.B:set { on = true, level = -50 }; t.A:set { level = -80 }; local since = t:now()
        rr.expect_request(t, 1, t.B, "location_updating", { since = since, window = { 30, 45 } })'
    gives 0 "$body" PASS 'cells = { "A", B = { on = false } },' --habit slow-neighbours
    gives 1 "$body" 'allows 30.0 s to 45.0 s' 'cells = { "A", B = { on = false } },'
}

test_a_call_is_redialled_once() {
    local keys='cells = cc.CELLS_FOR_FAILURE, preamble = require("cc.outgoing")(1, "U3"),'
    gives 0 'link:fail(1); link = rr.access(t, 2, t.A, "originating", { window = { 10, 16 } })
        link:expect(3, "CM SERVICE REQUEST"); link:cipher(4)
        link:expect(5, "SETUP", { called_number = t.handset.dialled })
        link:fail(6); t:expect_silence(7, 60)' PASS "$keys" --habit redials
    gives 3 'link:fail(1); t:expect_silence(2, 30)' 'started a call of its own' "$keys" --habit redials
    gives 0 "link:fail(1); t:await_idle(2, 15); $PAGED" PASS "$keys" --habit redials
}

test_a_redial_hides_no_fault() {
    expect_exit 0 run --air bits --habit redials 26.8.1.2.2.3 26.8.1.2.4.11
    expect_exit 1 run --air bits --habit redials --fault 'set:RELEASE COMPLETE.cause=17' 26.8.1.2.2.3
}

test_the_set_up_serves_what_the_handset_starts() {
    expect_exit 0 run --air bits --habit chatty 26.7.2.1 10.1.3.1.1 7.2.4.1
    expect_sql "SELECT count(*) FROM messages WHERE name = 'CM SERVICE REJECT' AND step = 'setup'" 6
}

test_a_procedure_of_its_own_in_a_body_is_inconclusive() {
    local own='started a supplementary service of its own'
    gives 3 "$REGISTERS t:expect_silence(8, 30)" "$own" "$OFF" --habit chatty
    gives 3 "$REGISTERS t:wait(8, 30); $PAGED" 'started a procedure of its own' "$OFF" --habit chatty
    gives 3 "$REGISTERS t:peek_access(8, 30); link = rr.access(t, 9, t.A, 'paging')
        link:expect(10, 'PAGING RESPONSE')" "$own" "$OFF" --habit chatty
}

test_but_excuses_neither_an_earlier_failure_nor_a_barred_access() {
    gives 1 "$REGISTERS t:check(8, 'it', 1, 2); t:expect_silence(9, 30)" 'step 8: it is 2' "$OFF" \
        --habit chatty
    gives 1 "$REGISTERS t:expect_silence(8, 30, { barred = true })" 'step 8: expected no access' \
        "$OFF" --habit chatty
    gives 1 't.handset:supplementary_service(1); t:expect_silence(2, 30)' 'expected no access' ''
}

test_a_call_with_the_wrong_service_type_is_no_procedure_of_its_own() {
    for type in 4 8; do
        expect_exit 1 run --air bits --fault "set:CM SERVICE REQUEST.service_type=$type" \
            26.8.1.2.1.1 26.9.6.1.1 26.9.2
        expect_output '3 fail'
    done
    gives 3 "$REGISTERS t:peek_access(8, 30); t.handset:dial(9); link = rr.access(t, 10, t.A, ANY)
        link:expect(11, 'CM SERVICE REQUEST', { service_type = 1 })" 'service of its own' "$OFF" --habit chatty
}

test_a_precaution_is_inconclusive_at_worst() {
    local asked="$PAGED link:send(5, 'IDENTITY REQUEST', { identity_type = 1 });"
    local ours='the clause itself does not check this'
    gives 3 "$asked link:expect(6, 'IDENTITY RESPONSE', {}, { within = 0.01, precaution = true })" "$ours" ''
    gives 1 "$PAGED link:expect(5, 'SETUP', {}, { within = 1, precaution = true })" 'no SETUP came' ''
    gives 3 't:as_precaution(function() t:check(1, "it", 1, 2) end)' "$ours" ''
    gives 1 't:as_precaution(function() end); t:check(1, "it", 1, 2)' 'it is 2' ''
    expect_exit 3 run --air bits --fault ignores-hold-acknowledge 7.2.3.3.1.2
    expect_output "$ours"
}

test_a_message_that_crosses_the_first_security_mode_command_needs_no_mac_i() {
    echo 'handset: {pics: {pc_AutomaticAttachSwitchON: false}}' >bench.yaml
    local keys='technology = "umts", mobile = "unprepared", cells = { A = { packet = true, network_mode = 2 } },'
    for gap in 0 0.02 0.04 0.06 0.1; do
        gives 0 "t.handset:activate(1); link = t.A.rr.access(t, 2, t.A, ANY)
            local packet_side = link:split()
            link:expect(3, 'LOCATION UPDATING REQUEST'); mm.authenticate(link, 4); link:await_delivery(5)
            require('scheduler').spawn(function()
              require('scheduler').sleep($gap); t.handset.driver:execute('AT+CGATT=1', 'attach') end)
            link:cipher(5); packet_side:expect(6, 'ATTACH REQUEST', nil, { crossing = true })" \
            PASS "$keys" -c bench.yaml
    done
    # It did cross in some of them, and not in all.
    expect_sql "SELECT count(DISTINCT fields ->> 'mac_i' IS NULL) FROM messages
        WHERE name = 'INITIAL DIRECT TRANSFER' AND step = '6'" 2
}

test_a_later_message_does_need_one() {
    expect_exit 1 run --air bits --fault sends-nas-unprotected 7.2.3.2
    expect_output 'MAC-I of SETUP is wrong or missing'
}

run_tests "$@"
