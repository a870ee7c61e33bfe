#!/usr/bin/env bash
# Installs VS Code (as code-server) into the editors' cache, and Chromium to drive it. A second run does nothing.
# Needs Node 20 with its headers, g++, make and Python; and root, if Chromium or ripgrep is missing.
set -euo pipefail

version=4.100.3 # VS Code 1.100.3, the oldest that the extension allows
home=${XDG_CACHE_HOME:-$HOME/.cache}/revasm-editors/code-server

if [ "$(node -p 'parseInt(process.versions.node)')" != 20 ]; then
  echo "code-server $version needs Node 20, and this is $(node --version)." >&2
  exit 1
fi

install_debian_packages() {
  if command -v chromium >/dev/null && command -v rg >/dev/null; then return; fi
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    chromium ripgrep fonts-dejavu-core >/dev/null
}

# Runs a command in a folder, and shows its output only if it fails.
quietly_in() {
  local folder=$1
  shift
  (cd "$folder" && "$@") >"$home/build.log" 2>&1 || {
    tail -n 30 "$home/build.log" >&2
    exit 1
  }
}

install_code_server() {
  rm -rf "$home"
  mkdir -p "$home"
  cd "$home"
  local archive prefix gyp folder module
  archive=$(npm pack --silent "code-server@$version")
  tar xzf "$archive" --strip-components=1
  rm "$archive"

  # Several install scripts download binaries from outside the registry, so none runs.
  for folder in . lib/vscode lib/vscode/extensions; do
    quietly_in "$folder" npm install --omit=dev --ignore-scripts --no-audit --no-fund
  done

  # The native modules that it loads at start-up are built here instead.
  prefix=$(node -p 'path.join(fs.realpathSync(process.execPath), "..", "..")')
  gyp=$prefix/lib/node_modules/npm/node_modules/node-gyp/bin/node-gyp.js
  quietly_in node_modules/argon2 \
    env npm_config_node_gyp="$gyp" node ../.bin/node-pre-gyp rebuild --build-from-source --nodedir="$prefix"
  for module in @vscode/spdlog native-watchdog node-pty; do
    quietly_in "lib/vscode/node_modules/$module" node "$gyp" rebuild --nodedir="$prefix" -j 2
  done
}

# The links that its own install scripts would have made, with Debian's ripgrep for the downloaded one.
link_tools() {
  cd "$home/lib/vscode"
  mkdir -p node_modules/@vscode/ripgrep/bin
  ln -sf "$(command -v rg)" node_modules/@vscode/ripgrep/bin/rg
  ln -sfn node_modules node_modules.asar
  ln -sf code-linux.sh bin/remote-cli/code-server
  ln -sf browser-linux.sh bin/helpers/browser.sh
}

install_debian_packages
if [ ! -f "$home/.ready-$version" ]; then
  install_code_server
  link_tools
  touch "$home/.ready-$version"
fi
echo "code-server $version is in $home"
