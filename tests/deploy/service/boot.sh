# shellcheck shell=sh
# Process 1 of the guest: makes it a small Debian machine, and hands over to systemd.
set -e
[ $$ = 1 ] && [ -d /sys/devices/platform/gpio-sim.0 ] || exit 1

units=/etc/systemd/system
mkdir -p $units /opt /var/cache
cp -r /out/rig /opt/rig
cp -r /out/kernels /var/cache/print-inspector
chmod -R a+rwX /var/cache/print-inspector
chmod -R a+rX /opt/rig
/busybox mount -t tmpfs tmpfs /usr/local
mkdir /usr/local/bin
tr -d - </proc/sys/kernel/random/uuid >/etc/machine-id

cat >/etc/systemd/system.conf <<END
[Manager]
DefaultEnvironment=LD_LIBRARY_PATH=/python/lib PYTHONPATH=$(echo /venv/lib/python3*/site-packages):/opt/rig
DefaultEnvironment=NUMBA_CPU_NAME=generic NUMBA_CACHE_LOCATOR_CLASSES=portable_cache.Locator
END

for unit in /usr/lib/systemd/system/sysinit.target.wants/* /usr/lib/systemd/system/sockets.target.wants/*; do
    case ${unit##*/} in
    systemd-journald* | systemd-udevd*) ;;
    *) ln -sf /dev/null "$units/${unit##*/}" ;;
    esac
done

cat >$units/scenario.service <<END
[Service]
Environment=PYTHON=/opt/rig/python PIP_NO_INDEX=1 PIP_FIND_LINKS=/out/wheels
ExecStart=/bin/bash /opt/rig/scenario.sh
StandardOutput=tty
TTYPath=/dev/ttyS0
END
exec /usr/lib/systemd/systemd --unit=scenario.service --show-status=no
