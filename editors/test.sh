#!/usr/bin/env bash
# Lints the editor extensions and tests them, as packaged, in the real editors.
#
#   editors/test.sh [vscode] [neovim] [helix] [emacs] [tree-sitter]
#
# $REVASM names the server's binary; without it, Cargo makes a release build.
# The editors are installed into ${XDG_CACHE_HOME:-~/.cache}/revasm-editors.
set -euo pipefail

editors=$(cd "$(dirname "$0")" && pwd)
all=(vscode neovim helix emacs tree-sitter)
[ $# -gt 0 ] || set -- "${all[@]}"
for editor in "$@"; do
  if [[ " ${all[*]} " != *" $editor "* ]]; then
    echo "usage: $0 [vscode] [neovim] [helix] [emacs] [tree-sitter]" >&2
    exit 2
  fi
done

if [ -z "${REVASM:-}" ]; then
  cargo build --release --locked --bin revasm --manifest-path "$editors/../Cargo.toml"
  REVASM=${CARGO_TARGET_DIR:-$editors/../target}/release/revasm
fi
REVASM=$(realpath -e "$REVASM")
export REVASM

test_vscode() (
  scratch=$(mktemp -d)
  export VSIX=$scratch/revasm.vsix
  # The first installation is slow, and only the last command needs it.
  "$editors/setup-code-server.sh" &
  setup=$!
  trap 'wait; rm -rf "$scratch"' EXIT

  cd "$editors/vscode"
  npm ci --ignore-scripts --no-audit --no-fund --loglevel=error
  npm run --silent lint
  npm run --silent test
  npm run --silent package -- --out "$VSIX"
  wait "$setup"
  npm run --silent test:editor
)

for editor in "$@"; do
  echo "== $editor"
  if [ "$editor" = vscode ]; then test_vscode; else bash "$editors/$editor/test.sh"; fi
done
