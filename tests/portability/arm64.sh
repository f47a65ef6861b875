#!/usr/bin/env bash
# Cross-compiles the command for arm64, and runs teams in which some members are x86-64 processes
# and the others arm64 ones under qemu-user. It needs Debian on x86-64, and installs the cross
# compiler and qemu-user. The arm64 libraries are only unpacked into a folder.
#
#   tests/portability/arm64.sh                    builds both commands, and runs every team
#   tests/portability/arm64.sh build [TARGET...]  only cross-compiles; the default target is covey
#   tests/portability/arm64.sh teams [CASE...]    only runs teams; see mixed_teams.py
#
# The libraries and the build are kept in COVEY_PORTABILITY_CACHE, by default .cache/portability.
# CMAKE_BUILD_PARALLEL_LEVEL limits the jobs. The teams need COVEY_DATA.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
home=$(realpath -m "${COVEY_PORTABILITY_CACHE:-$root/.cache/portability}")/arm64
sysroot=$home/sysroot
libraries=$sysroot/usr/lib/aarch64-linux-gnu
# Unpacking runs no update-alternatives, so the BLAS is found in its own folder.
library_path=$libraries:$libraries/openblas-pthread:$sysroot/lib/aarch64-linux-gnu

install_tools() {
  local sudo=()
  if command -v aarch64-linux-gnu-g++ >/dev/null && command -v qemu-aarch64 >/dev/null; then
    return
  fi
  if ((EUID != 0)); then sudo=(sudo); fi
  "${sudo[@]}" apt-get update || echo "arm64: some package lists could not be updated" >&2
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
    g++-aarch64-linux-gnu qemu-user
}

# Prints the libraries among the packages of the group `build` in deploy/setup.sh.
library_packages() {
  awk '/\[build\]=/, /"$/' "$root/deploy/setup.sh" |
    sed 's/cppzmq/cppzmq-dev/; s/toml++/libtomlplusplus-dev/' | grep -o -E '[a-z0-9+.-]+-dev' | sort
}

# Runs apt-get for an empty arm64 system, with this machine's sources but none of its state.
arm64_apt() {
  apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Debug::NoLocking=true \
    -o Dir::State="$home/apt" -o Dir::State::status="$home/apt/status" -o Dir::Cache="$home/apt" \
    -o Dir::Etc::parts="$home/apt/conf" -c "$home/apt/proxy.conf" "$@"
}

unpack_libraries() {
  local packages archive link stamp=$sysroot/.packages
  mapfile -t packages < <(library_packages)
  if [[ -f $stamp && $(<"$stamp") == "${packages[*]}" ]]; then return; fi
  mkdir -p "$home"/apt/{lists,archives}/partial "$home/apt/conf" "$sysroot"
  touch "$home/apt/status"
  # The hooks in this machine's configuration would act on its own cache, so only this is copied.
  apt-config dump Acquire >"$home/apt/proxy.conf"
  echo "Dir::Etc::parts \"$home/apt/conf\";" >"$home/apt/apt.conf"
  export APT_CONFIG=$home/apt/apt.conf
  arm64_apt update || echo "arm64: some package lists could not be updated" >&2
  arm64_apt install --download-only --no-install-recommends libc6-dev libstdc++6 "${packages[@]}"
  unset APT_CONFIG
  for archive in "$home"/apt/archives/*.deb; do dpkg-deb --extract "$archive" "$sysroot"; done
  ln -sfn openblas-pthread/cblas.h "$sysroot/usr/include/aarch64-linux-gnu/cblas.h"
  ln -sfn openblas-pthread/openblas_config.h "$sysroot/usr/include/aarch64-linux-gnu/"
  # An absolute link would lead to this machine's own libraries.
  while read -r link; do
    ln -sfn "$sysroot$(readlink "$link")" "$link"
  done < <(find "$sysroot" -type l -lname '/*' ! -lname "$sysroot/*")
  echo "${packages[*]}" >"$stamp"
}

cross_compile() {
  "$root/deploy/setup.sh" build
  install_tools
  unpack_libraries
  export PKG_CONFIG_SYSROOT_DIR=$sysroot
  export PKG_CONFIG_LIBDIR=$libraries/pkgconfig:$sysroot/usr/share/pkgconfig
  cmake -S "$root" -B "$home/build" -G Ninja --log-level=WARNING -DCOVEY_WERROR=ON \
    -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_SYSROOT="$sysroot" \
    -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ -DCMAKE_CXX_FLAGS=-Wno-psabi \
    -DCMAKE_FIND_ROOT_PATH_MODE_{INCLUDE,LIBRARY,PACKAGE}"=ONLY" \
    -DCMAKE_FIND_ROOT_PATH_MODE_PROGRAM=NEVER \
    -DCMAKE_LIBRARY_PATH="$libraries/openblas-pthread" \
    -DCMAKE_{EXE,SHARED}_LINKER_FLAGS"=-Wl,-rpath-link,$library_path"
  cmake --build "$home/build" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-2}" --target "${@:-covey}"
  unset PKG_CONFIG_SYSROOT_DIR PKG_CONFIG_LIBDIR
}

run_teams() {
  local emulated=(qemu-aarch64 -cpu cortex-a72 -L "$sysroot" -E "LD_LIBRARY_PATH=$library_path")
  python3 "$root/tests/portability/mixed_teams.py" --native "$root/build/covey" \
    --foreign "${emulated[*]@Q} ${home@Q}/build/covey" --out "$home/teams" "$@"
}

case ${1:-all} in
  build) cross_compile "${@:2}" ;;
  teams) run_teams "${@:2}" ;;
  all)
    cross_compile
    "$root/deploy/build.sh" covey
    run_teams
    ;;
  *)
    echo "usage: $0 [build [TARGET...] | teams [CASE...]]" >&2
    exit 2
    ;;
esac
