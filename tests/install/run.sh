#!/usr/bin/env bash
# Clones the last commit, builds and installs it, removes the clone, and uses what is left.
#
#   tests/install/run.sh [-DOPTION=VALUE...]      with the options of build/, ccache has it all
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

quietly() {
  "$@" >log 2>&1 && return
  tail -n 50 log
  echo "install: FAILED: $*"
  exit 1
}

expect_certified() { quietly grep -E '"status": *"certified"' "$1/report.json"; }

is_portable() { ! grep -E -m 1 -- '-m(arch|tune|cpu)=' "$1"; }

shows_nothing_inner() { ! grep -r -i -E '#include.*(zmq|protobuf|\.pb\.h|cholmod|common/)' "$1"; }

# The first C++ block of the library's page is the file.
docs_show() {
  awk '/^```/ { if (inside) exit; inside = /cpp/; next } inside' "$root/docs/library.md" |
    diff - "$1"
}

# It exits with 0 after a warning.
unit_is_sound() {
  local complaints
  complaints=$(systemd-analyze verify "$1" 2>&1) && [[ -z $complaints ]] && return
  echo "$complaints"
  return 1
}

quietly git clone "file://$root" clone
quietly clone/deploy/build.sh "$@" covey
quietly is_portable clone/build/compile_commands.json
quietly clone/deploy/demo.sh --out demo
expect_certified demo
quietly cmake --install clone/build --prefix "$scratch/first"
rm -rf clone
mv first prefix
echo "install: a clone builds for any processor, runs the demo, and installs"

quietly prefix/bin/covey solve
expect_certified covey-out
echo "install: covey solve runs without the checkout"

quietly cmake -S "$root/tests/install/user" -B user -G Ninja -DCMAKE_PREFIX_PATH="$scratch/prefix"
quietly cmake --build user
expect_certified user/solution
echo "install: find_package(covey) works"

quietly timeout 120 user/released_179ed44 "$root/tests/released/179ed44/keys"
echo "install: a program written for the release 179ed44 builds, and gets the same results"

quietly cmake -S "$root/examples/two_robots" -B example -G Ninja \
  -DCMAKE_PREFIX_PATH="$scratch/prefix"
quietly cmake --build example
quietly timeout 120 example/two_robots
quietly shows_nothing_inner prefix/include
quietly docs_show "$root/examples/two_robots/two_robots.cc"
echo "install: two robots map together through the library, as the docs show"

if command -v systemd-analyze >/dev/null; then
  quietly unit_is_sound "$scratch/prefix/lib/systemd/system/covey@.service"
  echo "install: systemd accepts the unit"
else
  echo "install: the unit's check is SKIPPED, as there is no systemd-analyze"
fi
