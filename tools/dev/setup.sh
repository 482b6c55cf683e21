#!/bin/sh
# Installs what is missing to `use` or to `develop` the package: from Debian's packages where
# there are any, and otherwise from CRAN and Bioconductor.
set -eu
purpose="$1"

have() { command -v "$1" >/dev/null 2>&1; }
fail() { echo "$1" >&2; exit 1; }

as_root=""
[ "$(id -u)" -eq 0 ] || as_root="sudo"
can_apt() { have apt-get && { [ -z "$as_root" ] || have sudo; }; }

updated=false
apt_install() {
  $updated || $as_root apt-get update -qq
  updated=true
  available=""
  for name in "$@"; do
    if apt-cache show "$name" >/dev/null 2>&1; then available="$available $name"; fi
  done
  echo "Installing:$available"
  # shellcheck disable=SC2086
  $as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends $available >/dev/null
}

# Installs Debian's package $2 unless the command $1 exists.
need() {
  have "$1" && return
  can_apt || fail "Please install $1, and run this again."
  apt_install "$2"
}

have cargo || fail "Please install Rust from https://rustup.rs, and run this again."
need Rscript r-base-dev
need cc r-base-dev

if [ "$purpose" = develop ]; then
  need pandoc pandoc
  need qpdf qpdf
  need xz xz-utils
  # Only `R CMD check --as-cran` wants this, and only Debian is sure to have it.
  if can_apt; then need checkbashisms devscripts; fi
  need git git
  need zip zip
  # The tests of MATLAB files take the first of these Pythons that has SciPy.
  has_scipy() { "$1" -c 'import scipy.io' 2>/dev/null; }
  if ! has_scipy "${ACDC_PYTHON:-python3}" && ! has_scipy /usr/bin/python3; then
    can_apt || fail "Please run 'pip install scipy', and run this again."
    apt_install python3-scipy
  fi
  cargo clippy --version >/dev/null 2>&1 || rustup component add clippy
  cargo fmt --version >/dev/null 2>&1 || rustup component add rustfmt
fi

debian_names=$(Rscript tools/dev/packages.R debian "$purpose")
if [ -n "$debian_names" ]; then
  # shellcheck disable=SC2086
  if can_apt; then apt_install $debian_names; fi
  Rscript tools/dev/packages.R install "$purpose"
fi
