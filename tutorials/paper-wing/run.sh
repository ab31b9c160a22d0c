#!/bin/sh
set -eu
cd "$(dirname "$0")"
for scheme in anchored carried; do
    for delivery in zeta plane; do
        ddms run case.toml --out "results/$scheme-$delivery" --set "model.ice_height=$scheme" --set "air.delivery=$delivery"
    done
done
