# shellcheck shell=bash
# Starts, disturbs and judges one Compose project at a time, in the current folder. For run.sh,
# which sets $project, $compose_command and $log.

readonly seconds_for_a_run=180

fail() {
  echo "$*" >&2
  exit 1
}

compose() { "${compose_command[@]:?}" --project-name "${project:?}" "$@"; }

of_project() { echo "label=com.docker.compose.project=$project"; }

container_of() {
  docker ps --all --quiet --filter "$(of_project)" --filter "label=com.docker.compose.service=$1"
}

remove_project() {
  docker ps --all --quiet --filter "$(of_project)" | xargs -r docker rm --force
  docker network ls --quiet --filter "$(of_project)" | xargs -r docker network rm
  docker volume ls --quiet --filter "$(of_project)" | xargs -r docker volume rm
} >/dev/null

# start [OPTION...] runs `up` in the background, as a user would in the foreground.
start() {
  timeout --kill-after 10 "$seconds_for_a_run" \
    "${compose_command[@]}" --project-name "$project" "$@" up --no-color >>"${log:?}" 2>&1 &
  up=$!
}

# finish CODE: `up` must end by itself, and the merge with that code.
finish() {
  local code
  wait "$up" || fail "compose up failed, or did not end"
  code=$(docker inspect --format '{{.State.ExitCode}}' "$(container_of merge)")
  [[ $code == "$1" ]] || fail "the merge ended with code $code, not $1"
}

# await WHAT COMMAND...
await() {
  local deadline=$((SECONDS + 60))
  until "${@:2}" >/dev/null 2>&1; do
    ((SECONDS < deadline)) || fail "waited in vain for $1"
    sleep 0.2
  done
}

has_checkpoint() { docker exec "$(container_of "$1")" sh -c 'ls /work/out/*.checkpoint'; }

has_result() { docker exec "$(container_of "$1")" sh -c 'ls /work/out/*.record.json'; }

kill_mid_run() {
  await "a checkpoint of $1" has_checkpoint "$1"
  docker kill --signal KILL "$(container_of "$1")" >/dev/null
  docker wait "$(container_of "$1")" >/dev/null
}

restart() { docker start "$(container_of "$1")" >/dev/null; }

# cut_off MEMBER WITNESS: until the witness has gone on without it, and has written its result.
cut_off() {
  await "a checkpoint of $1" has_checkpoint "$1"
  docker network disconnect "${project}_default" "$(container_of "$1")"
  await "$2 to go on without $1" has_result "$2"
  docker network connect --alias "$1" "${project}_default" "$(container_of "$1")"
}

# expect FOLDER CONDITION, in jq's language, of the folder's report.
expect() {
  jq --exit-status "$2" "$1/report.json" >/dev/null ||
    fail "not true of the report: $2: $(jq -c '{status, reason, cost, epochs}' "$1/report.json")"
}

# expect_cost FOLDER COST RELATIVE_ERROR
expect_cost() { expect "$1" "(.cost / $2 - 1 | fabs) < $3"; }
