#!/usr/bin/env bash
# Installs what is missing, builds everything and runs the tests. Those that need real data sets
# look in the folder named by COVEY_DATA, and are skipped without it.
#
#   tests/run.sh [FLAG...]      the flags are those of ctest, such as -R Delivery
set -euo pipefail
if [[ -n ${COVEY_DATA:-} ]]; then
  # Tests run in other folders, where a relative path would mean something else.
  COVEY_DATA=$(realpath -e "$COVEY_DATA")
fi
cd "$(dirname "${BASH_SOURCE[0]}")/.."

deploy/setup.sh build tests
deploy/build.sh -DCOVEY_TESTS=ON

status=0
ctest --test-dir build --parallel 2 --output-on-failure --no-tests=error "$@" |
  tee build/ctest.log || status=$?
# End with the verdict, which ctest buries above its lists of skipped and failed tests.
grep 'tests passed' build/ctest.log | tail -n 1 || true
exit "$status"
