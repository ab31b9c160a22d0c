"""The paper's own scheme on the paper's own cases, on an idle machine: python benchmarks/carried.py [NAME]..."""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
from measuring import ROOT, report, run_chosen, run_cost

import ddms
from ddms.compute.arrays import Floats
from ddms.geometry.body import clean_surface
from ddms.results.measures import shape_difference
from ddms.schemes.carried.size import droplet_size

CONDUCTOR, WING = (ROOT / "tutorials" / name / "case.toml" for name in ("paper-conductor", "paper-wing"))
GLAZE = ROOT / "solver" / "ddms" / "examples" / "glaze.toml"
CARRIED = {"model.ice_height": "carried"}


def summary(folder: Path) -> dict[str, Any]:
    return dict(json.loads((folder / "summary.json").read_text()))


def middle_outline(folder: Path, clean: bool = False) -> Floats:
    sections, name = summary(folder)["sections"], "clean_shape.csv" if clean else "ice_shape.csv"
    if sections:
        name = "clean_" * clean + sections[len(sections) // 2]["file"]
    return np.loadtxt(folder / name, delimiter=",", skiprows=1)


def compare(label: str, folder: Path, other: Path, most_mass: float | None, most_shape: float | None = None) -> None:
    ratio = summary(folder)["mass"]["ice"] / summary(other)["mass"]["ice"]
    shape = shape_difference(middle_outline(folder), middle_outline(other), middle_outline(other, clean=True))
    report(f"{label}: ice mass", 100 * abs(ratio - 1), "%", most=most_mass)
    report(f"{label}: shape", 100 * shape, "%", most=most_shape)


def against_anchored(
    case: Path, settings: dict[str, Any], scratch: Path, most_seconds: float | None, most_mass: float | None
) -> None:
    """Leaves its result in scratch / "carried". A short run compiles first."""
    run_cost(case, scratch / "carried", settings | CARRIED | {"run.duration": 2})
    run_cost(case, scratch / "anchored", settings)
    cost = run_cost(case, scratch / "carried", settings | CARRIED)
    report("whole command", cost.seconds, "s", most=most_seconds)
    report("whole command", cost.megabytes, "MB", most=1000)
    report("droplets at the end", len(np.load(scratch / "carried" / "checkpoint.npz")["state.droplets.masses"]))
    report("mass drift", 100 * abs(summary(scratch / "carried")["mass_drift"]), "%", most=5)
    compare("against anchored heights", scratch / "carried", scratch / "anchored", most_mass)


def halve_droplets(case: Path, settings: dict[str, Any], scratch: Path, most: float | None) -> None:
    loaded = ddms.load_case(case, settings)
    half = droplet_size(loaded.model.droplet_size, clean_surface(loaded.geometry)) / 2
    run_cost(case, scratch / "half", settings | CARRIED | {"model.droplet_size": half})
    compare("against droplets of half the size", scratch / "carried", scratch / "half", most, most)


def conductor(scratch: Path) -> None:
    """Test case 4."""
    against_anchored(CONDUCTOR, {}, scratch, most_seconds=20, most_mass=None)
    halve_droplets(CONDUCTOR, {}, scratch, most=5)


def wing_zeta(scratch: Path) -> None:
    """Test case 5, with sources on the surface."""
    against_anchored(WING, {"air.delivery": "zeta"}, scratch, most_seconds=600, most_mass=10)


def wing_plane(scratch: Path) -> None:
    """Test case 5 without zeta, with sources on a plane upstream."""
    against_anchored(WING, {"air.delivery": "plane"}, scratch, most_seconds=600, most_mass=10)


def glaze(scratch: Path) -> None:
    """Two minutes of glaze on a NACA 0012, under the shear of the built-in flow."""
    settings = {"air.temperature": "-7.8 degC", "run.duration": 120, "model.ice_density": 917}
    against_anchored(GLAZE, settings, scratch, most_seconds=None, most_mass=10)
    halve_droplets(GLAZE, settings, scratch, most=None)


if __name__ == "__main__":
    run_chosen([conductor, wing_zeta, wing_plane, glaze], sys.argv[1:])
