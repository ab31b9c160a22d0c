"""A mesh of tetrahedra round a 3-D body, on even triangles that Gmsh lays over it anew."""

import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ddms.air.cfd.domain import Domain
from ddms.air.cfd.process import run_logged
from ddms.arrays import Floats, Ints
from ddms.case.air import Cfd
from ddms.errors import RunError
from ddms.geometry.remeshing.tails import sharpened
from ddms.geometry.scales import strewn_over
from ddms.geometry.surface import Surface

FRONT_CELLS, REAR_CELLS = 24, 5  # in one thickness of the body
CREASE_ANGLES = (65.0, 45.0, 80.0)  # deg; Gmsh parts the surface at such creases, and another is tried if it fails


class Tetrahedra(NamedTuple):
    points: Floats
    cells: Ints
    wall: Ints
    far_field: Ints
    symmetry: Ints


def fill_with_tetrahedra(domain: Domain, settings: Cfd, folder: Path) -> Tetrahedra:
    """A narrow base is closed first: it would need finer cells than the ice, and inviscid air needs a sharp edge."""
    body = domain.walls.snapped(sharpened(domain.body, domain.thicknesses)[0])
    front = Surface(domain.body.points, domain.body.cells[domain.is_front])
    thicknesses = domain.thicknesses[front.cells].min(axis=1) / settings.refinement
    cells, places = strewn_over(front, min(int(4 * np.sum(front.cell_areas * (FRONT_CELLS / thicknesses) ** 2)), 10**6))
    log, cause = folder / "log.gmsh", ""
    for angle in CREASE_ANGLES:
        np.savez(
            folder / "body.npz",
            points=body.points,
            cells=body.cells,
            box=domain.box,
            wall_axis=domain.walls.axis,
            wall_places=domain.walls.places,
            front=places,
            front_sizes=thicknesses[cells] / FRONT_CELLS,
            rear_sizes=thicknesses[cells] / REAR_CELLS,
            crease_angle=angle,
        )
        try:
            run_logged([sys.executable, "-m", "ddms.air.cfd.tetrahedra_mesher"], log, settings.time_limit / 3)
        except RunError:
            cause = next((f" ({line[11:99]})" for line in log.read_text().splitlines() if "Exception: " in line), "")
            continue
        with np.load(folder / "mesh.npz") as made:
            return Tetrahedra(**made)
    raise RunError(f"Gmsh could not mesh the iced body{cause}; see {log}.")
