#!/bin/sh
set -eu
cd "$(dirname "$0")"
ddms run case.toml --out results/zeta
ddms run case.toml --out results/plane --set air.delivery=plane
