#!/usr/bin/env bash
# Runs teams in network namespaces, with real loss, firewalls, NAT and changing addresses. Where it
# cannot make such networks it says why, and passes.
#
#   tests/radio/run.sh [CASE...] [--covey FILE] [--keep DIR]      --help lists the cases
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

if ! command -v python3 >/dev/null; then
  echo "radio: SKIPPED, as python3 is not installed"
  exit 0
fi
PYTHONPATH=$root/bench exec python3 -B "$root/tests/radio/main.py" "$@"
