#!/usr/bin/env bash
# Fuzzes the readers under AddressSanitizer and UndefinedBehaviorSanitizer.
#
#   tests/fuzz/run.sh [SECONDS]      needs Clang as $CXX or clang++: deploy/setup.sh tests fuzz
#
# The corpus grows in build/fuzz/corpus, and an input that fails is left in build/fuzz.
set -euo pipefail
cd "$(dirname "$0")/../.."

folder=build/fuzz
flags="-O1 -g1 -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all"
cmake -S . -B "$folder" -G Ninja -DCMAKE_BUILD_TYPE=Fuzz -DCMAKE_CXX_COMPILER="${CXX:-clang++}" \
  -DCMAKE_CXX_FLAGS="$flags -D_GLIBCXX_ASSERTIONS" -DCOVEY_TESTS=ON -DCOVEY_FUZZ=ON >/dev/null
cmake --build "$folder" --target readers_fuzz

mkdir -p "$folder/corpus"
gzip -c tests/fuzz/seeds/planar | cat <(printf 0) - >"$folder/corpus/packed"
"$folder/tests/fuzz/readers_fuzz" -max_total_time="${1:-300}" -max_len=2048 -timeout=10 \
  -print_funcs=0 -dict=tests/fuzz/words -artifact_prefix="$folder/" \
  "$folder/corpus" tests/fuzz/seeds
