#!/usr/bin/env bash
# Usage: versions.sh DIST-OF-64-BITS DIST-OF-32-BITS
# Which requests of find_package the CMake package answers.
set -euo pipefail

wide=$PWD/$1 narrow=$PWD/$2
version=$(sed -n 's/^Version: //p' "$wide/lib/pkgconfig/nashveil.pc")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Usage: finds FOLDER POINTER-BYTES REQUEST. The wide package comes first in the search.
finds() {
  rm -rf "$work/out"
  cat >"$work/CMakeLists.txt" <<END
cmake_minimum_required(VERSION 3.19)
project(user NONE)
set(CMAKE_SIZEOF_VOID_P $2)
find_package(nashveil $3 QUIET NO_DEFAULT_PATH PATHS "$wide" "$narrow")
file(WRITE "$work/found" "\${nashveil_DIR}")
END
  cmake -Werror=dev -S "$work" -B "$work/out" >/dev/null
  [[ $(<"$work/found") == "$1"* ]] ||
    { echo "FAILED: '$3' with pointers of '$2' bytes found $(<"$work/found"), not $1" >&2; exit 1; }
}
nothing=nashveil_DIR-NOTFOUND

for request in '' 0.0.1 0.1 0.1.0 "$version EXACT" "0.0.1...$version" "$version...<99"; do finds "$wide" 8 "$request"; done
for request in 99 '0.0.1 EXACT' 0.0.1...0.0.2 "0.0.1...<$version" 98...99; do finds $nothing 8 "$request"; done
finds "$wide" '' ''
finds "$narrow" 4 ''
finds "$narrow" 4 "$version"
finds $nothing 2 ''
echo "find_package: version ranges and pointer sizes are respected"
