#!/bin/sh
# Usage, as root: apt-install.sh 'SERVICE...' PACKAGE...
# Installs the packages, and leaves their services off, now and after a reboot.
set -eu

services=$1
shift
policy=/usr/sbin/policy-rc.d
own_policy=false

finish() {
    if "$own_policy"; then rm -f "$policy"; fi
    # A system has one of these two ways at most, and a failed install may have left no service.
    for service in $services; do
        for unit in "$service.socket" "$service.service"; do
            systemctl disable --now "$unit" >/dev/null 2>&1 || true
        done
        update-rc.d "$service" disable >/dev/null 2>&1 || true
    done
}
trap finish EXIT
trap 'exit 1' HUP INT TERM

# Status 101 forbids starting a service. A policy that the machine already has stays.
if [ -n "$services" ] && [ ! -e "$policy" ] && [ ! -L "$policy" ]; then
    own_policy=true
    printf '#!/bin/sh\nexit 101\n' >"$policy"
    chmod +x "$policy"
fi

export DEBIAN_FRONTEND=noninteractive
apt-get -qq update || echo 'dot3: going on with the package lists that apt has' >&2
apt-get -qq -o DPkg::Lock::Timeout=300 -o Acquire::Retries=3 -o Dpkg::Use-Pty=0 \
    install --no-install-recommends --no-remove "$@" >/dev/null
