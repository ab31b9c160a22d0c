#!/bin/sh
set -eu
cd "$(dirname "$0")"
ddms run case.toml --out results/too-little
ddms run case.toml --out results/enough --set "heater.0.heat_flux=40 kW/m^2"
