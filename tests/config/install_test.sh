#!/usr/bin/env bash
# What `meson install` and the Debian package put around the program.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

commands() {
    "$CELLPROOF" --help | awk '/^  [a-z]/ { print $1 }'
}

options_of() {
    "$CELLPROOF" "$1" --help | grep '^  -' | grep -oE '^  (-., )?--[a-z-]+' | grep -oE -- '-[a-z-]+'
}

orders() {
    "$CELLPROOF" ctl 2>&1 | sed 's/.*one of: //; s/; /\n/g' | cut -d ' ' -f 1
}

# entries SECTION: the man page's tags, without markup
entries() {
    sed -n "/^\.SH $1/,/^\.SH/{/^\.TP/{n;p}}" "$SOURCE/docs/cellproof.1" | sed -E 's/^\.[BIR]+ //; s/["\\,]//g'
}

# completions WORD...: what bash offers for the last
completions() {
    # shellcheck source=config/system/cellproof.bash
    . "$SOURCE/config/system/cellproof.bash"
    COMP_WORDS=("$CELLPROOF" "$@") COMP_CWORD=$#
    _cellproof "$CELLPROOF" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}" || true
    printf '%s\n' "${COMPREPLY[@]}" | sort
}

install_here() {
    DESTDIR=$PWD/root meson install -C "$(dirname "$CELLPROOF")" --no-rebuild --quiet
    PREFIX=$(dirname "$(find "$PWD/root" -type d -name bin)")
    CONFIGURATION=$(find "$PWD/root" -path '*/etc/*' -name bench.yaml)
}

test_the_man_page_has_exactly_the_programs_commands_orders_and_options() {
    expect_equal "$(entries COMMANDS | cut -d ' ' -f 1 | sort)" "$(commands | sort)"
    expect_equal "$(entries ORDERS | cut -d ' ' -f 2 | sort)" "$(orders | sort)"
    expect_equal "$(entries OPTIONS | tr ' ' '\n' | grep '^-' | sort)" \
        "$(for command in $(commands); do options_of "$command"; done | sort -u)"
}

test_completion_knows_every_command_order_and_option() {
    local command
    expect_equal "$(completions '' | grep -v '^-')" "$(commands | sort)"
    expect_equal "$(completions ctl '')" "$(orders | sort)"
    for command in $(commands); do
        expect_equal "$(completions "$command" --)" "$(options_of "$command" | grep '^--' | sort)"
    done
}

test_completion_knows_cases_faults_and_files() {
    touch mine.lua mine.yaml
    expect_equal "$(completions run 26.7.2.1)" 26.7.2.1
    expect_equal "$(completions ctl run mi)" mine.lua
    expect_equal "$(completions run -c mine.y)" mine.yaml
    expect_equal "$(completions run --air b)" bits
    expect_equal "$(completions run --seed '')" ''
    expect_equal "$(completions run --fault answers-paging-after-rej)" answers-paging-after-reject
}

test_an_installed_copy_runs_by_itself_and_keeps_its_configuration() {
    install_here
    CELLPROOF=$PREFIX/bin/cellproof expect_exit 0 run --air bits -c "$CONFIGURATION" 26.7.2.1
    echo 'radios: [{type: uhd, args: "type=soapy,driver=none"}]' >usrp.yaml
    CELLPROOF=$PREFIX/bin/cellproof expect_exit 1 doctor -c usrp.yaml
    expect_output 'no USRP matches'
    echo 'cells: [{lac: 9}]' >"$CONFIGURATION"
    install_here
    expect_equal "$(cat "$CONFIGURATION")" 'cells: [{lac: 9}]'
}

test_the_installed_bench_is_the_simulated_one() {
    expect_equal "$("$CELLPROOF" check -c "$SOURCE/config/system/bench.yaml" | grep -v keep_megabytes)" \
        "$("$CELLPROOF" check | grep -v keep_megabytes)"
}

test_systemd_finds_no_fault_with_the_unit() {
    need_program systemd-analyze
    sed "s|=/[^ ]*/cellproof |=$CELLPROOF |" "$(dirname "$CELLPROOF")/config/system/cellproof.service" \
        >cellproof.service
    expect_equal "$(systemd-analyze verify --man=no ./cellproof.service 2>&1 | grep cellproof)" ''
}

test_the_package_has_the_builds_version_and_dependencies() {
    . "$SOURCE/scripts/packages.sh"
    expect_equal "$(sed -n '1s/(\(.*\)).*/\1/p' "$SOURCE/debian/changelog")" "$("$CELLPROOF" --version)"
    # The others come with debhelper and meson.
    expect_equal "$(sed -n 's/^ \([a-z0-9.-]*\),$/\1/p' "$SOURCE/debian/control" | grep -v '^dh-' | sort)" \
        "$(printf '%s\n' "${BUILD_PACKAGES[@]}" | grep -vxE 'gcc|libc6-dev|ninja-build|sqlite3' | sort)"
}

run_tests "$@"
