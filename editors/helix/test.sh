#!/usr/bin/env bash
# Runs install.sh in an empty home, and tests the result in Helix, in a terminal.
#
#   REVASM=target/debug/revasm editors/helix/test.sh [-k part of a test's name]
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
binary=$(realpath "${REVASM:?set REVASM to the revasm binary}")
# shellcheck source=editors/programs.sh
source "$here/../programs.sh"
helix=$(find_program hx '^helix 25\.07' helix=25.07.1)
tmux=$(find_program tmux '^tmux 3' tmux)
python=$(python3 -c 'import sys; print(sys.executable)')

home=$(mktemp -d)
trap 'rm -rf "$home"' EXIT
mkdir "$home/bin"
ln -s "$binary" "$home/bin/revasm"
ln -s "$tmux" "$home/bin/tmux"
export PATH=$home/bin:${helix%/*}:$PATH XDG_CONFIG_HOME=$home/config XDG_CACHE_HOME=$home/cache LC_ALL=C.UTF-8

"$here/install.sh"
"$python" "$here/test.py" --verbose "$@"
