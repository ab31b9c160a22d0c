#!/bin/sh
set -eu
cd "$(dirname "$0")"
python make_mould.py
ddms run case.toml
