#!/bin/sh
set -eu
cd "$(dirname "$0")"
# Debian's OpenFOAM, and conda-forge's if it is not activated, do not set WM_PROJECT_DIR.
prefix=$(dirname "$(dirname "$(command -v pimpleFoam)")")
if [ -f "$prefix/etc/controlDict" ]; then home=$prefix; else home=$prefix/share/openfoam; fi
export WM_PROJECT_DIR="${WM_PROJECT_DIR:-$home}"
# conda-forge's does not find its own MPI layer either.
pstream=$(ls "$prefix"/lib/mpich-*/libPstream.so 2> /dev/null || true)
python make_mesh.py
decomposePar -force > log.decomposePar 2>&1
echo "pimpleFoam is running on 2 ranks; its output is in log.pimpleFoam"
mpiexec -n 2 env LD_PRELOAD="$pstream" pimpleFoam -parallel > log.pimpleFoam 2>&1
reconstructPar -latestTime > log.reconstructPar 2>&1
