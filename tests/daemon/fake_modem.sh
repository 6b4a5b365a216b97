#!/usr/bin/env bash
# A modem on standard input and output, with echo on. It logs its commands to `commands`, and the
# number that is dialled chooses how it misbehaves.
say() {
    printf '\r\n%s\r\n' "$@"
}

while IFS= read -r -d $'\r' command; do
    echo "$command" >>commands
    printf '%s\r' "$command"
    case $command in
    'ATD1;') say ERROR ;;
    'ATD2;') say '+CME ERROR: 30' ;;
    'ATD3;') say $'+CME ERROR: \e[2J' ;;
    'ATD4;') exit ;;
    'ATD5;') ;;
    AT+CGAUTO=1) ;;
    AT+CHUP) say OK RING ;;
    AT+CLCC)
        say '+CREG: 1' RING 'NO CARRIER'
        printf '\r\n+CLCC: 1,0,3,0,0,"12'
        sleep 0.05
        printf '34",129\r\n'
        say OK
        ;;
    AT+CPOF) exit ;;
    *) say OK ;;
    esac
done
