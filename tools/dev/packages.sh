# shellcheck shell=bash disable=SC2034
# The packages that each ./dev command needs, and their installation.

BUILD_PACKAGES=(gcc libc6-dev meson ninja-build pkgconf libglib2.0-dev libudev-dev libsystemd-dev
    libjson-glib-dev libsqlite3-dev libsoup-3.0-dev libmosquitto-dev libssl-dev libarchive-dev
    scdoc)
SESSION_PACKAGES=(dbus-daemon)
BENCH_PACKAGES=(dbus-daemon python3-gi pcscd vsmartcard-vpcd python3-pyscard iproute2 mosquitto
    openssl libnfc-bin python3-pexpect)
PYTEST_PACKAGES=(python3-gi python3-pytest python3-pytest-timeout)
TEST_PACKAGES=("${PYTEST_PACKAGES[@]}" python3-pytest-xdist dbus-daemon dbus-system-bus-common
    systemd umockdev gir1.2-umockdev-1.0 python3-pexpect bash-completion gir1.2-gtk-4.0 xvfb xauth
    fonts-dejavu-core libnss-wrapper clang-format clang-tidy flake8 mypy shellcheck
    chromium mosquitto openssl xdotool sway wtype python3-jinja2 python3-openpyxl libnfc-bin)
SOAK_PACKAGES=(dbus-daemon umockdev gir1.2-umockdev-1.0)
FUZZ_PACKAGES=(clang libclang-rt-dev llvm)
DEB_PACKAGES=(build-essential debhelper fakeroot lintian systemd)
VM_PACKAGES=(qemu-system-x86 debootstrap busybox-static e2fsprogs git mosquitto mosquitto-clients
    openssl)
DEBIAN_ROOT_PACKAGES=(debootstrap debian-archive-keyring arch-test qemu-user-static procps)

as_root() {
    if [ "$(id -u)" = 0 ]; then
        "$@"
    else
        sudo "$@"
    fi
}

need() {
    if ! command -v apt-get >/dev/null; then
        echo "dev: this is not Debian, so nothing is installed for you. If a step fails, install" \
            "what Debian calls: $*" >&2
        return
    fi
    local package installed missing=()
    installed=$(dpkg-query --show --showformat '${Package} ${db:Status-Status}\n')
    for package in "$@"; do
        grep -qxF "$package installed" <<<"$installed" || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0

    if [ "$(id -u)" != 0 ] && ! command -v sudo >/dev/null; then
        echo "dev: packages are missing. As root, run: apt-get install ${missing[*]}" >&2
        exit 1
    fi
    echo "dev: installing ${missing[*]}" >&2
    # One unreachable source fails the update, and it may be one that we do not need.
    as_root apt-get -qq update || true
    as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq install --no-install-recommends \
        -o DPkg::Lock::Timeout=300 "${missing[@]}" >/dev/null
}

# Installs ESLint and the Node.js example's library in build-node/.
need_node_packages() {
    command -v npm >/dev/null || need nodejs npm
    ! cmp -s tools/node/package-lock.json build-node/installed.json || return 0
    echo "dev: installing the npm packages of tools/node/package.json" >&2
    mkdir -p build-node
    cp tools/node/package.json tools/node/package-lock.json build-node
    npm ci --prefix build-node --omit=optional --ignore-scripts --no-audit --no-fund \
        --loglevel=error >&2
    cp tools/node/package-lock.json build-node/installed.json
}
