#!/usr/bin/env bash
# Prints the command of an SMT solver: $REVASM_SOLVER, or the Z3 on the PATH, or else one that it
# installs in the target folder from its makers' package on PyPI.
set -euo pipefail
cd "$(dirname "$0")/.."

if [ -n "${REVASM_SOLVER:-}" ]; then
  echo "$REVASM_SOLVER"
elif ! command -v z3; then
  folder=${CARGO_TARGET_DIR:-$PWD/target}/z3
  if [ ! -x "$folder/bin/z3" ] &&
    ! python3 -m pip install --quiet --upgrade --only-binary :all: --target "$folder" z3-solver >&2; then
    echo "Z3 is not on the PATH, and Python's pip could not install it. Install either." >&2
    exit 1
  fi
  echo "$(cd "$folder" && pwd)/bin/z3"
fi
