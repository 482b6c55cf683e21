#!/bin/sh
# Builds the source tarball in .build/dist/, with the crates inside so that it installs offline.
set -eu
root=$(pwd)
dist="$root/.build/dist"
stage="$dist/acdcselect"
rm -rf "$dist" && mkdir -p "$stage"
git ls-files -z --cached --others --exclude-standard | tar -cf - --null -T - | tar -xf - -C "$stage"

cd "$stage/src/rust"
cargo vendor --locked --quiet vendor >/dev/null
Rscript "$root/tools/dev/vendor.R" vendor "$stage/inst/AUTHORS"
tar -cf - vendor | xz -9e >vendor.tar.xz
rm -rf vendor

cd "$dist"
# Building the vignettes installs the package; this cache spares a second run the crates.
CARGO_TARGET_DIR="$root/.build/target-dist" R CMD build acdcselect
rm -rf "$stage"
bytes=$(cat acdcselect_*.tar.gz | wc -c)
echo "$dist/$(ls): $bytes bytes"
[ "$bytes" -lt 5000000 ] || { echo "The tarball must be under 5 MB." >&2; exit 1; }
