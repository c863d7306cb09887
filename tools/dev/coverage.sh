# shellcheck shell=bash
# ./dev coverage: which lines of protocols/ and daemon/ the tests run.

LEAST_COVERAGE=90

# The replays of the fuzz seeds are left out, as they assert no behaviour.
run_tests_with_counters() {
    local status=0
    find build-coverage -name '*.gcda' -delete
    meson test -C build-coverage --no-rebuild --no-suite fuzz --timeout-multiplier 10 || status=1
    RFIDD_BUILD=build-coverage /usr/bin/python3 -m pytest -c tests/pytest.ini --ignore=tests/vm \
        -q --numprocesses=8 "${@:-tests}" || status=1
    return $status
}

# coverage [PYTEST-ARG...]
coverage() {
    local status=0 part
    need "${BUILD_PACKAGES[@]}" "${TEST_PACKAGES[@]}" gcovr
    need_node_packages
    [ -f build-coverage/build.ninja ] ||
        meson setup build-coverage --buildtype=debug -Db_coverage=true
    ninja -C build-coverage
    run_tests_with_counters "$@" || status=1

    for part in protocols daemon; do
        gcovr --root . --filter "$part/" --fail-under-line $LEAST_COVERAGE \
            --txt "build-coverage/$part.txt" "build-coverage/$part" || status=1
        echo "$part/: $(awk '/^TOTAL/ { print $3 " of " $2 " lines, " $4 }' \
            "build-coverage/$part.txt"); the others are listed in build-coverage/$part.txt"
    done
    [ $status = 0 ] ||
        echo "dev: a test failed, or the coverage is under $LEAST_COVERAGE%" >&2
    return $status
}
