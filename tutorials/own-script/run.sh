#!/bin/sh
set -eu
cd "$(dirname "$0")"
exec ddms run case.toml --allow-commands "$@"
