# shellcheck shell=bash
# ./dev test-debian: the build, the packages and the demos in a new Debian 13.

# test_debian [ARCHITECTURE...]
test_debian() {
    local cache=${XDG_CACHE_HOME:-$HOME/.cache}/rfidd architecture
    [ $# -gt 0 ] || set -- amd64 armhf
    for architecture in "$@"; do
        [[ $architecture =~ ^(amd64|armhf)$ ]] ||
            wrong_usage "test-debian knows amd64 and armhf, and not \"$architecture\""
    done
    need "${DEBIAN_ROOT_PACKAGES[@]}"
    mkdir -p "$cache"
    for architecture in "$@"; do
        as_root nice tests/debian/run.sh "$architecture" "$cache/debian-13-$architecture"
    done
}
