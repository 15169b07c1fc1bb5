#!/usr/bin/env bash
# Installs what the VS Code test needs on Debian: code-server (VS Code in a browser) in a cache
# folder, Chromium and ripgrep. Prints the value for DSM_CODE_SERVER.
set -euo pipefail

version=4.100.3
cache="${XDG_CACHE_HOME:-$HOME/.cache}/dsmc/code-server-$version"
server="$cache/node_modules/code-server"
exec 3>&1 1>&2

if ! command -v chromium >/dev/null || ! command -v rg >/dev/null; then
  sudo=$([ "$(id -u)" = 0 ] || echo sudo)
  $sudo apt-get update -qq
  $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    chromium ripgrep fonts-dejavu-core >/dev/null
fi

if [ ! -e "$cache/complete" ]; then
  rm -rf "$cache"
  mkdir -p "$cache"
  cd "$cache"
  # Their install scripts download binaries from other hosts, so the addons are built here instead.
  options=(--ignore-scripts --omit=dev --no-audit --no-fund --loglevel=error)
  echo '{}' >package.json
  npm install "${options[@]}" "code-server@$version"
  npm_config_build_from_source=true npm rebuild argon2
  cd "$server/lib/vscode/extensions"
  npm install "${options[@]}"
  cd ..
  npm install "${options[@]}"
  npm rebuild @vscode/spdlog native-watchdog
  ln -sfn node_modules node_modules.asar
  mkdir -p node_modules/@vscode/ripgrep/bin
  ln -sf "$(command -v rg)" node_modules/@vscode/ripgrep/bin/rg
  touch "$cache/complete"
fi

echo "$server/out/node/entry.js" >&3
