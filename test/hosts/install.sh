#!/usr/bin/env bash
# Installs the hosts that these tests run on, for Debian on x64: Bun, Deno, workerd, Next.js, Vite and
# PGlite from npm, Node 22 for Linux and for Windows from conda-forge, and Wine. Needs micromamba.
set -euo pipefail
cd "$(dirname "$0")"

cache="${XDG_CACHE_HOME:-$HOME/.cache}/dsmc"

# The programs are in the packages themselves, so no install script has to run.
npm ci --ignore-scripts --no-audit --no-fund --loglevel=error &
packages=$!

# install_node FOLDER PROGRAM PLATFORM
install_node() {
  [ -e "$cache/$1/$2" ] ||
    micromamba create -q -y -p "$cache/$1" --platform "$3" -c conda-forge 'nodejs>=22.16,<23'
}
install_node node-22 bin/node linux-64
install_node node-win node.exe win-64

if ! command -v wine >/dev/null; then
  sudo=$([ "$(id -u)" = 0 ] || echo sudo)
  $sudo apt-get update -qq
  $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    wine wine64 >/dev/null
fi

wait "$packages"
