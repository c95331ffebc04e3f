#!/usr/bin/env bash
# Usage: rust.sh RELEASE CARGO-OUT
# cargo-semver-checks does not look at the types of parameters and results. So the release's own tool and
# tests, which use nearly all of the core, are compiled against today's.
set -euo pipefail

users=$1/users name=${1##*/}
rm -rf "$users" && mkdir "$users"
cp -a "$1"/source/{Cargo.toml,docs,host,tests} Cargo.lock "$users"
# A version of their own keeps them apart from ours in Cargo's folder. What they ask of the core's version stays.
sed -i "s/^members = .*/members = [\"host\", \"tests\"]/; s/^version = .*/version = \"0.0.0-r$name\"/" "$users/Cargo.toml"
sed -i "s|path = \"../core\"|path = \"$(realpath --relative-to="$users/host" core)\"|" "$users"/{host,tests}/Cargo.toml
# What is deprecated still works, and a newer compiler may have more to say.
"${CARGO:-cargo}" check --quiet --manifest-path "$users/Cargo.toml" --target-dir "$2" --workspace --lib --test core \
  2>"$users/log" || { cat "$users/log" >&2; exit 1; }
echo "$name: its tool and tests compile against today's core"
