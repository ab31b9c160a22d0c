"""The measured data, which is not part of the project. docs/validation.md gives its sources and layout."""

import csv
import os
from pathlib import Path
from typing import Any

import numpy as np

from ddms.arrays import Floats


def data(name: str) -> Path:
    if "DDMS_REFERENCE" not in os.environ:
        raise SystemExit("Set DDMS_REFERENCE to the folder of reference data.")
    return Path(os.environ["DDMS_REFERENCE"]).resolve() / name


def rows(name: str) -> list[dict[str, str]]:
    with data(name).open(newline="") as file:
        return list(csv.DictReader(file))


def curve(file: Path) -> Floats:
    return np.loadtxt(file, delimiter=",", skiprows=1, usecols=(0, 1))


def tunnel_cases() -> dict[str, dict[str, Any]]:
    """The tables of a case for each run of the Icing Research Tunnel: its conditions and no more."""
    return {
        row["name"]: {
            "geometry": {
                "airfoil": str(data(f"ice_shapes/airfoils/{row['airfoil']}.csv")),
                "chord": float(row["chord_m"]),
            },
            "air": {
                "speed": float(row["speed_m_s"]),
                "temperature": float(row["T_static_K"]),
                "pressure": float(row["p_static_Pa"]),
                "angle_of_attack": float(row["aoa_deg"]),
            },
            "cloud": {"lwc": f"{row['lwc_g_m3']} g/m^3", "mvd": f"{row['mvd_um']} um"},
            "run": {"duration": float(row["time_s"])},
        }
        for row in rows("ice_shapes/cases.csv")
    }


def fitted_cases() -> set[str]:
    """The runs that the constants were fitted to: two of every three families of like conditions."""
    families = {
        row["name"]: (
            row["airfoil"],
            round(float(row["speed_m_s"])),
            round(float(row["T_static_K"]) / 2.5),
            row["lwc_g_m3"][:4],
            row["mvd_um"],
        )
        for row in rows("ice_shapes/cases.csv")
    }
    order = list(dict.fromkeys(families.values()))
    return {name for name, family in families.items() if order.index(family) % 3 != 2}
