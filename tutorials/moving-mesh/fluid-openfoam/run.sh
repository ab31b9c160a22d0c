#!/bin/sh
set -eu
cd "$(dirname "$0")"
# Debian's OpenFOAM, and conda-forge's if it is not activated, do not set WM_PROJECT_DIR.
prefix=$(dirname "$(dirname "$(command -v pimpleFoam)")")
if [ -f "$prefix/etc/controlDict" ]; then home=$prefix; else home=$prefix/share/openfoam; fi
export WM_PROJECT_DIR="${WM_PROJECT_DIR:-$home}"
python make_mesh.py
echo "pimpleFoam is running; its output is in log.pimpleFoam"
exec pimpleFoam > log.pimpleFoam 2>&1
