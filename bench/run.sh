#!/usr/bin/env bash
# Installs what is missing, builds Covey and its peers, and prints the benchmark table.
#
#   COVEY_DATA=FOLDER bench/run.sh [NAME...] [FLAG...]      --help lists the flags
#   COVEY_DATA=FOLDER bench/run.sh --radio [PART...] [FLAG...]      real networks; needs root
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

if [[ ! -d ${COVEY_DATA:-}/benchmarks ]]; then
  echo "bench: set COVEY_DATA to the folder that holds benchmarks/NAME.g2o" >&2
  exit 2
fi

# Only the table goes to standard output.
if [[ ${1:-} == --radio ]]; then
  "$root/deploy/setup.sh" build radio >&2
  "$root/deploy/build.sh" covey >&2
  exec python3 "$root/bench/radio.py" "${@:2}"
fi
"$root/deploy/setup.sh" build bench >&2
"$root/deploy/build.sh" -DCOVEY_BENCH=ON covey ceres_peer ceres_bundle block_update sparsify >&2
venv=$root/.cache/bench
[[ -x $venv/bin/pip ]] || python3 -m venv "$venv"
"$venv/bin/pip" install --quiet --disable-pip-version-check -r "$root/bench/requirements.txt" >&2
exec "$venv/bin/python" "$root/bench/benchmark.py" "$@"
