#!/usr/bin/env bash
# A modem on standard input and output, with the quirks that its arguments name. It logs its
# commands to `commands`, and keeps its card's one file in `card`. Its PIN is 86421357.
QUIRKS=" $* "
radio=on locked='' busy=0 deaf=0 writes=0 asked=0 unseen=0 pins=0 opening=0

has() {
    [[ $QUIRKS == *" $1 "* ]]
}

say() {
    printf '\r\n%s\r\n' "$@"
}

# hold RESULT [SECONDS]: any character aborts the command first.
hold() {
    if IFS= read -r -N 1 -t "${2:-600}" _; then
        echo aborted >>commands
        say 'NO CARRIER'
    else
        say "$1"
    fi
}

identity() {
    asked=$((asked + 1))
    if has noisy; then
        say '^RSSI:17' +PBREADY 'SMS DONE' '+XYZ: 1' "Greeting $asked"
    fi
    say "$1" OK
}

# update_card OFFSET DATA
update_card() {
    local old
    old=$(cat card)
    writes=$((writes + 1))
    if has read-only || { has worn-out && ((writes > 1)); } || { has flaky && ((writes == 2)); }; then
        say '+CRSM: 101,129' OK
    else
        echo "${old:0:2*$1}$2${old:2*$1+${#2}}" >card
        say '+CRSM: 144,0' OK
    fi
}

# The arguments of AT+CRSM
use_card() {
    local content offset=$((${3:-0} * 256 + ${4:-0}))
    content=$(cat card)
    if [ "$radio" = off ]; then
        say '+CME ERROR: 13'
    elif ((busy-- > 0)); then
        if ((busy % 2)); then say '+CME ERROR: 14'; else say '+CME ERROR: SIM busy'; fi
    elif [ "$1" = 214 ]; then
        update_card $offset "${6//\"/}"
    elif [ "$1" = 192 ] && has no-sizes; then
        say ERROR
    elif [ "$1" = 192 ]; then
        say "$(printf '+CRSM: 144,0,"0000%04X%04X040014FF4401020000"' $((${#content} / 2)) "$2")" OK
    elif (($5 > 0 && $5 < 256)); then
        say "+CRSM: 144,0,\"${content:2*offset:2*$5}\"" OK
    else
        if has no-sizes; then say '+CRSM: 108,1' OK; else say '+CRSM: 103,0' OK; fi
    fi
}

card_status() {
    if ((unseen-- > 0)); then
        say '+CME ERROR: 10'
    elif ((opening-- > 0)); then
        say '+CPIN: SIM PIN' OK
    elif has announces-pin; then
        say OK
    else
        say "+CPIN: ${locked:-READY}" OK
    fi
}

take_pin() {
    if has slow-pin && ((pins++ == 0)); then
        say '+CME ERROR: 14'
    else
        has slow-pin && opening=2
        locked='' && say OK
    fi
}

switch_on() {
    radio=on
    has busy && busy=3
    has pin && locked='SIM PIN' unseen=1
    has puk && locked='SIM PUK'
    say OK
    has announces-pin && say '+CPIN: SIM PIN'
}

has starts-off && radio=off
has deaf && deaf=3
while IFS= read -r -d $'\r' command; do
    if ((deaf > 0)); then
        ((--deaf > 0)) || say RDY 'Call Ready'
        continue
    fi
    echo "$command" >>commands
    has no-echo || printf '%s\r' "$command"
    case $command in
    'ATD1;') hold OK ;;
    'ATD2;') say 'NO CARRIER' ;;
    'ATD3;') hold BUSY 0.5 ;;
    'ATD4;') hold OK 0.5 ;;
    AT+CHUP | AT+VTS=* | AT+CHLD=*) if has slow; then hold OK 1.5; else say OK; fi ;;
    AT+CLCC) say '+CLCC: 1,0,0,0,0,"4",129' OK ;;
    AT+CGMI) identity Acme ;;
    AT+CGMM) identity '+CGMM: M1' ;;
    AT+CGMR) identity 1.2.3 ;;
    AT+CFUN=0) radio=off && say OK ;;
    AT+CFUN=1) switch_on ;;
    AT+CFUN=1,1) exit ;;
    AT+CPOWD=1) say 'NORMAL POWER DOWN' && deaf=2 ;;
    AT+CPIN\?) card_status ;;
    AT+CPINR=*) if has last-attempt; then say '+CPINR: SIM PIN,1,3' OK; else say ERROR; fi ;;
    'AT+CPIN="86421357"') take_pin ;;
    AT+CPIN=*) say '+CME ERROR: 16' ;;
    AT+CRSM=*) IFS=, read -r -a parts <<<"${command#*=}" && use_card "${parts[@]}" ;;
    AT+CGAUTO=1) say 'COMMAND NOT SUPPORT' ;;
    AT+CGCLASS=*) say 'What was that?' ;;
    *) say OK ;;
    esac
done
