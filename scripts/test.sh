#!/usr/bin/env bash
# Runs the tests, and first gets Z3 if there is none. Arguments go to `cargo test`.
set -euo pipefail
cd "$(dirname "$0")/.."

REVASM_SOLVER=$(scripts/find-solver.sh)
export REVASM_SOLVER
exec cargo test --workspace "$@"
