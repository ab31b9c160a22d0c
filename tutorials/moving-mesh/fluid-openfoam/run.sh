#!/bin/sh
set -eu
cd "$(dirname "$0")"
export WM_PROJECT_DIR="${WM_PROJECT_DIR:-/usr/share/openfoam}" # Debian's package does not set it
python make_mesh.py
echo "pimpleFoam is running; its output is in log.pimpleFoam"
exec pimpleFoam > log.pimpleFoam 2>&1
