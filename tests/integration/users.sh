#!/usr/bin/env bash
# Each way of getting Nashveil builds and runs a negotiation, from a folder outside the checkout.
set -euo pipefail

root=$PWD
dist=$root/dist/$1
cargo_out=$(realpath "${CARGO_TARGET_DIR:-target}")
work=$(mktemp -d -t 'nashveil users.XXXXXX')
trap 'rm -rf "$work"' EXIT
agrees() {
  grep -q "$2" <<<"$("${@:3}")" || { echo "FAILED: $1" >&2; exit 1; }
  echo "$1: agreed"
}

scripts/snapshot "$work/origin" --git
url=file://${work// /%20}/origin
cd "$work"

# Sharing our intermediate files spares it most dependencies, while the tool that we built stays where it is.
shared() { CARGO_BUILD_BUILD_DIR=$cargo_out CARGO_TARGET_DIR=$work/target cargo "$@"; }
shared install --quiet --locked --debug --git "$url" nashveil --root "$work/installed" \
  --config profile.dev.package.nashveil-core.opt-level=0
cp -r "$root/scenarios/delivery" .
agrees 'cargo install --git' '^agreed: d' installed/bin/nashveil negotiate delivery/{world,drone,truck}.toml

cp -r "$root/tests/integration/cmake" project
cp "$root"/c-examples/{paper.c,common/*,platform/{hosted.c,board.h}} project
for player in drone truck; do
  installed/bin/nashveil compile delivery/{world,$player}.toml --name delivery --out project >/dev/null
done
cp -r "$dist" moved
with_cmake() {
  { cmake -S project -B "$1" "$2" && cmake --build "$1"; } >"$1.log" 2>&1 || cat "$1.log" >&2
  "$1/controller"
}
agrees find_package '^agreed on d' with_cmake found "-DCMAKE_PREFIX_PATH=$work/moved"
agrees FetchContent '^agreed on d' with_cmake fetched "-DNASHVEIL_URL=$url"
read -ra flags <<<"$(PKG_CONFIG_PATH=moved/lib/pkgconfig pkg-config --cflags --libs 'nashveil >= 0.1.0')"
"${CC:-cc}" -Wall -Wextra -Werror project/*.c "${flags[@]}" -o configured
agrees pkg-config '^agreed on d' ./configured

cargo package --quiet --no-verify --manifest-path origin/core/Cargo.toml --target-dir packaged 2>package.log ||
  cat package.log >&2
mkdir core && tar -xzf packaged/package/nashveil-core-*.crate -C core --strip-components=1
cp -r "$root/tests/integration/no_std" "$root/Cargo.lock" . && mv Cargo.lock no_std
sed -i 's|\.\./\.\./\.\./core|../core|' no_std/Cargo.toml
agrees 'a no_std crate' '^agreed on 2' shared run --quiet --manifest-path no_std/Cargo.toml --config profile.dev.debug=false
