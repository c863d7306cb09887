# shellcheck shell=bash
# What ./dev builds: the programs, the Debian package and the virtual machine's image.

# Builds what `targets` names, or everything.
targets=()
build_optimized() {
    need "${BUILD_PACKAGES[@]}" "$@"
    # The bus and polkit read their policies from /usr/share, and not from /usr/local/share.
    [ -f build/build.ninja ] || meson setup build --prefix=/usr --buildtype=debugoptimized
    ninja -C build "${targets[@]}"
}

# Installs the given packages, and leaves the programs' build directory in RFIDD_BUILD. One that
# is named there already is used as it is.
prepare_programs() {
    if [ -n "${RFIDD_BUILD-}" ]; then
        need "$@"
    else
        build_optimized "$@" >&2
        export RFIDD_BUILD=build
    fi
}

prepare_session() {
    targets=(daemon/rfidd clients/rfidctl/rfidctl clients/gate/rfid-gate
        clients/screen/rfid-screen simulator/rfid-sim)
    prepare_programs "${SESSION_PACKAGES[@]}"
}

# Works on a copy, as dpkg-buildpackage litters its source tree and the directory above.
build_package() {
    need "${BUILD_PACKAGES[@]}" "${DEB_PACKAGES[@]}"
    # From Debian 13 on, systemd.pc is in a package of its own.
    pkgconf --exists systemd || need systemd-dev
    rm -rf build-deb
    mkdir -p build-deb/source
    tar -c --anchored --exclude=./.git --exclude=./build --exclude='./build-*' . |
        tar -x -C build-deb/source
    PATH=/usr/bin:$PATH DEB_BUILD_OPTIONS=${DEB_BUILD_OPTIONS-nocheck terse} \
        env -C build-deb/source dpkg-buildpackage --build=binary --no-sign
    rm -rf build-deb/source
    lintian --fail-on error build-deb/*.changes
    echo "Install it with: sudo apt install ./$(echo build-deb/rfidd_*.deb)"
}

# Leaves the directory of the first release's packages in RFIDD_RELEASED_PACKAGES, for the upgrade.
FIRST_RELEASE=b81374f
build_released_package() {
    git cat-file -e "$FIRST_RELEASE" 2>/dev/null || return 0
    local source=${XDG_CACHE_HOME:-$HOME/.cache}/rfidd/release-$FIRST_RELEASE
    export RFIDD_RELEASED_PACKAGES=$source/build-deb
    [ ! -e "$source/built" ] || return 0
    echo "dev: building the packages of $FIRST_RELEASE in $source" >&2
    mkdir -p "$source"
    git archive "$FIRST_RELEASE" | tar -x -C "$source"
    # Its changelog fails Ubuntu's lintian profile.
    LINTIAN_PROFILE=debian "$source/dev" deb >&2
    touch "$source/built"
}

# Leaves the image's directory in RFIDD_VM_IMAGE. It is made anew when its recipe changes.
prepare_guest() {
    if [ "$(uname -m)" != x86_64 ]; then
        echo "dev: test-vm needs an x86-64 machine, as the guest runs the package built here" >&2
        exit 1
    fi
    local cache=${XDG_CACHE_HOME:-$HOME/.cache}/rfidd recipe
    recipe=$(cat tests/vm/make-image.sh tests/vm/guest/* | sha256sum | cut -c 1-12)
    export RFIDD_VM_IMAGE=$cache/guest-$recipe
    if [ ! -d "$RFIDD_VM_IMAGE" ]; then
        echo "dev: making the guest in $RFIDD_VM_IMAGE, which takes a few minutes" >&2
        mkdir -p "$cache"
        as_root nice tests/vm/make-image.sh "$RFIDD_VM_IMAGE"
    fi
}
