# shellcheck shell=bash
# ./dev soak: the stress tests at their full counts, against the optimized build.

soak() {
    prepare_programs "${PYTEST_PACKAGES[@]}" "${SOAK_PACKAGES[@]}"
    RFIDD_SOAK=1 exec /usr/bin/python3 -m pytest -c tests/pytest.ini --timeout=0 --quiet \
        tests/integration/stress "$@"
}
