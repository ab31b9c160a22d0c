#!/usr/bin/env bash
# Runs both participants. Name another Fluid as in: ./run.sh fluid-openfoam
set -eu
cd "$(dirname "$0")"
rm -rf precice-run
# One that fails before they have met would leave the other waiting for ever.
trap 'kill $(jobs -p) 2> /dev/null || true' EXIT
"${1:-fluid-panel}/run.sh" &
fluid=$!
ice-ddms/run.sh --out "$PWD/ice-ddms/results" &
ice=$!
wait -n
wait "$fluid"
wait "$ice"
