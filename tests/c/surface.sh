#!/usr/bin/env bash
# Usage: surface.sh WARNING-FLAGS...
# Each header stands alone, nashveil.hpp makes every call of the ABI, and the whole vehicle stays short.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
fail() { echo "FAILED: $*" >&2; exit 1; }

for header in include/*.h; do
  "${CC:-cc}" -std=c99 "$@" -fsyntax-only "$header"
  g++ -std=c++11 "$@" -fsyntax-only -x c++ "$header"
  [[ $header == */nashveil.h ]] || grep -qF "\"${header##*/}\"" include/nashveil.h || fail "nashveil.h lacks $header"
done
echo "each header compiles alone, as C and as C++"

# With every method compiled and kept, what the object needs is what the C++ layer calls.
{
  echo '#include "nashveil.hpp"'
  sed -nE 's/^template <size_t \w+> class (\w+).*/template class nashveil::\1<8>;/p' include/nashveil.hpp
} >"$work/all.cpp"
g++ -std=c++17 -fno-exceptions -fno-rtti -fkeep-inline-functions "$@" -Iinclude -c "$work/all.cpp" -o "$work/all.o"
missing=$(comm -23 <(scripts/calls) <(nm -u "$work/all.o" | awk '{ print $2 }' | sort))
[[ -z $missing ]] || fail "nashveil.hpp lacks: $missing"
echo "nashveil.hpp makes all $(scripts/calls | wc -l) calls"

# Every line counts but blank ones and comments. None is wider than 120 columns, or has two statements.
code=$(grep -vE '^ *(/\*.*\*/)?$' c-examples/vehicle.c)
lines=$(wc -l <<<"$code")
((lines <= 30)) || fail "c-examples/vehicle.c has $lines lines of code"
if grep -E '.{121}' <<<"$code" || grep -vE '^ *for \(.*\{$' <<<"$code" | grep ';.*;'; then
  fail "c-examples/vehicle.c has a crowded line"
fi
echo "c-examples/vehicle.c has $lines lines of code"
