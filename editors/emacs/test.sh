#!/usr/bin/env bash
# Lints the mode, installs it as a package in an empty home and tests it in Emacs, with Eglot.
#
#   REVASM=target/debug/revasm editors/emacs/test.sh
set -euo pipefail

mode=$(cd "$(dirname "$0")" && pwd)
binary=$(realpath "${REVASM:?set REVASM to the revasm binary}")
# shellcheck source=editors/programs.sh
source "$mode/../programs.sh"
emacs=$(find_program emacs '^GNU Emacs (29|[3-9][0-9])\.' emacs=30)

home=$(mktemp -d)
trap 'rm -rf "$home"' EXIT
mkdir "$home/bin"
ln -s "$binary" "$home/bin/revasm"
cp "$mode/revasm-mode.el" "$home"
cd "$home"
batch() { HOME=$home XDG_CONFIG_HOME=$home/config PATH=$home/bin:$PATH LC_ALL=C.UTF-8 "$emacs" --batch "$@"; }

batch --eval '(setq byte-compile-error-on-warn t)' --funcall batch-byte-compile revasm-mode.el
# checkdoc only prints what it finds.
if batch --eval '(setq checkdoc-verb-check-experimental-flag nil)' --eval '(checkdoc-file "revasm-mode.el")' 2>&1 | grep .; then exit 1; fi
batch --eval '(package-install-file "revasm-mode.el")' 2>install.log || { cat install.log && exit 1; }
batch --funcall package-initialize --load "$mode/revasm-mode-test.el" --funcall ert-run-tests-batch-and-exit
