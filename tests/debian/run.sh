#!/bin/bash
# Usage: run.sh ARCHITECTURE DIRECTORY
# Makes a new Debian 13 in DIRECTORY, and runs check.sh in it on a copy of this checkout. Needs
# root. The mirror and the proxy are those that this machine's apt uses.
set -euo pipefail
PATH=$PATH:/usr/sbin:/sbin
checkout=$(cd "$(dirname "$0")/../.." && pwd)
architecture=$1
root=$2
namespace=()

# The kernel must hand foreign programs to QEMU. Debian's systemd sets that up for the whole machine.
# Without systemd, Linux 6.7 and later can do it for a user namespace alone.
prepare_emulation() {
    ! arch-test "$architecture" >/dev/null || return 0
    if [ "$architecture" != armhf ]; then
        echo "dev: this machine cannot run programs for $architecture" >&2
        exit 1
    fi
    coproc holder {
        unshare --user --mount sh -c 'echo ready; read -r line'
    }
    read -r _ <&"${holder[0]}"
    # shellcheck disable=SC2154
    local pid=$holder_PID
    pid=$(pgrep --parent "$pid" || echo "$pid")
    echo '0 0 65536' | tee "/proc/$pid/uid_map" >"/proc/$pid/gid_map"
    namespace=(nsenter --user --mount --target "$pid")
    "${namespace[@]}" sh -ec 'mount -t binfmt_misc none /proc/sys/fs/binfmt_misc
        cat /usr/lib/binfmt.d/qemu-arm.conf >/proc/sys/fs/binfmt_misc/register'
}

# The mounts and the processes of the command end with it.
in_root() {
    # shellcheck disable=SC2016
    "${namespace[@]}" unshare --mount --pid --kill-child --mount-proc="$root/proc" sh -ec '
        mount --rbind /dev "$0/dev"
        exec chroot "$0" env -i PATH=/usr/sbin:/usr/bin LANG=C.UTF-8 \
            ${http_proxy:+"http_proxy=$http_proxy"} "$@"' "$root" "$@"
}

# shellcheck disable=SC2016
mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p)
eval "$(apt-config shell http_proxy Acquire::http::Proxy)"
export http_proxy

prepare_emulation
rm -rf --one-file-system "$root"
echo "dev: making Debian 13 for $architecture in $root" >&2
{
    # In its container mode, debootstrap makes no device nodes, which a user namespace cannot.
    debootstrap --foreign --arch="$architecture" --variant=minbase trixie "$root" \
        ${mirror:+"$mirror"} && in_root container=lxc /debootstrap/debootstrap --second-stage
} >"$root.log" 2>&1 || { tail "$root.log"; exit 1; }

# Packages start no services in this root, and dpkg does not wait for the disk.
printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$root/usr/sbin/policy-rc.d"
echo force-unsafe-io >"$root/etc/dpkg/dpkg.cfg.d/unsafe-io"
echo 'man-db man-db/auto-update boolean false' | in_root debconf-set-selections

mkdir "$root/src"
tar -C "$checkout" -c --anchored --exclude=./.git --exclude=./build --exclude='./build-*' . |
    tar -x --no-same-owner -C "$root/src"
in_root /src/tests/debian/check.sh
