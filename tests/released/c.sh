#!/usr/bin/env bash
# Usage: c.sh RELEASE NEW-ARCHIVE TOOL
# The release's programs print with today's archive what they did with its own.
set -euo pipefail

name=${1##*/} old=$1/source old_archive=$1/target/debug/libnashveil.a new_archive=$2 tool=$3
kept=tests/released/$name
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

programs=("$old"/{c-examples/{demo.c,planner.cpp},tests/c/scenarios.c} tests/released/tour.c)
[[ ! -e $old/c-examples/paper.c ]] || programs+=("$old/c-examples/paper.c")

# Usage: objects FOLDER HEADERS COMPILED. A struct that grew is still filled by position in some programs.
objects() {
  local flags=(-c -Wall -Wextra -Wno-missing-field-initializers -Werror "-I$2" "-I$3" "-I$old"/{c-examples/common,tests/c})
  mkdir -p "$1/parts"
  for source in "$old"/c-examples/{common/*.c,platform/hosted.c} "$3"/*.c; do
    "${CC:-cc}" -std=c99 "${flags[@]}" "$source" -o "$1/parts/${source##*/}.o"
  done
  for source in "${programs[@]}"; do
    compiler=("${CC:-cc}" -std=c99)
    [[ $source != *.cpp ]] || compiler=(g++ -std=c++17 -fno-exceptions -fno-rtti)
    "${compiler[@]}" "${flags[@]}" "$source" -o "$1/${source##*/}.o"
  done
}
objects "$work/relinked" "$old/include" "$kept/compiled"
for file in "$kept"/compiled/*_private.c; do
  IFS=_ read -r scenario player _ <<<"${file##*/}"
  "$tool" compile "$kept/scenarios/$scenario"/{world,"$player"}.toml --name "$scenario" --out "$work/compiled" \
    >/dev/null 2>"$work/log" || { cat "$work/log" >&2; exit 1; }
done
objects "$work/recompiled" include "$work/compiled"

# Usage: run FOLDER PROGRAM ARCHIVE OUTPUT
run() {
  "${CC:-cc}" "$1/$2.o" "$1"/parts/*.o "$3" -Wl,--gc-sections -o "$work/program"
  "$work/program" >"$4" || { tail "$4" && echo "FAILED: $2 of $name, ${1##*/} with $3" >&2 && exit 1; }
}
for program in "${programs[@]##*/}"; do
  run "$work/relinked" "$program" "$old_archive" "$work/then"
  for way in relinked recompiled; do
    run "$work/$way" "$program" "$new_archive" "$work/now"
    cmp -s "$work/then" "$work/now" ||
      { echo "FAILED: $program of $name, $way, prints something else" && diff "$work/then" "$work/now" | head; exit 1; } >&2
  done
  echo "$name: its $program does the same, relinked and recompiled"
done

# The first release had no vehicle object.
[[ -e $old/c-examples/vehicle.c ]] || exit 0

# Usage: passes WAY NAME SOURCE... For programs that judge themselves, as their counts of frames may change.
passes() {
  local include=("-I$old/include" "-I$kept/compiled")
  [[ $1 == relinked ]] || include=(-Iinclude "-I$work/compiled")
  # Clang warns of the release's fleet, whichever headers it has.
  "${CC:-cc}" -std=c99 -w "${include[@]}" "-I$old"/c-examples/{common,robot} "${@:3}" "$new_archive" -o "$work/program"
  "$work/program" >"$work/now" || { tail "$work/now" && echo "FAILED: $2 of $name, $1" && exit 1; } >&2
}
# Its fleet is its vehicle.c twice over.
sed 's/\bmain\b/tug_main/' "$old/c-examples/vehicle.c" >"$work/tug.c"
sed 's/tug/courier/g; s/TUG/COURIER/g' "$work/tug.c" >"$work/courier.c"
# misuse.c makes every call. The number that it takes for no stance has since become one.
sed 's/NASHVEIL_STANCE_CONCEDING + 1/99/' "$old/tests/c/misuse.c" >"$work/misuse.c"
for way in relinked recompiled; do
  parts=("$work/$way"/parts/*.o)
  passes $way fleet "$old"/c-examples/fleet/*.c "$work"/{tug,courier}.c "$work/$way"/parts/{ram_flash,hospital*}.c.o
  passes $way misuse.c "-I$old/tests/c" "$work/misuse.c" "${parts[@]}"
  passes $way flash.c "$old/tests/c/flash.c" "${parts[@]}"
done
echo "$name: its fleet of vehicles, and its tests of every call and of flash, pass relinked and recompiled"
