#!/bin/sh
set -eu
cd "$(dirname "$0")"
export WM_PROJECT_DIR="${WM_PROJECT_DIR:-/usr/share/openfoam}" # Debian's package does not set it
python make_mesh.py
decomposePar -force > log.decomposePar 2>&1
echo "pimpleFoam is running on 2 ranks; its output is in log.pimpleFoam"
mpiexec -n 2 pimpleFoam -parallel > log.pimpleFoam 2>&1
reconstructPar -latestTime > log.reconstructPar 2>&1
