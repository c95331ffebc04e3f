#!/usr/bin/env bash
# Usage: version.sh TOOL RELEASED-MANIFEST...
# Everything gives one version. It is later than each release's, and still meets a request for that release.
set -euo pipefail

fail() { echo "FAILED: $*" >&2; exit 1; }
version_in() { sed -n 's/^version = "\(.*\)"/\1/p' "$1"; }
version=$(version_in Cargo.toml)

[[ $("$1" --version) == "nashveil $version" ]] || fail "the tool does not say $version"
grep -qxF "#define NASHVEIL_VERSION \"$version\"" include/*.h || fail "the header does not say $version"
grep -qF "<version>$version</version>" ros/package.xml || fail "ros/package.xml does not say $version"
grep -qF "version=\"$version\"" ros/setup.py || fail "ros/setup.py does not say $version"
for manifest in "${@:2}"; do
  old=$(version_in "$manifest")
  printf '%s\n' "$old" "$version" | sort --check=quiet --unique --version-sort || fail "$version is not later than $old"
  # Before 1.0, Cargo takes another minor number for a break, and so does pip's ~=.
  [[ ${old%.*} == "${version%.*}" ]] || fail "a request for $old would not take $version"
done
echo "The version $version is new, and meets the requests for each release"
