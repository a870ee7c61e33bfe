#!/usr/bin/env bash
# Adds revasm to your Helix configuration: the language, its grammar and its queries. Run it again to
# update them. It needs Helix 25.07 or later, and a C compiler for the grammar.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
config=${XDG_CONFIG_HOME:-$HOME/.config}/helix
helix=$(command -v hx || command -v helix) || {
  echo "Cannot find Helix: neither \`hx\` nor \`helix\` is on PATH." >&2
  exit 1
}

# Helix builds the grammar under a configuration that names no other, so that nothing is fetched.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir -p "$scratch/helix/runtime/grammars"
cp -R "$here/../tree-sitter" "$scratch/grammar"
cat >"$scratch/helix/languages.toml" <<TOML
use-grammars = { only = ["revasm"] }

[[grammar]]
name = "revasm"
source = { path = '''$scratch/grammar''' }
TOML
env -u CARGO_MANIFEST_DIR XDG_CONFIG_HOME="$scratch" "$helix" --grammar build

mkdir -p "$config/runtime/grammars" "$config/runtime/queries/revasm"
# A running Helix has the old grammar mapped, so that is replaced and not written over.
mv -f "$scratch"/helix/runtime/grammars/revasm.* "$config/runtime/grammars/"
cp "$here"/../tree-sitter/queries/*.scm "$config/runtime/queries/revasm/"

if grep -qsE "^[^#]*(language-server\.revasm|name *= *[\"']revasm[\"'])" "$config/languages.toml"; then
  echo "$config/languages.toml already names revasm, and is left as it is. Compare it with $here/languages.toml."
else
  { echo && cat "$here/languages.toml"; } >>"$config/languages.toml"
  echo "Added revasm to $config/languages.toml."
fi
echo "Check it with: $(basename "$helix") --health revasm"
