# shellcheck shell=bash
# ./dev fuzz: runs the libFuzzer targets of tests/fuzz/ under ASan and UBSan.

fuzz_target_names() {
    meson test -C build-fuzz --no-rebuild --suite fuzz --list | sed -n 's/.*fuzz-//p'
}

# The corpus stays in build-fuzz/, so each run goes on from the last.
fuzz_one() {
    local seconds=$1 name=$2 work=build-fuzz/runs/$2 seeds=()
    mkdir -p "$work/corpus"
    [ ! -d "tests/fuzz/seeds/$name" ] || seeds=("tests/fuzz/seeds/$name")
    if G_SLICE=always-malloc UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1 \
        "build-fuzz/tests/fuzz/fuzz-$name" -max_total_time="$seconds" -max_len=4096 \
        -close_fd_mask=1 -print_final_stats=1 -artifact_prefix="$work/" \
        "$work/corpus" "${seeds[@]}" >"$work/log" 2>&1; then
        echo "$name: no fault in $(sed -n 's/^stat::number_of_executed_units: *//p' "$work/log")" \
            "executions"
    else
        tail -n 40 "$work/log" >&2
        echo "$name: FAILED; see $work/log. Once it is mended, keep the input in" \
            "tests/fuzz/seeds/$name/, which ./dev test replays."
        return 1
    fi
}

# fuzz [SECONDS] [NAME...]
fuzz() {
    local seconds=600 name names known
    if [[ ${1-} =~ ^[1-9][0-9]*$ ]]; then
        seconds=$1
        shift
    fi
    need "${BUILD_PACKAGES[@]}" "${FUZZ_PACKAGES[@]}"
    [ -f build-fuzz/build.ninja ] || CC=clang meson setup build-fuzz -Db_lundef=false \
        -Db_sanitize=address,undefined -Dc_args=-fsanitize=fuzzer-no-link >&2
    ninja -C build-fuzz build.ninja >&2

    mapfile -t known < <(fuzz_target_names)
    for name in "$@"; do
        [[ " ${known[*]} " == *" $name "* ]] ||
            wrong_usage "there is no fuzz target \"$name\"; there are: ${known[*]}"
    done
    names=("${@:-${known[@]}}")
    ninja -C build-fuzz "${names[@]/#/tests/fuzz/fuzz-}" >&2

    echo "dev: fuzzing for $seconds s each: ${names[*]}" >&2
    export -f fuzz_one
    printf '%s\n' "${names[@]}" |
        xargs -n 1 -P "${FUZZ_JOBS:-$(nproc)}" bash -c 'fuzz_one "$@"' fuzz "$seconds" || exit 1
}
