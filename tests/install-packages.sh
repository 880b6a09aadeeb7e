#!/usr/bin/env bash
# Installs the Debian packages that the tests use as real counterparts, where it is allowed to.
set -euo pipefail

command -v dpkg-query >/dev/null || exit 0
missing=()
for package in $(sort -u "$(dirname "$0")"/*/debian-packages.txt); do
    status=$(dpkg-query --show --showformat '${db:Status-Status}' "$package" 2>/dev/null || true)
    [[ $status == installed ]] || missing+=("$package")
done
((${#missing[@]})) || exit 0

if ((EUID != 0)); then
    echo "Some tests will be skipped until you run: sudo apt-get install ${missing[*]}" >&2
    exit 0
fi
apt-get update -qq
DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
