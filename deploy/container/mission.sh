#!/usr/bin/env bash
# Generates a mission for four robots, splits it, and deals each member its own files.
#
#   covey-mission KIND [FLAG...]      the kind of `covey generate`, and flags of `covey split`
#
# Each member's /work is mounted under /members, and gets a folder named team.
set -euo pipefail
shopt -s nullglob

readonly robots=4
kind=$1
shift

if ! mkdir /members/robot0/dealt 2>/dev/null; then
  echo "covey-mission: the team already has a mission; choose one profile at a time" >&2
  exit 2
fi

# Whatever happens each member gets its folder, and an empty one tells it not to wait.
deal() {
  local work
  for work in /members/*; do
    mkdir -p "$work/incoming"
    mv "$work/incoming" "$work/team"
  done
}
trap deal EXIT

cd "$(mktemp -d)"
if [[ $kind == cameras ]]; then
  input=mission.txt
  covey generate "$kind" --out "$input" --quiet
else
  input=mission.g2o
  covey generate "$kind" --agents "$robots" --out "$input" --quiet
fi
covey split "$input" --agents "$robots" --out team --quiet "$@"

cd team
for key in keys/*.key; do
  name=$(basename "$key" .key)
  mkdir "/members/$name/incoming"
  cp --parents containers.toml "$key" "$name".* "/members/$name/incoming"
done
echo "covey-mission: $robots robots have their shares of a generated $kind mission: $*"
