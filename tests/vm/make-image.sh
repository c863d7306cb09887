#!/bin/bash
# Makes a Debian 12 guest without rfidd: disk.img, vmlinuz and initrd in the given directory.
# Needs root. The mirror, the proxy and the kernel are those that this machine's apt uses.
set -euo pipefail
PATH=$PATH:/usr/sbin:/sbin
here=$(cd "$(dirname "$0")" && pwd)
output=$1
work=$(mktemp -d "$output.XXXXXX")
trap 'rm -rf --one-file-system "$work"' EXIT
chmod 755 "$work"
cd "$work"

# The guest has no network, so it is given what rfidd's packages depend on.
packages=systemd,systemd-sysv,libpam-systemd,udev,dbus,polkitd,kmod,sudo
packages+=,libglib2.0-0,libjson-glib-1.0-0,libsqlite3-0,libarchive13,libmosquitto1

# shellcheck disable=SC2016
mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Codename: bookworm' 'Origin: Debian' | sed -n 1p)
eval "$(apt-config shell http_proxy Acquire::http::Proxy)"
export http_proxy
debootstrap --variant=minbase --include="$packages" bookworm root ${mirror:+"$mirror"} >log 2>&1 ||
    { tail log; exit 1; }
# The kiosk guide's browser too. debootstrap cannot choose between alternatives, so apt does it.
chroot root env DEBIAN_FRONTEND=noninteractive apt-get -y install --no-install-recommends \
    libsoup-3.0-0 cage xwayland chromium chromium-sandbox >log 2>&1 || { tail log; exit 1; }
rm -f root/var/cache/apt/archives/*.deb

kernel=$(apt-cache depends linux-image-amd64 | awk '/Depends: linux-image-/ { print $2 }')
version=${kernel#linux-image-}
apt-get -qq -o APT::Sandbox::User=root download "$kernel"
dpkg -x "$kernel"_*.deb kernel
mv kernel/lib/modules root/usr/lib/
rm -r "root/usr/lib/modules/$version"/kernel/{sound,net,drivers/{media,net}}
rm -r "root/usr/lib/modules/$version"/kernel/drivers/gpu/drm/{amd,i915,nouveau,radeon}
chroot root depmod "$version" 2>/dev/null

mkdir -p initramfs/{bin,dev,modules,root}
cp /bin/busybox initramfs/bin/
install -m 755 "$here/guest/init" initramfs/init
chroot root modprobe -S "$version" -a --show-depends virtio_pci virtio_blk crc32c_generic ext4 |
    awk '$1 == "insmod" && !seen[$2]++ { printf "%02d %s\n", NR, $2 }' |
    while read -r order module; do cp "root$module" "initramfs/modules/$order.ko"; done

install -m 755 "$here/guest/test-agent" root/usr/local/sbin/
install -m 644 "$here/guest/test-agent.service" root/etc/systemd/system/
chroot root systemctl --quiet enable test-agent.service
echo guest >root/etc/hostname
echo '127.0.0.1 localhost guest' >root/etc/hosts

mkdir image
mv "kernel/boot/vmlinuz-$version" image/vmlinuz
(cd initramfs && find . | busybox cpio -o -H newc) >image/initrd 2>/dev/null
mke2fs -q -t ext4 -d root image/disk.img 2G
chmod -R a+rX image
mv image "$output"
