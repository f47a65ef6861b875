#!/usr/bin/env bash
# Configures and builds in build/. CMake remembers options from one run to the next.
#
#   deploy/build.sh [-DOPTION=VALUE...] [TARGET...]      the default is every target
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# Compiling the largest target, as one unity file, takes this much memory.
readonly kilobytes_per_job=1700000

available_kilobytes() {
  local kilobytes limit
  kilobytes=$(awk '/^MemAvailable:/ { print $2 }' /proc/meminfo)
  # A container may be allowed less than the machine has.
  limit=$(cat /sys/fs/cgroup/memory.max 2>/dev/null || true)
  if [[ $limit =~ ^[0-9]+$ ]] && ((limit / 1024 < kilobytes)); then kilobytes=$((limit / 1024)); fi
  echo "$kilobytes"
}

job_count() {
  local cores jobs
  # nproc would otherwise report OpenMP's limits.
  cores=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc)
  jobs=$(($(available_kilobytes) / kilobytes_per_job))
  echo $((jobs < 1 ? 1 : jobs < cores ? jobs : cores))
}

options=()
targets=()
for argument; do
  if [[ $argument == -D* ]]; then options+=("$argument"); else targets+=("$argument"); fi
done

# Unlike -G, the variable gives way to the generator of an existing build folder.
CMAKE_GENERATOR=Ninja cmake -S . -B build --log-level=WARNING "${options[@]}"
cmake --build build --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(job_count)}" \
  --target "${targets[@]:-all}"
