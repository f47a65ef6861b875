#!/usr/bin/env bash
# Installs the Debian or Ubuntu packages that are missing, and nothing if none is.
#
#   deploy/setup.sh [GROUP...]      the groups are build (the default), package, tests, radio,
#                                   containers, browser, bench, fuzz and lint
set -euo pipefail

declare -A groups=(
  [build]="g++ cmake ninja-build ccache pkg-config protobuf-compiler libprotobuf-dev libzmq3-dev
           cppzmq libboost-dev libeigen3-dev libsuitesparse-dev libopenblas-dev libcli11-dev
           libfmt-dev libspdlog-dev nlohmann-json3-dev toml++ libmetis-dev zlib1g-dev
           libsodium-dev libisal-dev"
  [tests]="libgtest-dev libgmock-dev librapidcheck-dev python3"
  [radio]="iproute2 nftables util-linux mount python3"
  [browser]="chromium"
  [bench]="libceres-dev python3-venv"
  [package]="dpkg-dev file"
  [containers]="debootstrap jq"
  [fuzz]="clang-19 libclang-rt-19-dev"
  [lint]="git jq clang-format-19 clang-tidy shellcheck eslint node-js-yaml python3-venv"
)

installed() { [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]; }

offered() { [[ $(LC_ALL=C apt-cache policy "$1") =~ Candidate:\ [0-9] ]]; }

first_offered() {
  local package
  for package; do
    if installed "$package" || offered "$package"; then break; fi
  done
  echo "$package"
}

# The package that supplies a requirement on this release.
package_for() {
  case $1 in
    # Older releases keep zmq.hpp in libzmq3-dev.
    cppzmq) first_offered cppzmq-dev libzmq3-dev ;;
    # Ubuntu 22.04 has no package, so CMake downloads the headers, over HTTPS.
    toml++) first_offered libtomlplusplus-dev ca-certificates ;;
    # Version 22 skips system headers, which makes it several times faster.
    clang-tidy) first_offered clang-tidy-{22..14} clang-tidy ;;
    *) echo "$1" ;;
  esac
}

missing_packages() {
  local requirement package
  for requirement; do
    package=$(package_for "$requirement")
    if ! installed "$package"; then echo "$package"; fi
  done
}

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

requirements=()
for group in "${@:-build}"; do
  if [[ -z ${groups[$group]:-} ]]; then
    echo "setup: there is no group '$group'; choose from: ${!groups[*]}" >&2
    exit 2
  fi
  read -ra members <<<"${groups[$group]//$'\n'/ }"
  requirements+=("${members[@]}")
done

if ! command -v apt-get >/dev/null; then
  echo "setup: this is not Debian or Ubuntu; assuming the equivalents of: ${requirements[*]}" >&2
  exit 0
fi

mapfile -t missing < <(missing_packages "${requirements[@]}")
if ((${#missing[@]} == 0)); then exit 0; fi
if ((EUID != 0)) && ! command -v sudo >/dev/null; then
  echo "setup: sudo is not available; as root, run: apt-get install ${missing[*]}" >&2
  exit 1
fi

# One unreachable source should not stop an install that the others can serve.
as_root apt-get update || echo "setup: some package lists could not be updated" >&2
# Fresh lists may offer other packages.
mapfile -t missing < <(missing_packages "${requirements[@]}")
echo "Installing ${missing[*]}"
as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "${missing[@]}"
