#!/usr/bin/env bash
# Installs what is missing, builds Covey and its peer, and prints the benchmark table.
#
#   COVEY_DATA=FOLDER bench/run.sh [NAME...] [FLAG...]      --help lists the flags
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

if [[ ! -d ${COVEY_DATA:-}/benchmarks ]]; then
  echo "bench: set COVEY_DATA to the folder that holds benchmarks/NAME.g2o" >&2
  exit 2
fi

# Only the table goes to standard output.
"$root/deploy/setup.sh" build bench >&2
"$root/deploy/build.sh" -DCOVEY_BENCH=ON covey ceres_peer ceres_bundle block_update sparsify >&2
exec python3 "$root/bench/benchmark.py" "$@"
