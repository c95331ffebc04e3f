#!/usr/bin/env bash
# What goes wrong when Rust is linked into firmware, shown not to. It reads what `make boards` built.
set -euo pipefail

host=$1 build=$2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
check() {
  "${@:2}" || { echo "FAILED: $1" >&2; exit 1; }
  echo "ok: $1"
}
archive() { echo "dist/$1/lib/libnashveil.a"; }
strict=(-Wall -Wextra -Wpedantic -Werror -Iinclude -Ic-examples/common "-I$build/generated")
demo=(c-examples/paper.c c-examples/common/*.c "$build"/generated/delivery*.c)
m4f=(arm-none-eabi-gcc -Os -mthumb -mcpu=cortex-m4 --specs=nano.specs -nostartfiles -Lc-examples/platform
  -Tmps2-an386.ld '-Wl,--gc-sections,--fatal-warnings' "${strict[@]}" c-examples/platform/cortex_m.c)

# The symbols that an archive shares: with 0 those that it defines, and with 1 those that it needs.
symbols() {
  readelf -sW "$(archive "$1")" |
    awk -v needed="$2" '$1 ~ /^[0-9]+:/ && $5 != "LOCAL" && ($7 == "UND") == needed { print $8 }' | sort
}
exports_just_the_header() { diff <(symbols "$1" 0) <(scripts/calls); }
needs_only() { ! symbols "$1" 1 | grep -vxE "$2"; }
for triple in thumbv6m-none-eabi thumbv7em-none-eabi{,hf} thumbv8m.main-none-eabihf riscv32imc-unknown-none-elf; do
  check "$triple exports the header's calls and nothing else" exports_just_the_header "$triple"
  check "$triple needs no symbol from outside" needs_only "$triple" ''
done
for triple in "$host" aarch64-unknown-linux-gnu; do
  check "$triple exports the header's calls and nothing else" exports_just_the_header "$triple"
  check "$triple needs no allocator" needs_only "$triple" 'bcmp|mem(cpy|move|set|cmp)|strlen|_GLOBAL_OFFSET_TABLE_'
done
has_no_panic() { ! readelf -sW dist/*/lib/libnashveil.a | grep -iE 'panic|_fail[0-9E]'; }
check "no archive has a panic path" has_no_panic

# A second Rust archive, with its own panic handler and builtins: Cargo's own, under other names.
beside_rust() {
  scripts/calls | sed 's/.*/& other_&/' >"$work/names"
  arm-none-eabi-objcopy -R .llvmbc -R .note.GNU-stack --redefine-syms="$work/names" \
    "$(scripts/archive thumbv7em-none-eabihf)" "$work/other.a"
  local ours
  ours=$(archive thumbv7em-none-eabihf)
  "${m4f[@]}" -mfloat-abi=hard "${demo[@]}" -Wl,-u,other_nashveil_responder_ask "$work/other.a" "$ours" -o "$work/one" &&
    "${m4f[@]}" -mfloat-abi=hard "${demo[@]}" -Wl,-u,other_nashveil_responder_ask "$ours" "$work/other.a" -o "$work/two" &&
    scripts/run-on cortex-m4f "$work/one" >/dev/null && scripts/run-on cortex-m4f "$work/two" >/dev/null
}
check "it links beside a second Rust archive, in either order" beside_rust

beside_std() {
  echo '#[no_mangle] pub extern "C" fn other() { println!("{}", std::env::args().count()); }' |
    rustc - --crate-type staticlib --edition 2021 -o "$work/libother.a"
  "${CC:-cc}" "${strict[@]}" "${demo[@]}" c-examples/platform/hosted.c -Wl,-u,other "$(archive "$host")" \
    "$work/libother.a" -lpthread -ldl -lm -o "$work/std" && "$work/std" >/dev/null
}
check "it links beside Rust's standard library" beside_std

comes_from() { grep -qE "^$1 +.*/$2\.a\(" "$build/cortex-m0/scenarios.map"; }
check "the firmware keeps its own memset" comes_from memset "lib[cg]_nano"
check "the firmware keeps its own memcpy" comes_from memcpy "lib[cg]_nano"
check "the firmware keeps its own division" comes_from __aeabi_uidivmod libgcc

links_with() { "${m4f[@]}" "-mfloat-abi=$1" "${demo[@]}" "$(archive "$2")" -o "$work/float" 2>/dev/null; }
do_not_mix() { links_with soft thumbv7em-none-eabi && ! links_with soft thumbv7em-none-eabihf; }
check "each float ABI has an archive, and the wrong one does not link" do_not_mix

with_enums() {
  "${CC:-cc}" -std=c99 "$1" "${strict[@]}" "${demo[@]}" c-examples/platform/hosted.c "$(archive "$host")" \
    -o "$work/enums" && "$work/enums" >/dev/null &&
    arm-none-eabi-gcc -std=c99 "$1" "${strict[@]}" -fsyntax-only include/nashveil.h &&
    arm-none-eabi-g++ -std=c++17 "$1" "${strict[@]}" -fsyntax-only -x c++ - <<<'#include "nashveil.hpp"'
}
check "the header works with short enums" with_enums -fshort-enums
check "the header works with wide enums" with_enums -fno-short-enums
states_no_enum_size() { ! readelf -A dist/thumb*/lib/libnashveil.a | grep Tag_ABI_enum_size; }
check "no archive states an enum size" states_no_enum_size
