#!/usr/bin/env bash
# Installs the committed project outside the checkout, from a wheel and by git, and runs its demo.
set -euo pipefail

checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

"${PYTHON:-python3}" -m venv venv
export PIP_QUIET=1 PIP_DISABLE_PIP_VERSION_CHECK=1
venv/bin/pip wheel --no-deps "$checkout"
for source in ./*.whl "git+file://$checkout"; do
    venv/bin/pip install "$source"
    venv/bin/inspector demo --products 50 --port 0
    venv/bin/pip uninstall --yes print-inspector
done
