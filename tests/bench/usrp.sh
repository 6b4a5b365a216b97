#!/usr/bin/env bash
# Real time through libuhd and the virtual USRP. It needs a build with -Dtests=true as $CELLPROOF.
#
#   usrp.sh cases               four GSM cases, of which the last needs the highest rate
#   usrp.sh call MINUTES        processor time, memory, timing and faults over a long GSM call
#   usrp.sh umts_case           34.108/7.2.3.1 at 7.68 MS/s
#   usrp.sh umts_call MINUTES   a long UMTS speech call; with CLOCK=100e6 it has to be resampled
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=tests/virtual_usrp/lib.sh
. "$SOURCE/tests/virtual_usrp/lib.sh"

finish() {
    stop_background
    rm -rf "$folder"
}

cases() {
    write_bench "$(virtual_radio air)"
    start_mobile air
    "$CELLPROOF" run -c bench.yaml 26.7.2.1 26.7.4.1.3.1 26.9.2 26.9.7 </dev/null | grep -v timeslot
}

umts_bench() {
    write_bench "$(virtual_radio air "${CLOCK:+clock=$CLOCK}")" 'umts_cells: [{}]'
    start_mobile air
}

umts_case() {
    umts_bench
    "$CELLPROOF" run -c bench.yaml 34.108/7.2.3.1 </dev/null
}

# In hundredths of a second, with the radio's driver; and in kilobytes, of the daemon alone
processor_time() {
    awk -v daemon="$1" '$1 == daemon || $4 == daemon { sum += $14 + $15 } END { print sum }' /proc/[0-9]*/stat
}
memory() { awk '/^RssAnon/ { print $2 }' "/proc/$1/status"; }

# measure_call MINUTES CASE
measure_call() {
    sed "s/^local MINUTES = .*/local MINUTES = $1/" "$SOURCE/tests/bench/$2" >call.lua
    background "$CELLPROOF" run -c bench.yaml call.lua >out 2>&1
    local daemon=$! began used sizes=()
    await 120 grep -q 'the call is up' out
    began=$SECONDS used=$(processor_time "$daemon")
    for ((minute = 0; minute < $1; minute++)); do
        sleep 60
        sizes+=("$(memory "$daemon")")
    done
    echo "processor: $((($(processor_time "$daemon") - used) / (SECONDS - began))) % of a core"
    echo "memory each minute, kB: ${sizes[*]}"
    wait "$daemon"
    grep -A 1 -E '^[A-Z]+ +call.lua' out
    echo "failed checks: $(sql 'SELECT count(*) FROM findings')"
    sql "SELECT kind, count(*) || ' reports' FROM events WHERE text GLOB 'radios*'
        AND kind NOT IN ('tuning', 'delay') GROUP BY kind"
}

call() {
    write_bench "$(virtual_radio air)"
    start_mobile air
    measure_call "$1" long_call.lua
    echo "timing errors, symbols: $(grep -oE '[-+][0-9.]+ symbols' out | cut -d ' ' -f 1 | sort -u | xargs)"
}

umts_call() {
    umts_bench
    measure_call "$1" long_umts_call.lua
    grep -o 'after .* frames' out
}

folder=$(mktemp -d)
cd "$folder" || exit
STARTED=()
trap finish EXIT
"$@"
