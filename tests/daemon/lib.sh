# shellcheck shell=bash
# For tests of a running daemon, in the present folder. Its log is `out`.

# Starts it on bench.yaml, with these options. $DAEMON is its process id.
# shellcheck disable=SC2120
start_daemon() {
    [ -e bench.yaml ] || echo 'radios: [{air: bits, speed: 20}]' >bench.yaml
    : >out
    background "$CELLPROOF" serve -c bench.yaml "$@" >>out 2>&1
    DAEMON=$!
    await 60 grep -q 'ready, with the socket' out
}

# It must end cleanly, which under the sanitizers also means without a leak.
stop_daemon() {
    kill "$DAEMON"
    wait "$DAEMON" || fail "the daemon exited with $?: $(cat out)"
}

# ctl STATUS ARGUMENT...: leaves all that it printed in `reply`.
ctl() {
    local wanted=$1 status=0
    shift
    "$CELLPROOF" ctl "$@" >reply 2>&1 <"${INPUT:-/dev/null}" || status=$?
    [ "$status" = "$wanted" ] || fail "ctl $* exited with $status, not $wanted: $(cat reply out)"
}

expect_reply() {
    grep -qF -- "$1" reply || fail "no '$1' in: $(cat reply)"
}

# status_of PATH...: members of the status, such as counts.calls, with | between.
status_of() {
    local path columns=()
    for path; do
        columns+=("json_extract(line, '\$.$path')")
    done
    "$CELLPROOF" ctl status --json >status.json
    sqlite3 :memory: "SELECT $(IFS=,; echo "${columns[*]}")
        FROM (SELECT CAST(readfile('status.json') AS TEXT) AS line)"
}

# status_is PATH VALUE
status_is() {
    [ "$(status_of "$1")" = "$2" ]
}

# status_reaches PATH NUMBER
status_reaches() {
    local value
    value=$(status_of "$1")
    [ "${value%.*}" -ge "$2" ]
}

# Until every channel has been closed. Whatever the handset begins as its link ends may be lost.
await_quiet() {
    await 60 status_is usage.channels 0
}

# The descriptor of the AT port that the next functions use
PORT=3

# read_port WHAT IS DUE: leaves the next line in $LINE. The limit only guards against a hang.
read_port() {
    IFS= read -r -t 120 LINE <&"$PORT" || fail "the handset did not say $1: $(cat out)"
    LINE=${LINE%$'\r'}
}

# Reads the port until a line matches.
hears() {
    until read_port "$1" && [[ $LINE =~ $1 ]]; do :; done
}

# Sends a command once, and leaves its lines in $ANSWER and its result in $LINE. All that comes
# before its echo belongs to something else.
ask() {
    local final='^(OK|ERROR|\+CME ERROR.*)$'
    [[ $1 != AT[AD]* ]] || final="$final|^(NO CARRIER|BUSY)$"
    printf '%s\r' "$1" >&"$PORT"
    until read_port "the echo of $1" && [[ $LINE == "${1:0:40}"* ]]; do :; done
    ANSWER=
    until read_port "the result of $1" && ANSWER+=$LINE$'\n' && [[ $LINE =~ $final ]]; do :; done
}

# The same, for a command that must succeed.
accepts() {
    ask "$1"
    [ "$LINE" = OK ] || fail "$1 gave $LINE: $(cat out)"
}

# answers COMMAND TEXT: asks until the answer has that. It must be harmless to repeat.
answers() {
    local deadline=$((SECONDS + 120))
    until ask "$1" && [[ $ANSWER == *"$2"* ]]; do
        [ $SECONDS -lt $deadline ] || fail "$1 never gave $2, but $ANSWER: $(cat out)"
        sleep 0.05
    done
}

# Until the handset is back on its cell, too.
await_idle() {
    await_quiet
    answers 'AT+CREG?' '+CREG: 0,1'
}

# write_crowd COUNT SPEED IDLE_TIME ON_TIME: of every four mobiles, the first two call the echo and
# the tone, and the last two each other. They update every six minutes.
write_crowd() {
    local index imsis=() numbers
    for ((index = 0; index < $1; index++)); do
        imsis+=("$(printf '00101%010d' $((index + 1)))")
    done
    echo "radios: [{air: bits, speed: $2}]"
    echo 'cells: [{t3212: 6, max_retrans: 4, tx_integer: 12,'
    echo '         timeslots: [ccch+sdcch4, sdcch8, tch/f, tch/f, tch/f, tch/f, tch/f, tch/f]}]'
    echo 'subscribers:'
    printf '  - {imsi: "%s"}\n' "${imsis[@]}"
    printf 'service:\n  mobiles:\n'
    for ((index = 0; index < $1; index++)); do
        numbers=(100 101 $((1002 + index)) $((1000 + index)))
        printf '    - {imsi: "%s", answer: true, dial: %s, idle_time: %s, call_time: 20, on_time: %s}\n' \
            "${imsis[index]}" "${numbers[index % 4]}" "$3" "$4"
    done
}

# No channel is open or reserved, and the network's one task is waiting for an access burst.
is_at_rest() {
    [ "$(status_of usage.channels 'cells[0].channels' usage.tasks)" = '0|0|1' ]
}

# memory_of VmRSS|VmHWM: the daemon's, in kB.
memory_of() {
    awk -v key="$1:" '$1 == key {print $2}' "/proc/$DAEMON/status"
}
