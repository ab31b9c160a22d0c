#!/bin/sh
set -eu
cd "$(dirname "$0")"
python make_blade.py
ddms run case.toml
