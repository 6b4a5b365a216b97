#!/usr/bin/env bash
# Cards in a run: sequence numbers, subscribers that do not match their cards, and ciphers.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

KI=00112233445566778899aabbccddeeff
OPC=8899aabbccddeeff0011223344556677
MILENAGE="algorithm: milenage, ki: $KI, opc: $OPC"
RUN=(run -c bench.yaml --air bits)

# expect_refusals 'CASE|STEP|COUNT'...
expect_refusals() {
    expect_sql "SELECT case_id, step, count(*) FROM messages WHERE name GLOB 'AUTH* FAILURE'
        AND fields ->> 'cause' = 21 GROUP BY 1, 2 ORDER BY 1, 2" "$(printf '%s\n' "$@")"
}

test_a_used_usim_is_brought_in_step_wherever_it_is_first_challenged() {
    echo "subscribers: [{$MILENAGE}]" >bench.yaml
    local id
    for id in 34.108/7.2.{2.1,2.2,3.1,4.1} 26.7.2.{3,4}; do
        expect_exit 0 "${RUN[@]}" --habit used-usim "$id"
    done
    expect_refusals '34.108/7.2.2.1|7|1' '34.108/7.2.2.2|7|1' '34.108/7.2.3.1|setup|1' \
        '34.108/7.2.4.1|setup|1' '51.010-1/26.7.2.3|pre card|1' '51.010-1/26.7.2.4|pre card|1'
}

test_so_is_a_card_that_gets_ahead_in_mm_gmm_or_ims() {
    echo "subscribers: [{$MILENAGE}]" >bench.yaml
    expect_exit 0 "${RUN[@]}" "$SOURCE/tests/scripts/sequence_numbers.lua"
    expect_sql "SELECT variant, name, step FROM messages WHERE step NOT GLOB 'pre *'
        AND coalesce(fields ->> 'auts', fields ->> 'auth_auts') NOT NULL ORDER BY seq" \
        $'MM|AUTHENTICATION FAILURE|4\nGMM|AUTHENTICATION AND CIPHERING FAILURE|4\nIMS|REGISTER|7.3'
}

test_a_forged_auts_is_not_excused() {
    echo "subscribers: [{$MILENAGE}]" >bench.yaml
    expect_exit 1 "${RUN[@]}" --habit used-usim 34.108/7.2.2.1 \
        --fault "set:AUTHENTICATION FAILURE.auts=${KI:4}"
    expect_output 'step 7: expected AUTHENTICATION RESPONSE, but received AUTHENTICATION FAILURE'
}

# A test USIM gives a genuine AUTS for every challenge with this AMF.
test_nor_is_a_second_synch_failure() {
    write_case twice.lua 'link = rr.page(t, 1, t.A, t.sim.tmsi); link:expect(2, "PAGING RESPONSE")
        local vector = t.sim.umts_vector
        t.sim.umts_vector = function(sim) return vector(sim, 0xffff) end
        mm.authenticate_usim(link, "3-4")'
    expect_exit 1 run --air bits twice.lua
    expect_output 'step 4: expected AUTHENTICATION RESPONSE, but received AUTHENTICATION FAILURE'
    expect_sql "SELECT count(*) FROM messages WHERE name = 'AUTHENTICATION FAILURE'" 2

    echo 'subscribers: [{amf: 0xffff}]' >bench.yaml
    expect_exit 3 "${RUN[@]}" 34.108/7.2.2.1
    expect_output 'change its amf'
}

# mistaken CARD SUBSCRIBER CASE TEXT: the mobile has the first keys, and the tester the second.
mistaken() {
    echo "subscribers: [{$1}, {imsi: '001010000000002', $2}]" >bench.yaml
    cat >mistaken.lua <<END
local Sim = require "sim"
local new = Sim.new
function Sim.new()
  local sim = new(2)
  sim.imsi = new(1).imsi
  return sim
end
return require("core").load("$SOURCE/scripts/cases/$3.lua")()
END
    expect_exit 3 "${RUN[@]}" mistaken.lua
    expect_output 'subscriber 001010123456063 failed authentication: '
    expect_output "$4"
    if grep -qi -e "$KI" -e "$OPC" out <(sql .dump); then
        fail "a key was given away"
    fi
}

test_a_wrong_key_is_inconclusive_and_names_what_to_check() {
    local id
    # In a set-up and in a body: on GSM, and on UMTS in each domain
    for id in 51.010-1/{26.7.2.1,26.9.6a.1.2} 34.108/7.2.{3.1,2.1,4.1,2.2}; do
        mistaken "$MILENAGE" "${MILENAGE/opc/op}" "$id" \
            'check its ki, op or opc, and algorithm (an OPc given as op is the usual slip)'
    done
    for id in 51.010-1/26.7.2.1 34.108/7.2.2.{1,2}; do
        mistaken "algorithm: comp128v1, ki: $KI" "algorithm: comp128v2, ki: $KI" "$id" \
            "the card's response is wrong; check its ki and algorithm"
    done
}

test_so_does_a_card_of_another_kind() {
    local id
    for id in 34.108/7.2.2.{1,2}; do
        mistaken "$MILENAGE" "$MILENAGE, card: sim" "$id" 'the card is a USIM; give it card: usim'
        mistaken "$MILENAGE, card: sim" "$MILENAGE" "$id" 'if it is one, give it card: sim'
        mistaken 'res_length: 8' 'res_length: 16' "$id" 'has 8 octets, not 16; check its res_length'
    done
}

test_a_card_may_have_comp128_for_gsm_and_milenage_for_umts() {
    local both="$MILENAGE, gsm_algorithm: comp128v1"
    echo "subscribers: [{$both}]" >bench.yaml
    write_case rekeyed.lua 'for _, challenge in ipairs { mm.authenticate_usim, mm.authenticate } do
          link = rr.page(t, 1, t.A, t.sim.tmsi); link:expect(2, "PAGING RESPONSE")
          challenge(link, 3); link:cipher(4); link:release(5)
        end'
    expect_exit 0 "${RUN[@]}" --habit used-usim rekeyed.lua 26.7.2.{1,3,4} 34.108/7.2.{3.1,4.1}

    mistaken "$both" "$MILENAGE" 51.010-1/26.7.2.1 'or set gsm_algorithm if it has COMP128 for GSM'
    mistaken "$both" "${both/v1/v3}" 51.010-1/26.7.2.1 'check its ki and gsm_algorithm'
    # The set-up's GSM challenge says nothing of OPc.
    mistaken "$both" "${both/opc/op}" 51.010-1/26.7.2.3 'cause 20 (MAC failure); check its ki, op or'
    mistaken "$both" "algorithm: comp128v1, ki: $KI" 34.108/7.2.3.1 'and gsm_algorithm: comp128v1'

    echo "subscribers: [{$both, card: sim}]" >bench.yaml
    expect_exit 2 check -c bench.yaml
    expect_output 'subscribers[0].gsm_algorithm: only a usim has two algorithms'
}

test_a_wrong_response_from_a_card_with_the_right_key_fails() {
    expect_exit 1 run --air bits 26.9.6a.1.2 --fault 'set:AUTHENTICATION RESPONSE#1.sres=00000000'
    expect_output 'AUTHENTICATION RESPONSE.sres is 00000000'
    expect_exit 1 run --air bits 34.108/7.2.2.1 --fault 'set:AUTHENTICATION RESPONSE#1+.sres=00000000'
    expect_output 'step 7: AUTHENTICATION RESPONSE.sres is 00000000'
}

test_with_a5_0_a_case_that_ciphers_still_does() {
    echo 'handset: {cipher: a5/0}' >bench.yaml
    expect_exit 0 "${RUN[@]}" 26.9.2
    expect_sql "SELECT DISTINCT step = 'setup', fields ->> 'cipher' FROM messages
        WHERE name = 'CIPHERING MODE COMMAND' ORDER BY 1" $'0|1\n1|0'
    expect_exit 1 "${RUN[@]}" 26.9.2 --fault sends-in-clear
}

run_tests "$@"
