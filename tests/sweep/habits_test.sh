#!/usr/bin/env bash
# The catalogue, against a mobile with a real handset's habits. $SEEDS are tried; by default, one.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

write_bench() {
    cat >bench.yaml <<'END'
handset: {boot_time: 75}
subscribers:
  - {algorithm: milenage, ki: 465b5ce8b199b49faa5f0a2ee238a6bc, opc: cd63cb71954a9f4e48a5994e37a02baf}
END
}

# run_catalogue OPTION...: whatever the verdicts
run_catalogue() {
    rm -f cellproof.db*
    "$CELLPROOF" run -c bench.yaml --air bits "$@" all >out 2>&1 </dev/null || true
    expect_sql 'SELECT count(*) FROM results' "$("$CELLPROOF" list | wc -l)"
    tail -n 1 out
}

test_every_case_that_can_use_the_card_passes_with_every_habit_but_chatty() {
    write_bench
    mapfile -t habits < <("$CELLPROOF" habits | cut -f 1 | sed '/^chatty$/d; s/^/--habit=/')
    for seed in ${SEEDS:-1}; do
        run_catalogue --seed "$seed" "${habits[@]}"
        # It needs a test USIM.
        expect_sql "SELECT case_id, verdict FROM results WHERE verdict <> 'pass'" '51.010-1/26.7.2.5|inconc'
    done
}

test_with_chatty_too_none_fails_and_most_pass() {
    write_bench
    for seed in ${SEEDS:-2}; do
        run_catalogue --seed "$seed" --habit all
        expect_sql "SELECT case_id, reason FROM results WHERE verdict IN ('fail', 'error')" ''
        expect_sql "SELECT count(*) >= 180 FROM results WHERE verdict = 'pass'" 1
    done
}

run_tests "$@"
