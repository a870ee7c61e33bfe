#!/usr/bin/env bash
# Lints the plugin, installs it as a plain package and tests it in headless Neovim.
#
#   REVASM=target/debug/revasm editors/neovim/test.sh [part of a test's name]
#
# It runs in each supported Neovim that ../programs.sh can find or install. With NVIM_DAP_DIR naming
# a checkout of nvim-dap, the debugger is also tested through it.
set -euo pipefail

plugin=$(cd "$(dirname "$0")" && pwd)
binary=$(realpath "${REVASM:?set REVASM to the revasm binary}")
# shellcheck source=editors/programs.sh
source "$plugin/../programs.sh"

# Debian's packages, unpacked in the cache so that the system is left alone.
install_luacheck() (
  debs=(lua5.1 lua-check lua-argparse lua-filesystem)
  rm -rf "$cache/luacheck"
  mkdir -p "$cache/luacheck"
  cd "$cache/luacheck"
  download() { apt-get download -qq -o APT::Sandbox::User="$(id -un)" "${debs[@]}"; }
  download 2>/dev/null || { apt-get update -qq && download; }
  for package in *.deb; do dpkg-deb --extract "$package" .; done
  rm ./*.deb
)

run_luacheck() {
  if command -v luacheck >/dev/null; then
    luacheck "$@"
    return
  fi
  local usr=$cache/luacheck/usr
  [ -x "$usr/bin/luacheck" ] && [ -x "$usr/bin/lua5.1" ] || install_luacheck
  LUA_PATH="$usr/share/lua/5.1/?.lua;$usr/share/lua/5.1/?/init.lua" \
    LUA_CPATH="$(echo "$usr"/lib/*/lua/5.1)/?.so" "$usr/bin/lua5.1" "$usr/bin/luacheck" "$@"
}

(cd "$plugin" && run_luacheck --quiet --no-color .)

home=$(mktemp -d)
trap 'rm -rf "$home"' EXIT
packages=$home/data/nvim/site/pack/test
mkdir -p "$home/bin" "$packages/start" "$packages/opt"
cp -R "$plugin" "$packages/start/revasm"
rm -r "$packages/start/revasm/test"
ln -s "$binary" "$home/bin/revasm"
if [ -n "${NVIM_DAP_DIR:-}" ]; then ln -s "$(realpath "$NVIM_DAP_DIR")" "$packages/opt/nvim-dap"; fi

tested=false
for version in 0.11 0.12; do
  nvim=$(find_program nvim "^NVIM v$version\." "nvim=$version") || {
    [ $? = "$NOT_FOUND" ] && continue
    exit 1
  }
  echo "Neovim $version"
  # The tests start after VimEnter, as a user does.
  PATH=$home/bin:$PATH XDG_CONFIG_HOME=$home/config XDG_DATA_HOME=$home/data \
    XDG_STATE_HOME=$home/state XDG_CACHE_HOME=$home/cache \
    REVASM_TESTS=$plugin/test REVASM_FILTER=${1:-} \
    "$nvim" --headless -n -i NONE \
    -c 'lua vim.schedule(assert(loadfile(vim.env.REVASM_TESTS .. "/main.lua")))' </dev/null
  tested=true
done
$tested
