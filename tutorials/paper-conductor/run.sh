#!/bin/sh
set -eu
cd "$(dirname "$0")"
ddms run case.toml --out results/anchored
ddms run case.toml --out results/carried --set model.ice_height=carried
