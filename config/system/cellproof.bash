# shellcheck shell=bash
# Completion for cellproof(1). The program's own help and lists supply the words.

_cellproof_offer() {
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -W "$1" -- "${COMP_WORDS[COMP_CWORD]}")
}

_cellproof_files() {
    compopt -o filenames -o plusdirs 2>/dev/null
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -X "$1" -- "${COMP_WORDS[COMP_CWORD]}")
}

_cellproof_cases() {
    # Each id, and its clause alone
    _cellproof_offer "all $("$1" list 2>/dev/null | cut -f 1 | sed 'p; s|.*/||')"
    _cellproof_files '!*.lua'
}

_cellproof() {
    local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} help
    COMPREPLY=()
    if [ "$COMP_CWORD" = 1 ]; then
        _cellproof_offer "--help --version $("$program" --help | awk '/^  [a-z]/ { print $1 }')"
        return
    fi
    help=$("$program" "$command" --help 2>/dev/null) || return 0
    if [ "$previous" = --air ]; then
        _cellproof_offer 'iq bits'
    elif [ "$previous" = --fault ]; then
        _cellproof_offer "$("$program" faults | cut -f 1)"
    elif [ "$previous" = --habit ]; then
        _cellproof_offer "all $("$program" habits | cut -f 1)"
    elif [[ $previous == -* && $help =~ \ "$previous"(, --[a-z-]+)?\ ([A-Z]+) ]]; then
        [ "${BASH_REMATCH[2]}" != FILE ] || _cellproof_files ''
    elif [[ $word == -* ]]; then
        _cellproof_offer "$(sed -nE 's/^  (-., )?(--[a-z-]+).*/\2/p' <<<"$help")"
    elif [[ $command == run || $command == list || " ${COMP_WORDS[*]:0:COMP_CWORD} " == *' run '* ]]; then
        _cellproof_cases "$program"
    elif [ "$command" = ctl ]; then
        _cellproof_offer 'status run cancel answer reload page call release'
    elif [[ $help == *'] FILE'* ]]; then
        _cellproof_files ''
    fi
}

complete -F _cellproof cellproof
