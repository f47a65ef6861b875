#!/usr/bin/env bash
# Builds the image from the .deb, and runs teams in real containers, with faults. It removes all
# that it makes. Without a Docker engine it says so, and passes.
#
#   tests/containers/run.sh [TEST...]      the default is all of them
#
# COVEY_BASE names a base image of this machine's release. Without it one is made, which needs root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
# shellcheck source=tests/containers/team.sh
source tests/containers/team.sh

readonly root=$PWD covey=$PWD/build/covey project=covey-test-$$
readonly all_tests=(
  the_package_solves_in_a_clean_container
  root_certifies root_survives_a_restart root_survives_a_cut root_names_a_bad_variable
  profile_rbcd profile_asapp profile_bundle
  split_certifies_with_any_names split_survives_a_restart split_survives_a_cut
  split_merges_a_partial_run
)
# The delay keeps a run going for several seconds after its first checkpoint.
readonly delay=400ms patience=3s

skip() {
  echo "containers: SKIPPED, as $1"
  exit 0
}

# Run as root, the tests give their files to an ordinary user.
hand_over() { if ((EUID == 0)); then chown -R 4321:4321 .; fi; }

expect_optimum() {
  expect "$1" '.status == "certified"'
  expect_cost "$1" "$optimum" 1e-5
  [[ $(stat -c %u "$1" "$1"/* | sort -u) == "$(stat -c %u docker-compose.yml)" ]] ||
    fail "$1 does not belong to the user"
}

use_root_file() {
  cp "$root/docker-compose.yml" "$root/.env" .
  # Compose wants the build's files to exist, even with the image at hand.
  mkdir deploy
  cp "$root/deploy/Dockerfile" deploy
  hand_over
}

use_split() {
  (umask 077 && "$covey" split "$@" --image "$COVEY_IMAGE" --out . --quiet)
  hand_over
}

the_package_solves_in_a_clean_container() {
  docker run --rm --network none --label "com.docker.compose.project=$project" \
    --entrypoint sh "$COVEY_IMAGE" -c \
    '[ "$(id -u)" != 0 ] && covey solve --quiet && cat covey-out/report.json' >report.json
  expect . '.status == "certified"'
}

root_certifies() {
  use_root_file
  start
  finish 0
  expect_optimum covey-out
  expect covey-out '.server != null and .epochs == 1'
}

root_survives_a_restart() {
  use_root_file
  COVEY_DELAY=$delay start
  kill_mid_run robot2
  restart robot2
  finish 0
  expect_optimum covey-out
  expect covey-out '.epochs > 1'
}

root_survives_a_cut() {
  use_root_file
  COVEY_DELAY=$delay COVEY_FLAGS=--patience=$patience start
  cut_off robot3 robot1
  finish 0
  expect_optimum covey-out
  expect covey-out '.epochs > 1'
}

root_names_a_bad_variable() {
  use_root_file
  COVEY_DROP='0.1; true' start
  finish 1
  grep -q -- "--drop is '0.1; true'" "$log" || fail "the cause was not named"
}

profile_rbcd() {
  use_root_file
  start --profile rbcd
  finish 0
  expect covey-out '.status == "verified" and .settings.method == "rbcd++" and .server == null'
  expect_cost covey-out "$optimum" 1e-5
  [[ -z $(container_of server)$(container_of newton) ]] || fail "the default team ran too"
}

profile_asapp() {
  use_root_file
  COVEY_DELAY=10ms COVEY_DROP=0.1 start --profile asapp
  finish 0
  expect covey-out '.status == "converged" and .settings.method == "asapp"'
  expect covey-out '.settings.delay == "0.01s" and .bytes.dropped > 0'
  expect_cost covey-out "$optimum" 1e-3
}

profile_bundle() {
  "$covey" generate cameras --out scene.txt --quiet
  "$covey" bundle scene.txt --agents 4 --out local --quiet
  use_root_file
  start --profile bundle
  finish 0
  expect covey-out '.status == "converged"'
  expect_cost covey-out "$(jq .cost local/report.json)" 1e-5
}

# The names mean something to YAML, to DNS, or to the Compose file itself.
split_certifies_with_any_names() {
  local names=(no null merge Big_One) rank
  "$covey" split "$mission" --agents 4 --out parts --quiet
  for rank in "${!names[@]}"; do mv "parts/robot$rank.g2o" "parts/${names[rank]}.g2o"; done
  mkdir "a \$team #1" && cd "a \$team #1"
  use_split ../parts/*.g2o
  start
  finish 0
  expect_optimum result
  expect result '[.agents[].name] | sort == ["Big_One", "merge", "no", "null"]'
}

split_survives_a_restart() {
  local seen
  use_split "$mission" --agents 4 --delay "$delay"
  start
  kill_mid_run robot0
  restart robot0
  seen=$(docker exec "$(container_of robot1)" find /team -type f | sort | xargs)
  [[ $seen == "/team/containers.toml /team/keys/robot1.key /team/robot1.g2o" ]] ||
    fail "robot1 sees $seen"
  seen=$(docker top "$(container_of robot1)" -o uid,pid,comm | awk '$3 == "covey" { print $1 }')
  [[ $seen == 10001 ]] || fail "robot1 runs as user '$seen'"
  finish 0
  expect_optimum result
  expect result '.epochs > 1'
}

split_survives_a_cut() {
  use_split "$mission" --agents 4 --delay "$delay" --patience "$patience"
  start
  cut_off robot3 robot1
  finish 0
  expect_optimum result
  expect result '.epochs > 1'
}

split_merges_a_partial_run() {
  use_split "$mission" --agents 4 --delay "$delay" --patience "$patience" --linger 1s
  start
  kill_mid_run robot3
  finish 3
  expect result '.status == "partial" and (.reason | contains("robot3"))'
}

clean_up() {
  remove_project
  # The image's first stage has no name, but descends from the base.
  docker images --quiet --filter dangling=true --filter "label=$project" | xargs -r docker rmi
  docker images --format '{{.Repository}}' --filter "reference=$project*" | xargs -r docker rmi
  rm -rf "$scratch"
} >/dev/null

build_image() {
  local base=${COVEY_BASE:-$project-debootstrap}
  if [[ -z ${COVEY_BASE:-} ]]; then tests/containers/base_image.sh "$base"; fi
  printf 'FROM %s\nLABEL %s=yes\n' "$base" "$project" | docker build --tag "$project-base" -
  COVEY_BASE=$project-base COVEY_DEB=$(compgen -G 'build/covey_*.deb' | sort -V | tail -n 1) \
    compose build
}

# run_step COMMAND... shows the command's output only if it fails. It sets $code, as a function
# that is called as a condition would not stop at an error.
run_step() {
  local began=$SECONDS
  : >"$log"
  set +e
  (set -e && "$@") >>"$log" 2>&1
  code=$?
  set -e
  if ((code != 0)); then tail -n 100 "$log"; fi
  echo "containers: ${*: -1} $( ((code == 0)) && echo passed || echo FAILED) in $((SECONDS - began)) s"
}

in_own_folder() {
  cd "$(mktemp -d -p "$scratch")"
  "$1"
}

timeout 20 docker info >/dev/null 2>&1 || skip "no Docker engine answers"
if docker compose version >/dev/null 2>&1; then
  compose_command=(docker compose)
elif command -v docker-compose >/dev/null; then
  compose_command=(docker-compose)
else
  skip "Docker Compose is not installed"
fi
if ((EUID != 0)) && [[ -z ${COVEY_BASE:-} ]]; then
  skip "making a base image needs root; set COVEY_BASE to use one of yours"
fi

deploy/setup.sh build package containers
deploy/build.sh covey >/dev/null
(cd build && cpack >cpack.log 2>&1) || fail "$(cat build/cpack.log)"

scratch=$(mktemp -d)
trap clean_up EXIT
log=$scratch/log
unset COMPOSE_PROFILES COVEY_DELAY COVEY_DROP COVEY_FLAGS COVEY_OUT
export COVEY_IMAGE=$project

run_step build_image
((code == 0)) || exit 1
echo "containers: the image has $(docker images --format '{{.Size}}' "$COVEY_IMAGE")"

mission=$scratch/mission.g2o
"$covey" generate grid --agents 4 --out "$mission" --quiet
"$covey" solve "$mission" --agents 4 --out "$scratch/local" --quiet
optimum=$(jq .cost "$scratch/local/report.json")

passed=0 failed=0
for test in "${@:-${all_tests[@]}}"; do
  run_step in_own_folder "$test"
  remove_project
  if ((code == 0)); then passed=$((passed + 1)); else failed=$((failed + 1)); fi
done
echo "containers: $passed passed, $failed failed"
((failed == 0))
