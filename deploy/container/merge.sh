#!/usr/bin/env bash
# Waits until no member of the team runs, and merges what they wrote. It starts as root, so that
# the result can belong to the host's user.
#
#   covey-merge [FLAG...]      the flags are those of `covey merge`
#
# Each member's /work is mounted under /members, the host's folder at /result, and any file of the
# host's user at /owner.
set -euo pipefail
shopt -s nullglob

# Long enough for Docker to start a member again.
readonly quiet_polls=12 poll_seconds=0.25

any_member_runs() {
  local work
  for work in /members/*; do
    if ! flock --nonblock --shared "$work" true; then return 0; fi
  done
  return 1
}

trap 'exit 143' TERM INT
for ((quiet = 0; quiet < quiet_polls; ++quiet)); do
  if any_member_runs; then quiet=0; fi
  sleep "$poll_seconds"
done

user=$(stat -c %u /owner) group=$(stat -c %g /owner)
# Docker makes a missing folder as root.
if [[ $(stat -c %u /result) == 0 ]]; then chown "$user:$group" /result; fi

records=(/members/*/out/*.record.json)
if ((${#records[@]} == 0)); then
  echo "covey-merge: no member wrote a result; their logs say why" >&2
  exit 1
fi
exec setpriv --reuid "$user" --regid "$group" --clear-groups \
  covey merge "${records[@]%/*}" --out /result "$@"
