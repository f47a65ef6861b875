#!/usr/bin/env bash
# Installs what is missing, builds Covey, and has a team of processes solve a generated mission.
#
#   deploy/demo.sh [FLAG...]      the flags are those of `covey solve`, such as --delay 50ms
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

"$root/deploy/setup.sh" build
"$root/deploy/build.sh" covey
exec "$root/build/covey" solve "$@"
