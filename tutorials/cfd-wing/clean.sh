#!/bin/sh
set -eu
cd "$(dirname "$0")"
rm -rf precice-run ./*/results ./*/precice-profiling ./*/precice-*.log
