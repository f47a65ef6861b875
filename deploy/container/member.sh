#!/usr/bin/env bash
# Runs one member of a team in a container, as the user covey. It writes in /work/out.
#
#   covey-member [--zero-if-final] FOLDER NAME [FLAG...]
#
# FOLDER has containers.toml and the member's own input and key, laid out as covey split does.
# --zero-if-final turns the exit codes 2 and 3 into 0, as Docker would restart it on any other.
set -euo pipefail

readonly own=/tmp/team
readonly seconds_for_files=60
readonly as_covey=(setpriv --reuid covey --regid covey --clear-groups)

options=()
if [[ $1 == --zero-if-final ]]; then
  options=("$1")
  shift
fi
folder=$1 name=$2
shift 2

finish() {
  if ((${#options[@]} > 0 && ($1 == 2 || $1 == 3))); then
    echo "covey-member: $name ended with code $1, which a restart would not change" >&2
    exit 0
  fi
  exit "$1"
}

# The folder appears whole, and may do so between any two tests.
await_files() {
  until [[ -d $folder ]] || ((SECONDS > seconds_for_files)); do sleep 0.1; done
  if [[ ! -e $folder/containers.toml ]]; then
    echo "covey-member: $name was given no $folder/containers.toml" >&2
    finish 2
  fi
}

# A mounted key belongs to someone else, or is open to a group. The copy is neither.
copy_files() {
  "$@" rm -rf "$own"
  "$@" mkdir -m 700 "$own"
  (cd "$folder" && umask 077 && tar -ch -- * | "$@" tar -x -C "$own")
}

# A changed team starts afresh, beside the earlier one's files.
choose_output() {
  local digest
  digest=$(sha256sum <"$own/containers.toml" | cut -c 1-12)
  mkdir -p "/work/$digest"
  ln -sfn "$digest" /work/out
}

trap 'exit 143' TERM INT
# covey-merge waits for this lock, which even kill -9 releases.
exec 9</work
flock 9

await_files
if ((EUID == 0)); then
  copy_files "${as_covey[@]}"
  exec "${as_covey[@]}" "$0" "${options[@]}" "$own" "$name" "$@"
fi
if [[ $folder != "$own" ]]; then copy_files; fi
choose_output

role=(agent "--name=$name")
if [[ $name == server ]]; then role=(server); fi
covey "${role[@]}" --team "$own/containers.toml" --out /work/out "$@" &
member=$!
trap 'kill -TERM "$member"' TERM INT
trap 'kill -USR1 "$member"' USR1
# A signal ends a wait early, and the last wait gives the member's code.
while kill -0 "$member" 2>/dev/null; do wait "$member" || true; done
code=0
wait "$member" || code=$?
finish "$code"
