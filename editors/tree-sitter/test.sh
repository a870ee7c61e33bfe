#!/usr/bin/env bash
# Checks that src/parser.c is up to date, runs the grammar's own tests, and parses every .rasm file
# in the repository. With --generate, writes src/parser.c first.
set -euo pipefail

grammar=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=editors/programs.sh
source "$grammar/../programs.sh"
# Another version would write another parser.
tree_sitter=$(find_program tree-sitter '^tree-sitter 0\.26\.7' tree-sitter-cli=0.26.7)

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp -R "$grammar" "$scratch/tree-sitter-revasm"
cd "$scratch/tree-sitter-revasm"
export TREE_SITTER_DIR=$scratch TREE_SITTER_LIBDIR=$scratch
echo "{\"parser-directories\": [\"$scratch\"]}" >"$scratch/config.json"

"$tree_sitter" generate --js-runtime native
for file in src/parser.c src/tree_sitter/parser.h; do
  [ "${1:-}" != --generate ] || cp "$file" "$grammar/$file"
  if ! cmp --silent "$file" "$grammar/$file"; then
    echo "$file is out of date. Run: $0 --generate" >&2
    exit 1
  fi
done

"$tree_sitter" test --overview-only
for query in queries/*.scm; do
  "$tree_sitter" query --quiet "$query" "$grammar/../samples/forms.rasm" >/dev/null
done

# The files with a line marked `//~ syntax`, or that say how they end once mended, are wrong on purpose.
root=$(git -C "$grammar" rev-parse --show-toplevel)
git -C "$root" grep --untracked --files-without-match -e '//~ syntax' -e '^// mended:' -- '*.rasm' | sed "s|^|$root/|" >"$scratch/paths"
"$tree_sitter" parse --quiet --paths "$scratch/paths"
echo '(missing_end) @unclosed' >"$scratch/unclosed.scm"
"$tree_sitter" query --paths "$scratch/paths" "$scratch/unclosed.scm" >"$scratch/unclosed"
if grep -B2 unclosed, "$scratch/unclosed"; then
  echo "The grammar has not found the \`end\` of a block." >&2
  exit 1
fi
echo "$(wc -l <"$scratch/paths") files parse with no error."
