#!/bin/sh
set -eu
cd "$(dirname "$0")"
rm -rf precice-run ./*/results ./*/precice-profiling ./*/precice-*.log
cd fluid-openfoam
rm -rf 0.[0-9]* processor[0-9] constant/polyMesh constant/triSurface system/blockMeshDict system/snappyHexMeshDict log.*
