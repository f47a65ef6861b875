#!/usr/bin/env bash
# Builds with Clang's sanitizers in build/KIND, and runs the tests or only builds the targets.
#
#   tests/sanitize.sh address|thread [FLAG...]      the flags are those of ctest
#   tests/sanitize.sh address|thread --build TARGET...
#
# "address" includes undefined behaviour, and the coverage that the fuzzers need. Clang is $CXX or
# clang++-19, since Clang 14 cannot compile the ranges of GCC 12's library:
#
#   deploy/setup.sh build tests fuzz
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

kind=${1:-}
case $kind in
  address)
    flags="-fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all"
    flags+=" -fsanitize-ignorelist=$PWD/tests/sanitize.ignorelist" fuzz=ON
    ;;
  thread) flags="-fsanitize=thread" fuzz=OFF ;;
  *)
    echo "usage: tests/sanitize.sh address|thread [FLAG...]" >&2
    exit 2
    ;;
esac
shift

folder=build/$kind
cmake -S . -B "$folder" -G Ninja --log-level=WARNING -DCMAKE_BUILD_TYPE=Sanitized \
  -DCMAKE_CXX_COMPILER="${CXX:-clang++-19}" -DCOVEY_TESTS=ON -DCOVEY_FUZZ="$fuzz" \
  -DCMAKE_CXX_FLAGS="-O1 -g1 $flags -D_GLIBCXX_ASSERTIONS -Wno-deprecated-declarations"
if [[ ${1:-} == --build ]]; then exec cmake --build "$folder" --parallel "$(nproc)" --target "${@:2}"; fi
cmake --build "$folder" --parallel "$(nproc)"

export TSAN_OPTIONS="halt_on_error=1 suppressions=$PWD/tests/thread.suppressions"
ctest --test-dir "$folder" --parallel 2 --output-on-failure --no-tests=error "$@"
