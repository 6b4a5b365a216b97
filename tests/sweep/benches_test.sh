#!/usr/bin/env bash
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

test_every_case_passes_on_ten_seeds() {
    for seed in {1..10}; do
        expect_exit 0 run --air bits --seed "$seed" all
        expect_output ' 0 skip'
    done
}

test_every_case_passes_or_is_skipped_on_the_other_branches() {
    expect_exit 0 run --air bits -c "$SOURCE/config/examples/immediate-connect.yaml" all
    echo 'handset: {pics: {TSPC_Feat_OnOff: no, TSPC_AddInfo_SIMRmv: no, TSPC_AddInfo_AutoAutoMode: yes}}' >bench.yaml
    expect_exit 0 run --air bits -c bench.yaml all
    echo 'radios: [{fresh_for_each_case: no}]' >bench.yaml
    expect_exit 0 run --air bits -c bench.yaml all
}

test_no_case_fails_on_benches_drawn_from_the_whole_schema() {
    CELLPROOF=$CELLPROOF "$SOURCE/tests/sweep/benches.lua" 1-3 all
}

run_tests "$@"
