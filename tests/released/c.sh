#!/usr/bin/env bash
# Usage: c.sh RELEASE OLD-ARCHIVE NEW-ARCHIVE TOOL
# The C ABI is as it was released, and the release's programs print with today's archive what they did with its own.
set -euo pipefail

old=$1 old_archive=$2 new_archive=$3 tool=$4
here=tests/released
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

python3 -B $here/abi.py "$old/include/nashveil.h" >"$work/abi.cpp"
for compiler in g++ arm-none-eabi-g++; do "$compiler" -std=c++17 -fsyntax-only -Iinclude "$work/abi.cpp"; done
echo "The release's calls, structs and constants are unchanged, with pointers of 64 and of 32 bits"

# Usage: objects FOLDER HEADERS COMPILED. A struct that grew is still filled by position in some programs.
objects() {
  local flags=(-c -Wall -Wextra -Wno-missing-field-initializers -Werror "-I$2" "-I$3" "-I$old"/{c-examples/common,tests/c})
  mkdir -p "$1/parts"
  for source in "$old"/c-examples/{common/*.c,platform/hosted.c} "$3"/{delivery,grid}*.c; do
    "${CC:-cc}" -std=c99 "${flags[@]}" "$source" -o "$1/parts/${source##*/}.o"
  done
  for source in "$old/c-examples/demo.c" "$old/tests/c/scenarios.c" $here/tour.c; do
    "${CC:-cc}" -std=c99 "${flags[@]}" "$source" -o "$1/$(basename "$source" .c).o"
  done
  g++ -std=c++17 -fno-exceptions -fno-rtti "${flags[@]}" "$old/c-examples/planner.cpp" -o "$1/planner.o"
}
objects "$work/relinked" "$old/include" $here/compiled
for player in delivery/{drone,truck} grid/{rows,columns}; do
  "$tool" compile "$here/scenarios/${player%/*}/world.toml" "$here/scenarios/$player.toml" \
    --name "${player%/*}" --out "$work/compiled" >/dev/null
done
objects "$work/recompiled" include "$work/compiled"

# Usage: run FOLDER PROGRAM ARCHIVE OUTPUT
run() {
  "${CC:-cc}" "$1/$2.o" "$1"/parts/*.o "$3" -Wl,--gc-sections -o "$work/program"
  "$work/program" >"$4" || { tail "$4" && echo "FAILED: the release's $2, ${1##*/} with $3" >&2 && exit 1; }
}
for program in demo planner tour scenarios; do
  run "$work/relinked" $program "$old_archive" "$work/then"
  for way in relinked recompiled; do
    run "$work/$way" $program "$new_archive" "$work/now"
    cmp -s "$work/then" "$work/now" ||
      { echo "FAILED: the release's $program, $way, prints something else" && diff "$work/then" "$work/now" | head; exit 1; } >&2
  done
  echo "The release's $program does the same, relinked and recompiled"
done
