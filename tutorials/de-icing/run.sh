#!/bin/sh
set -eu
cd "$(dirname "$0")"
ddms run case.toml --out results/strong
ddms run case.toml --out results/weak --set "heater.1.heat_flux=5 kW/m^2" --set "heater.2.heat_flux=5 kW/m^2"
python plot.py
