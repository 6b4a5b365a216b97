#!/usr/bin/env bash
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

EXAMPLE=$SOURCE/config/examples/bench.yaml

# refuses YAML MESSAGE
refuses() {
    printf '%b' "$1" >bench.yaml
    expect_exit 2 check -c bench.yaml
    expect_output "$2"
}

reads_as_the_example() {
    "$CELLPROOF" check -c "$EXAMPLE" >clean
    expect_exit 0 check -c bench.yaml
    cmp out clean
}

test_every_example_is_valid_and_prints_as_valid_yaml() {
    for example in "$SOURCE"/config/examples/*.yaml; do
        expect_exit 0 check -c "$example"
        sed '/algorithm:/d; /card:/d' out >again.yaml
        expect_exit 0 check -c again.yaml
        sed '/algorithm:/d; /card:/d' out | cmp - again.yaml
    done
}

test_digit_strings_keep_their_zeros_and_keys_stay_secret() {
    expect_exit 0 check -c "$EXAMPLE"
    expect_output 'mcc: "001"'
    expect_output 'mnc: "01"'
    expect_output 'imsi: "001010000000042"'
    expect_equal "$(grep -ciE '465b5ce8|cd63cb71' out)" 0
}

test_the_traces_of_a_bad_export_or_paste_are_named() {
    refuses '# nothing\n' 'bench.yaml: the file is empty'
    refuses 'cells:\n  - lac:\xc2\xa07\n' 'bench.yaml:2:9: this is a no-break space'
    refuses '\x60\x60\x60yaml\ncells: [{}]\n' 'bench.yaml:1:1: this is a Markdown fence'
}

test_an_impossible_value_gets_its_place_and_the_fix() {
    refuses 'cells:\n  - {}\n  - band: gsm900\n    arfcn: 130\n' \
        'bench.yaml:4:12: cells[1].arfcn: 130 is not in band gsm900 (0-124, 975-1023); it is in gsm850'
    refuses 'cells: [{t3212: 10}]' 'bench.yaml:1:17: cells[0].t3212: 10 minutes is not a multiple of 6; use 6 or 12'
    refuses 'cells: [{mnc: 1}]' "cells[0].mnc: '1' is not 2 to 3 digits; write any leading zeros"
    refuses 'cells: [{arfcn: 5}, {arfcn: 5}]' 'cell A is on ARFCN 5 too'
    refuses 'cells: [{timeslots: [tch/f]}]' 'the first timeslot, and no other, is ccch'
    refuses 'handset: {imsi: 001019999999999}' 'is not among the subscribers'
    refuses 'handset: {control: at}' 'only the reference mobile hears a sim radio'
}

test_an_unknown_key_gets_a_suggestion() {
    refuses 'cells:\n  - arfnc: 20\n' 'bench.yaml:2:5: cells[0].arfnc: unknown key; did you mean arfcn?'
    refuses 'handset: {pics: {TSPC_Feat_Onoff: no}}' 'did you mean TSPC_Feat_OnOff?'
    refuses 'network: 1' 'the keys here are radios, cells, umts_cells, packet, subscribers,'
}

test_a_pics_that_contradicts_itself_is_refused() {
    refuses 'handset: {pics: {TSPC_Serv_SS_CW: yes, TSPC_AddInfo_MTsvc: no}}' \
        '1:35: handset.pics.TSPC_Serv_SS_CW: this needs TSPC_AddInfo_MTsvc, which is false; set this to false'
    refuses 'handset: {pics: {TSPC_Serv_SS_MPTY: yes, TSPC_AddInfo_Full_rate_version_1: no}}' \
        'TSPC_Serv_SS_MPTY: this needs TSPC_AddInfo_Full_rate_version_1'
    refuses "handset: {pics: {$(printf 'TSPC_Type_%s: no, ' {GSM_{P,E,850},DCS,PCS}_Band UTRAN)}}" \
        'every other band are false too'
}

test_pics_items_that_are_left_out_follow_from_the_rest() {
    echo 'handset: {pics: {TSPC_Type_UTRAN: no, TSPC_AddInfo_Full_rate_version_1: no}}' >bench.yaml
    expect_exit 0 check -c bench.yaml
    expect_output 'pc_HSPA: false'
    expect_output 'TSPC_Serv_SS_MPTY: false'
    expect_output 'TSPC_Serv_SS_CW: true'
    mv out printed.yaml
    sed -n '/^handset:/,/^service:/p' printed.yaml | sed '$d' >bench.yaml
    expect_exit 0 check -c bench.yaml
}

test_a_wrong_type_is_named() {
    refuses 'cells: [{att: maybe}]' "cells[0].att: 'maybe' is neither true nor false"
    refuses 'cells: [{level: -60 dBm}]' 'is not a whole number; use -130 to -10, without a unit'
    refuses 'cells:\n  arfcn: 20\n' "bench.yaml:2:3: cells: this must be a list; start each entry with '- '"
    refuses 'cells: [{lac: [1]}]' 'this must be a single value'
    refuses 'just words' "this must be a mapping"
}

test_a_wrong_key_is_not_repeated_in_the_message() {
    refuses 'subscribers: [{ki: 465b5ce8b199b49faa5f0a2ee238a6}]' 'has 30 hexadecimal digits; a key has 32'
    expect_equal "$(grep -c 465b out)" 0
    refuses 'subscribers: [{algorithm: milenage, ki: 465b5ce8b199b49faa5f0a2ee238a6bc}]' 'needs either opc or op'
}

test_tabs_and_repeated_keys_are_refused() {
    refuses 'cells:\n\t- arfcn: 20\n' 'bench.yaml:2:1: YAML does not allow a tab here; use spaces'
    refuses 'cells:\n  - lac: 1\n    lac: 2\n' 'bench.yaml:3:5: cells[0].lac: this key is given twice'
}

test_files_as_editors_save_them_read_the_same() {
    for encoding in UTF-16 UTF-16BE UTF-16LE UTF-32; do
        sed 's/$/\r/' "$EXAMPLE" | iconv -f UTF-8 -t $encoding >bench.yaml
        reads_as_the_example
    done
    printf '\xef\xbb\xbf' | cat - "$EXAMPLE" >bench.yaml
    reads_as_the_example
    printf '# caf\xe9\n' | cat - "$EXAMPLE" >bench.yaml
    reads_as_the_example
    sed 's/gsm900/GSM900/; s/milenage/Milenage/; s|a5/3|A5/3|' "$EXAMPLE" >bench.yaml
    reads_as_the_example
    refuses 'cells: [{name: caf\xe9}]' 'bench.yaml:1:19: this is not UTF-8'
}

# With the XOR algorithm of TS 51.010-1, SRES shows which key was read.
test_keys_may_be_grouped_with_spaces_colons_or_0x() {
    local first=
    for ki in 465b5ce8b199b49faa5f0a2ee238a6bc 0x465B5CE8B199B49FAA5F0A2EE238A6BC \
        '465b5ce8 b199b49f aa5f0a2e e238a6bc' 46:5b:5c:e8:b1:99:b4:9f:aa:5f:0a:2e:e2:38:a6:bc; do
        echo "subscribers: [{algorithm: xor-2g, ki: '$ki'}]" >bench.yaml
        expect_exit 0 run -c bench.yaml --air bits -v 26.7.2.1
        expect_equal "$(grep -m 1 sres out)" "${first:=$(grep -m 1 sres out)}"
    done
    expect_exit 0 run --air bits -v 26.7.2.1
    [ "$(grep -m 1 sres out)" != "$first" ]
}

test_anchors_and_merges_work() {
    printf 'cells:\n  - &first {mnc: 02, lac: 9}\n  - {<<: *first, lac: 10}\n' >bench.yaml
    expect_exit 0 check -c bench.yaml
    expect_equal "$(grep -E 'mnc|lac' out | tr -d ' \n')" 'mnc:"02"lac:9mnc:"02"lac:10mnc:"01"lac:101'
}

test_size_depth_and_merges_are_limited() {
    head -c 2000000 /dev/zero | tr '\0' '#' >bench.yaml
    expect_exit 2 check -c bench.yaml
    expect_output '1 MiB at most'
    head -c 900000 /dev/zero | tr '\0' '[' >bench.yaml
    expect_exit 2 check -c bench.yaml
    expect_output 'nested more than 16 deep'
    refuses 'handset: &loop {<<: *loop}' 'more than 16 mappings are merged here'
}

run_tests "$@"
