#!/usr/bin/env bash
# Fuzzes the file readers, all that decodes a peer's messages, or the datagram transport, under
# AddressSanitizer and UndefinedBehaviorSanitizer.
#
#   tests/fuzz/run.sh readers|messages|datagrams [SECONDS]
#
# tests/sanitize.sh says what it needs. The corpus grows in build/address/corpus, and an input that
# fails is left in build/address.
set -euo pipefail
cd "$(dirname "$0")/../.."

target=${1:-}
folder=build/address
corpus=$folder/corpus/$target
case $target in
  readers)
    mkdir -p "$corpus"
    gzip -c tests/fuzz/seeds/planar | cat <(printf 0) - >"$corpus/packed"
    options=(-max_len=2048 -dict=tests/fuzz/words "$corpus" tests/fuzz/seeds)
    ;;
  messages | datagrams)
    mkdir -p "$corpus"
    export COVEY_SEEDS=$corpus
    options=(-max_len=16384 "$corpus")
    ;;
  *)
    echo "usage: tests/fuzz/run.sh readers|messages|datagrams [SECONDS]" >&2
    exit 2
    ;;
esac

tests/sanitize.sh address --build "${target}_fuzz"
"$folder/tests/fuzz/${target}_fuzz" -max_total_time="${2:-300}" -timeout=10 -print_funcs=0 \
  -artifact_prefix="$folder/" "${options[@]}"
