#!/usr/bin/env bash
# Builds the working tree with other compilers and libraries than this machine's, and has a team of
# processes solve and certify a mission.
#
#   tests/portability/run.sh MODE [-DOPTION=VALUE...] [TARGET...]
#
#   oldest        the versions nearest to Ubuntu 22.04's, from conda-forge; needs micromamba
#   newest-fmt    the same, but with the newest fmt and spdlog that go together
#   debian13      Debian 13 in a chroot; needs root and debootstrap
#
# With targets, it builds only those and solves nothing. Environments and builds are kept in
# COVEY_PORTABILITY_CACHE, by default .cache/portability. CMAKE_BUILD_PARALLEL_LEVEL limits the jobs.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
cache=$(realpath -m "${COVEY_PORTABILITY_CACHE:-$root/.cache/portability}")

# Ubuntu 22.04 has CLI11 2.1.2, as Debian 12 does, which is older than any here. It has no toml++:
# this is the release that the build downloads there.
readonly conda_packages=(
  gxx_linux-64=11.4 cmake=3.22 ninja pkg-config libprotobuf=3.12.4 boost-cpp=1.74 eigen=3.4.0
  cli11=2.3.1 nlohmann_json=3.10.5 tomlplusplus=3.3.0 suitesparse=5.10.1 openblas=0.3.20
  metis=5.1.0 zeromq=4.3.4 cppzmq=4.7.1 zlib libsodium=1.0.18 isa-l=2.30
)
readonly debian_packages=(
  g++ cmake libprotobuf-dev libboost-dev libeigen3-dev libfmt-dev libspdlog-dev libcli11-dev
  nlohmann-json3-dev libtomlplusplus-dev libsuitesparse-dev libopenblas-dev libmetis-dev
  libzmq3-dev cppzmq-dev zlib1g-dev libsodium-dev libisal-dev
)

fail() {
  echo "portability: FAILED: $*" >&2
  exit 1
}

need() { command -v "$1" >/dev/null || fail "$mode needs $1"; }

# Makes $tree a copy of the files that git does not ignore. Unchanged files keep their times, so
# the next build compiles only what has changed.
copy_working_tree() {
  local index=$cache/$mode.index snapshot
  mkdir -p "$tree"
  rm -f "$index.new"
  GIT_INDEX_FILE=$index.new git -C "$root" add --all
  snapshot=$(GIT_INDEX_FILE=$index.new git -C "$root" write-tree)
  rm "$index.new"
  GIT_INDEX_FILE=$tree/.index git -C "$root" --work-tree="$tree" read-tree --reset -u "$snapshot"
}

# The caller's search paths and compiler flags stay outside.
clean_env() {
  local kept=() name
  for name in CMAKE_BUILD_PARALLEL_LEVEL OPENBLAS_CORETYPE OPENBLAS_L2_SIZE; do
    if [[ -v $name ]]; then kept+=("$name=${!name}"); fi
  done
  env -i LC_ALL=C.UTF-8 "${kept[@]}" "$@"
}

# prepare_conda PACKAGE... adds these to conda_packages.
prepare_conda() {
  local packages=("${conda_packages[@]}" "$@")
  local stamp=$home/env/.packages names
  [[ $(uname -m) == x86_64 ]] || fail "$mode needs an x86-64 machine"
  need micromamba
  if [[ ! -f $stamp || $(<"$stamp") != "${packages[*]}" ]]; then
    rm -rf "$home"
    micromamba create --quiet --yes --prefix "$home/env" --override-channels --channel conda-forge \
      "${packages[@]}"
    echo "${packages[*]}" >"$stamp"
  fi
  names=" ${packages[*]%%[=>]*} "
  micromamba list --prefix "$home/env" |
    awk -v names="$names" 'index(names, " " $1 " ") { printf "%-22s %s\n", $1, $2 }'
  tree=$home/covey
  copy_working_tree
  options+=(
    -DCMAKE_PREFIX_PATH="$home/env"
    -DCMAKE_FIND_ROOT_PATH="$home/env;$home/env/x86_64-conda-linux-gnu/sysroot"
    -DCMAKE_FIND_ROOT_PATH_MODE_{INCLUDE,LIBRARY,PACKAGE}"=ONLY"
    -DCMAKE_REQUIRE_FIND_PACKAGE_tomlplusplus=ON
  )
}

in_conda() (
  cd "$tree"
  # conda-forge's library of spdlog 1.9 holds its own fmt, where Ubuntu's uses the system's. Using
  # only spdlog's headers leaves one fmt in the program.
  clean_env HOME="$home" PATH="$home/env/bin:/usr/bin:/bin" \
    CXX=x86_64-conda-linux-gnu-g++ \
    CXXFLAGS="-isystem $home/env/include -DSPDLOG_FMT_EXTERNAL -USPDLOG_COMPILED_LIB" \
    LDFLAGS="-Wl,-rpath,$home/env/lib -Wl,-rpath-link,$home/env/lib" \
    PKG_CONFIG_LIBDIR="$home/env/lib/pkgconfig" "$@"
)

expect_nothing_from_the_system() {
  local used
  used=$(in_conda ninja -C build -t deps | awk '/^ / { print $1 }' | sort -u)
  if [[ -x $tree/build/covey ]]; then
    # The C library is always the system's.
    used+=$'\n'$(in_conda ldd build/covey |
      awk '/=>/ && $1 !~ /^lib(c|m|dl|rt|pthread|util)\.so|ld-linux/ { print $3 }')
  fi
  if grep -v -F "$home/" <<<"$used" | grep '^/'; then fail "these came from outside $home"; fi
}

# This machine's own source of Debian's packages, or nothing, for debootstrap's default.
debian_mirror() {
  local release
  grep -qx ID=debian /etc/os-release || return 0
  release=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
  # shellcheck disable=SC2016
  apt-get indextargets --format '$(REPO_URI)' "Release: $release" 'Component: main' | sed -n 1p
}

prepare_debian() {
  local mirror proxy=
  ((EUID == 0)) || fail "$mode needs root"
  eval "$(apt-config shell proxy Acquire::http::Proxy)"
  proxy=${proxy:-${http_proxy:-}}
  if [[ ! -f $home/.complete ]]; then
    need debootstrap
    mirror=$(debian_mirror)
    rm -rf --one-file-system "$home"
    http_proxy=$proxy unshare --mount \
      debootstrap --variant=minbase trixie "$home" ${mirror:+"$mirror"} | tail -n 1
    touch "$home/.complete"
  fi
  cp --dereference /etc/hosts /etc/resolv.conf "$home/etc/"
  echo "${proxy:+Acquire::http::Proxy \"$proxy\";}" >"$home/etc/apt/apt.conf.d/proxy"
  tree=$home/covey
  copy_working_tree
  in_debian deploy/setup.sh build
  echo "Debian $(<"$home/etc/debian_version")"
  # shellcheck disable=SC2016
  in_debian dpkg-query --show --showformat '${Package;-22} ${Version}\n' "${debian_packages[@]}"
}

# /proc is mounted in a namespace of the command's own, so no mount outlives it.
in_debian() {
  clean_env HOME=/root PATH=/usr/sbin:/usr/bin:/sbin:/bin \
    unshare --mount --root="$home" --wd=/covey --mount-proc "$@"
}

# expect_certified FLAG... runs `covey solve` with these flags.
expect_certified() {
  rm -rf "$tree/covey-out"
  "$inside" timeout 300 build/covey solve "$@" || fail "covey solve $*"
  grep -q -E '"status": *"certified"' "$tree/covey-out/report.json" ||
    fail "covey solve $* is not certified"
}

mode=${1:-}
home=$cache/$mode
options=()
targets=()
for argument in "${@:2}"; do
  if [[ $argument == -D* ]]; then options+=("$argument"); else targets+=("$argument"); fi
done

case $mode in
  oldest) inside=in_conda prepare=(prepare_conda fmt=8.1.1 spdlog=1.9.2) ;;
  newest-fmt) inside=in_conda prepare=(prepare_conda 'fmt>=11' 'spdlog>=1.15') ;;
  debian13) inside=in_debian prepare=(prepare_debian) ;;
  *)
    echo "usage: $0 oldest|newest-fmt|debian13 [-DOPTION=VALUE...] [TARGET...]" >&2
    exit 2
    ;;
esac

mkdir -p "$cache"
"${prepare[@]}"
"$inside" deploy/build.sh "${options[@]}" "${targets[@]:-covey}" || fail "the build"
if [[ $inside == in_conda ]]; then expect_nothing_from_the_system; fi
if ((${#targets[@]} > 0)); then
  echo "portability: $mode builds ${targets[*]}"
  exit 0
fi

expect_certified
expect_certified --topology server
echo "portability: $mode builds, and its teams certify, peer to peer and through a server"
