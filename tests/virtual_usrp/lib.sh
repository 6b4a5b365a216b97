# shellcheck shell=bash
# A bench of virtual USRPs and `cellproof mobile`, in the present folder.

export SOAPY_SDR_PLUGIN_PATH
SOAPY_SDR_PLUGIN_PATH=$(dirname "$CELLPROOF")/tests/virtual_usrp

# virtual_radio NAME [ARGUMENTS] [KEYS]: prints one entry of `radios`.
virtual_radio() {
    echo "{type: uhd, transmit: true, environment: conducted, reference: external," \
        "latency: ${LATENCY:-100}, args: 'type=soapy,driver=virtual_usrp,ether=$1,lock=0${2:+,$2}'${3:+, $3}}"
}

# write_bench RADIOS [MORE YAML]
write_bench() {
    printf 'radios: [%s]\nhandset: {control: mobile, device: modem}\n%s\n' "$1" "${2:-}" >bench.yaml
}

# write_example_bench ARGUMENTS: the example, changed only in `args`, `transmit` and the port.
write_example_bench() {
    sed "s/transmit: false/transmit: true\n    args: type=soapy,driver=virtual_usrp,ether=air,$1/
        s|/dev/ttyUSB2|modem|" "$SOURCE/config/examples/usrp.yaml" >bench.yaml
}

# start_mobile ARGUMENT...
start_mobile() {
    background "$CELLPROOF" mobile -c bench.yaml "$@" 2>mobile.log
    await 20 test -e modem
}

# start_serving: leaves the daemon's process id in $DAEMON, once its radio is sending.
start_serving() {
    background "$CELLPROOF" serve -c bench.yaml --socket control >out 2>&1
    DAEMON=$!
    await 60 grep -q 'start of burst' air.log
}

# stop_serving: in order, which a daemon that has crashed cannot.
stop_serving() {
    kill "$DAEMON"
    wait "$DAEMON" || fail "the daemon ended with status $?: $(cat out)"
}

# inject FAULT: one of those that happen once.
inject() {
    echo "$1" >air.fault
    await 10 test ! -e air.fault
}

# expect_delay_shown MICROSECONDS
expect_delay_shown() {
    local shown
    shown=$(sql "SELECT text FROM events WHERE kind = 'delay'" | grep -oP 'delay of \K[0-9.]+')
    expect_sql "SELECT abs($shown - $1) < 1.5" 1
}

# side_by_side FUNCTION ARGUMENT...: calls it with each at once, in a folder for each.
side_by_side() {
    local argument runs=() status worst=0
    for argument in "${@:2}"; do
        (
            cd "$(mktemp -d -p .)" || exit
            # shellcheck disable=SC2034
            STARTED=()
            trap stop_background EXIT
            "$1" "$argument"
        ) &
        runs+=($!)
        sleep 0.5
    done
    for argument in "${!runs[@]}"; do
        status=0
        wait "${runs[argument]}" || status=$?
        [ $status = 0 ] || [ "$worst" = 1 ] || worst=$((status == SKIPPED ? SKIPPED : 1))
    done
    return "$worst"
}

# run_undisturbed STATUS ARGUMENT...: a machine that stalls makes a case inconclusive, rightly, with
# the radio's fault for its reason. Such a run says nothing about us, so it is tried again.
run_undisturbed() {
    local wanted=$1 status
    shift
    for _ in 1 2 3; do
        status=0
        rm -f cellproof.db*
        "$CELLPROOF" run -c bench.yaml "$@" >out 2>&1 <"${INPUT:-/dev/null}" || status=$?
        ! grep -q 'has stopped answering' out || fail "the radio was lost: $(cat out)"
        grep -A 1 ^INCONC out | grep -qE 'step .*: radios\[.*(raise latency|not fetched)' && continue
        [ "$status" = "$wanted" ] || fail "it exited with $status, not $wanted: $(cat out)"
        return
    done
    skip 'this machine stalled in each of three tries'
}
