#!/usr/bin/env bash
# Usage: rust.sh RELEASE ITS-CARGO-OUT CARGO-OUT
# Rust programs that were written against the release's core still compile.
set -euo pipefail

old=$(realpath "$1") old_out=$2 out=$3 root=$PWD

# Left to itself, cargo-semver-checks would compile the dependencies twice more. Rustdoc's JSON is unstable, and
# only rustdoc is told to allow that, or Cargo would run every build script again.
printf '#!/bin/sh\nRUSTC_BOOTSTRAP=1 exec rustdoc "$@"\n' >"$old-rustdoc" && chmod +x "$old-rustdoc"
json=doc/nashveil_core.json
describe() {
  rm -f "$2/$json"
  RUSTDOC=$old-rustdoc "${CARGO:-cargo}" rustdoc --quiet --locked --manifest-path "$1/core/Cargo.toml" --target-dir "$2" \
    -- -Zunstable-options --output-format=json --document-private-items --document-hidden-items --cap-lints=allow
}
describe "$old" "$old_out"
describe . "$out"
"$(scripts/semver-checks)" semver-checks --release-type minor \
  --baseline-rustdoc "$old_out/$json" --current-rustdoc "$out/$json"

# That tool does not look at the types of parameters and results. So the release's own tool and tests, which
# use nearly all of the core, are compiled against today's. Their new version keeps them apart from ours.
users=$old-users
rm -rf "$users" && mkdir "$users"
cp -a "$old"/{Cargo.toml,docs,host,tests} Cargo.lock "$users"
sed -i 's/^members = .*/members = ["host", "tests"]/; s/^version = .*/version = "0.0.0"/' "$users/Cargo.toml"
sed -i "s|^nashveil-core = .*|nashveil-core = { path = '$root/core' }|" "$users"/{host,tests}/Cargo.toml
"${CARGO:-cargo}" check --quiet --manifest-path "$users/Cargo.toml" --target-dir "$out" --workspace --lib --test core
echo "The release's tool and tests compile against today's core"
