#!/bin/sh
set -eu
cd "$(dirname "$0")"
rm -rf precice-run ./*/results ./*/precice-profiling ./*/precice-*.log
rm -rf fluid-openfoam/0.[0-9]* fluid-openfoam/constant/polyMesh fluid-openfoam/log.*
