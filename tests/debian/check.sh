#!/bin/bash
# Runs in a new Debian root: builds rfidd with warnings as errors, installs it and runs the demos.
set -euo pipefail
cd "$(dirname "$0")/../.."
. tools/dev/packages.sh

step() {
    printf '\n== %s\n' "$*"
}

files_in_usr_local() {
    find /usr/local ! -type d | sort
}

step "The daemon alone, with only GLib, libudev and libsystemd"
need gcc libc6-dev meson pkgconf libglib2.0-dev libudev-dev libsystemd-dev
before=$(files_in_usr_local)
meson setup build-minimal --auto-features=disabled --buildtype=plain --werror -Dtests=false
meson install --quiet -C build-minimal | tail -n 40
/usr/local/sbin/rfidd --version
ninja -C build-minimal uninstall >/dev/null
diff <(echo "$before") <(files_in_usr_local)

step "The packages"
DEB_CFLAGS_APPEND=-Werror ./dev deb
lintian --profile ubuntu --fail-on error build-deb/*.changes
DEBIAN_FRONTEND=noninteractive apt-get -qq install --no-install-recommends \
    ./build-deb/rfid{d,-gate,-screen,-mqtt}_*.deb >/dev/null
for program in rfidd rfid-gate rfid-screen rfid-mqtt; do
    $program --version
    systemd-analyze verify --man=no $program.service
done

step "The demos, with the installed programs"
export RFIDD_BUILD=build-installed
for program in daemon/rfidd simulator/rfid-sim clients/rfidctl/rfidctl clients/gate/rfid-gate; do
    mkdir -p "$RFIDD_BUILD/${program%/*}"
    ln -s "$(command -v "${program##*/}")" "$RFIDD_BUILD/$program"
done
./dev demo | tee demo.log
grep -q '^uri: https://example.org' demo.log
./dev demo gate | tee demo.log
grep -q 'Key holder.*granted\|granted.*Key holder' demo.log
grep -q 'revoked' demo.log

step "rfidd works on $(dpkg --print-architecture), with GCC $(gcc -dumpfullversion) and GLib" \
    "$(pkgconf --modversion glib-2.0)"
