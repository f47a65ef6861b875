#!/usr/bin/env bash
# Makes a small image of this machine's release from its own package source, for an engine that
# cannot pull one. It needs root.
#
#   tests/containers/base_image.sh NAME
set -euo pipefail

image=$1
release=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
# shellcheck disable=SC2016
source=$(apt-get indextargets --format '$(REPO_URI)' "Release: $release" 'Component: main' | sed -n 1p)
if [[ -z $source ]]; then
  echo "base_image: apt knows no source for $release; run apt-get update" >&2
  exit 1
fi
proxy=
eval "$(apt-config shell proxy Acquire::http::Proxy)"
proxy=${proxy:-${http_proxy:-}}

root=$(mktemp -d)
trap 'rm -rf --one-file-system "$root"' EXIT
chmod 755 "$root"
# Ubuntu keeps some of Covey's libraries in universe.
components=main
if grep -qx ID=ubuntu /etc/os-release; then components+=,universe; fi
http_proxy=$proxy debootstrap --variant=minbase --components="$components" \
  "$release" "$root" "$source" | tail -n 1
if [[ -n $proxy ]]; then echo "Acquire::http::Proxy \"$proxy\";" >"$root/etc/apt/apt.conf.d/proxy"; fi

# What Debian's slim images leave out.
rm -rf "$root"/usr/share/{doc,info,locale,man}/* "$root"/var/cache/apt/archives/*.deb \
  "$root"/var/lib/apt/lists/*
tar -C "$root" -c . | docker import - "$image" >/dev/null
