#!/usr/bin/env bash
# Usage: semver.sh CARGO-OUT RELEASE...
# cargo-semver-checks finds no break between each release's core and today's.
set -euo pipefail

out=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Left to itself, cargo-semver-checks would compile the dependencies twice more. Rustdoc's JSON is unstable, and
# only rustdoc is told to allow that, or Cargo would run every build script again.
printf '#!/bin/sh\nRUSTC_BOOTSTRAP=1 exec rustdoc "$@"\n' >"$work/rustdoc" && chmod +x "$work/rustdoc"
json=doc/nashveil_core.json
describe() {
  rm -f "$2/$json"
  RUSTDOC=$work/rustdoc "${CARGO:-cargo}" rustdoc --quiet --locked --manifest-path "$1/core/Cargo.toml" --target-dir "$2" \
    -- -Zunstable-options --output-format=json --document-private-items --document-hidden-items --cap-lints=allow
}
# Without --release-type, a version number that allows breaks would turn the checks off.
compare() { "$(scripts/semver-checks)" semver-checks --release-type minor --baseline-rustdoc "$1" --current-rustdoc "$2"; }

describe . "$out"
for release in "${@:2}"; do
  describe "$release/source" "$release/target"
  compare "$release/target/$json" "$out/$json"
done

sed 's/"name":"Mediator"/"name":"Renamed"/g' "$out/$json" >"$work/broken.json"
if compare "$release/target/$json" "$work/broken.json" >"$work/log" 2>&1 || ! grep -q struct_missing "$work/log"; then
  echo "FAILED: cargo-semver-checks does not notice a struct that is gone" >&2
  exit 1
fi
