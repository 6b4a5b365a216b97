#!/usr/bin/env bash
# config/examples/usrp.yaml on the virtual B200, at its own latency. Each test takes four minutes.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=tests/virtual_usrp/lib.sh
. "$SOURCE/tests/virtual_usrp/lib.sh"

# passes_at DELAY
passes_at() {
    write_example_bench "delay=$1"
    start_mobile air
    # The example's modem cannot be asked what its earpiece plays.
    yes | head -n 9 >operator
    INPUT=operator run_undisturbed 0 26.7.2.1 34.108/7.2.3.1 26.9.7
    expect_output '3 pass'
}

test_a_gsm_case_a_umts_case_and_the_widest_pass_at_a_delay_of_5_us() { passes_at 5; }
test_a_gsm_case_a_umts_case_and_the_widest_pass_at_a_delay_of_15_us() { passes_at 15; }
test_a_gsm_case_a_umts_case_and_the_widest_pass_at_a_delay_of_70_us() { passes_at 70; }

run_tests "$@"
