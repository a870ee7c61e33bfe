# shellcheck shell=bash
# Finds the programs that the editors' tests need. Their `test.sh` scripts source this file.

cache=${XDG_CACHE_HOME:-$HOME/.cache}/revasm-editors
# The status of `find_program` when it has no way to install the program.
NOT_FOUND=127

# find_program NAME VERSION_PATTERN PACKAGE
#
# Prints the path of a program whose version matches: the one on PATH, or else conda-forge's PACKAGE,
# which micromamba installs into the cache on first use.
find_program() {
  local name=$1 pattern=$2 package=$3 flag=--version candidate
  local prefix=$cache/conda/${package//=/-}
  [ "$name" != tmux ] || flag=-V
  for candidate in "$(command -v "$name")" "$prefix/bin/$name"; do
    if [[ $("$candidate" "$flag" 2>/dev/null) =~ $pattern ]]; then
      echo "$candidate"
      return
    fi
  done
  if ! command -v micromamba >/dev/null; then
    echo "Cannot find $package. Put its \`$name\` on PATH, or micromamba, which can install it." >&2
    return "$NOT_FOUND"
  fi
  rm -rf "$prefix"
  micromamba create --quiet --yes --prefix "$prefix" --override-channels --channel conda-forge "$package" >&2 || return 1
  echo "$prefix/bin/$name"
}
