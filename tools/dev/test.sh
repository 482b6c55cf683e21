#!/usr/bin/env bash
# Runs every test and check, and ends with one line of totals. Use it through `make test`.
# With `quick`, as from `make check`, it leaves out packaging and the tests that start workers.
set -uo pipefail
root=$(pwd)
work="$root/.build/check"
rm -rf "$work" && mkdir -p "$work"
outside=$(mktemp -d)
trap 'rm -rf "$outside"' EXIT
touch "$work/passed" "$work/failed"

# Two processes run at a time, so BLAS has no core to spare, and its idle threads would spin.
export OPENBLAS_NUM_THREADS=1

# A check counts as one test. Its output is shown only if it fails.
check() {
  if "${@:2}" >"$work/$1.log" 2>&1; then
    echo "$1" >>"$work/passed" && echo "ok      $1 (at ${SECONDS}s)"
  else
    echo "$1" >>"$work/failed" && echo "FAILED  $1" && tail -n 80 "$work/$1.log"
  fi
}

# `R CMD` sets the paths by which the crate finds R.
crate() { (cd src/rust && R CMD cargo "$@"); }

lint() {
  Rscript -e 'lints <- lintr::lint_dir(); print(lints); quit(status = length(lints) > 0)'
}

generated_files_are_current() {
  mkdir "$work/generated" && cp -R DESCRIPTION NAMESPACE R man "$work/generated" &&
    (cd "$work/generated" && Rscript "$root/tools/dev/document.R" "$root/.build/library") &&
    Rscript tools/dev/compare-generated.R "$work/generated" &&
    # The build has rewritten the wrappers, so a stale file shows as a change.
    git diff --exit-code R/extendr-wrappers.R
}

testthat_on_build() {
  (cd tests && NOT_CRAN=false Rscript testthat.R)
}

# Nothing from this machine's cargo cache, network or build directory may help.
offline() {
  env -u CARGO_TARGET_DIR CARGO_HOME="$outside/cargo" CARGO_NET_OFFLINE=true "$@"
}

# The checks that are switched off need the network or LaTeX.
r_cmd_check() {
  (cd "$work" && offline NOT_CRAN=true _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false \
    R CMD check --as-cran --no-manual "$root"/.build/dist/acdcselect_*.tar.gz) &&
    ! grep -E '^Status:.*(ERROR|WARNING)' "$work/acdcselect.Rcheck/00check.log"
}

installs_from_tarball() {
  offline Rscript tools/dev/try-install.R tarball "$root"/.build/dist/acdcselect_*.tar.gz
}

# Runs `configure` as on Windows, with a stand-in for a rustc that lacks the GNU target.
explains_missing_target() {
  mkdir -p "$outside/msvc" && printf '#!/bin/sh\necho "rustc 1.99.0"\n' >"$outside/msvc/rustc" &&
    chmod +x "$outside/msvc/rustc" &&
    ! PATH="$outside/msvc:$PATH" Rscript tools/config.R windows 2>"$outside/said" &&
    grep 'rustup target add .*-pc-windows-gnu' "$outside/said"
}

# Runs `configure` with a stand-in for an old cargo, and then with none.
explains_missing_rust() {
  mkdir -p "$outside/bin" && printf '#!/bin/sh\necho "cargo 1.63.0"\n' >"$outside/bin/cargo" &&
    chmod +x "$outside/bin/cargo" || return 1
  local without_rust
  without_rust=$(echo "$PATH" | tr : '\n' | while read -r dir; do [ -x "$dir/cargo" ] || printf '%s:' "$dir"; done)
  refuses() { ! HOME="$outside" PATH="$1" sh configure 2>"$outside/said" && grep "$2" "$outside/said" && grep rustup.rs "$outside/said"; }
  refuses "$outside/bin:$PATH" 'found cargo 1.63.0' || return 1
  # Where cargo sits beside R, as in /usr/bin, it cannot be hidden.
  ! PATH="$without_rust" command -v R || refuses "$without_rust" 'was not found'
}

# The last number that follows or precedes a word in a runner's summary.
count() { grep -hoE "$1" "${@:2}" 2>/dev/null | tail -n 1 | grep -oE '[0-9]+' || echo 0; }

check_r_sources() {
  check lintr lint
  check loom-files Rscript tools/dev/test-loom.R
  check contributing Rscript tools/dev/test-contributing.R
  check generated-files generated_files_are_current
}

check_crate() {
  check rustfmt crate fmt --check
  check cargo-check crate check --locked
  check clippy crate clippy --locked --all-targets -- -D warnings
  check cargo-test crate test --locked --lib
}

check_installs() {
  check tarball-install installs_from_tarball
  check git-install Rscript tools/dev/try-install.R git "file://$root"
}

# Most checks use one core, so they run in two lanes. The R tests use two, and stay in the
# foreground, since a background job ignores the Ctrl-C that one of them sends.
check_r_sources &
check_crate
if [ "${1:-}" = quick ]; then
  wait
  check testthat testthat_on_build
  r_log=("$work/testthat.log")
else
  check missing-rust explains_missing_rust
  check missing-target explains_missing_target
  check dist sh tools/dev/dist.sh
  wait
  # These take about as long as `R CMD check` does to reach its tests.
  check_installs &
  check r-cmd-check r_cmd_check
  wait
  grep -A 4 -E 'NOTE$' "$work/r-cmd-check.log"
  r_log=("$work"/acdcselect.Rcheck/tests/testthat.Rout*)
fi

r_passed=$(count 'PASS [0-9]+' "${r_log[@]}")
passed=$(($(wc -l <"$work/passed") + r_passed + $(count '[0-9]+ passed' "$work/cargo-test.log")))
failed=$(($(wc -l <"$work/failed") + $(count 'FAIL [0-9]+' "${r_log[@]}")))
failed=$((failed + $(count '[0-9]+ failed' "$work/cargo-test.log")))
if [ "$r_passed" -eq 0 ]; then
  echo "No R test ran." && failed=$((failed + 1))
fi
# A snapshot that was never committed is compared with nothing, and testthat only warns.
if grep -B 1 'Adding new snapshot' "${r_log[@]}"; then
  failed=$((failed + 1))
fi

sed -n '/Skipped tests/,/^$/p' "${r_log[@]}" | tee "$work/skips"
if [ "${ACDC_SKIPS_FAIL:-}" = true ]; then
  # Only the tests for a later Seurat or future may skip, and only on an earlier one.
  excused=$(sed -nE 's/.*Installed (SeuratObject|future) is version .* is required \(([0-9]+)\).*/+\2/p' "$work/skips")
  failed=$((failed + $(count 'SKIP [0-9]+' "${r_log[@]}") - (0 $excused)))
fi

echo "$passed passed, $failed failed"
[ "$failed" -eq 0 ]
