#!/bin/sh
set -eu
cd "$(dirname "$0")"
ddms sweep sweep.toml
