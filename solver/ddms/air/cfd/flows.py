"""OpenFOAM and SU2 as flows: at each shot the iced body is meshed anew, and solved."""

import importlib.util
import itertools
import logging
import tempfile
from pathlib import Path
from time import perf_counter

import numpy as np

from ddms.air.cfd.domain import domain_round
from ddms.air.cfd.mesh import mesh_air
from ddms.air.cfd.openfoam import OpenFoam
from ddms.air.cfd.solver import CfdSolver
from ddms.air.cfd.su2 import Su2
from ddms.air.drops.plane import field as plane
from ddms.air.drops.space import field as space
from ddms.air.flow.flow import Flow
from ddms.air.layer.edge import edge_velocity
from ddms.air.layer.skin import Skin
from ddms.air.scene import Scene
from ddms.case.air import Cfd
from ddms.compute.arrays import Floats, in_three_dimensions
from ddms.errors import InputError, RunError
from ddms.geometry.nearest import nearest
from ddms.geometry.smoothing import smoothed
from ddms.geometry.surface import Surface
from ddms.physics.conditions import Conditions

log = logging.getLogger("ddms")


class CfdFlow:
    def __init__(self, name: str, settings: Cfd, scene: Scene, work_folder: Path | None) -> None:
        """`name` is "openfoam" or "su2"."""
        clean = scene.clean
        needs_gmsh = clean.dimension == 2 or name == "su2"
        if needs_gmsh and importlib.util.find_spec("gmsh") is None:
            raise InputError(f'air.source = "{name}" meshes with Gmsh: pip install gmsh')
        self._name, self._settings, self._scene, self._folder = name, settings, scene, work_folder
        self._solver: CfdSolver = OpenFoam(settings) if name == "openfoam" else Su2(settings, clean.dimension)

    def solve(self, surface: Surface, air: Conditions, skin: Skin) -> Flow:
        folder, start = self._new_folder(), perf_counter()
        flow = (self._round_outlines if surface.dimension == 2 else self._round_body)(surface, air, skin, folder)
        log.info("The flow took %.1f s, by %s in %s.", perf_counter() - start, self._name, folder)
        return flow

    def _round_outlines(self, surface: Surface, air: Conditions, skin: Skin, folder: Path) -> Flow:
        from scipy.interpolate import LinearNDInterpolator

        outlines = surface.ring_points[..., :2]
        mesh = mesh_air(outlines, air, self._settings, self._solver.y_plus, folder)
        solution = self._solver.solve(mesh, air, folder)
        _check_sane(air, solution.pressure, solution.shear, solution.velocities, 0.7, solution.log)
        stream = complex(*solution.velocities[np.argmin(solution.places[:, 0])])
        interpolate = LinearNDInterpolator(solution.places, solution.velocities @ [1, 1j], fill_value=stream)

        def velocities(places: Floats) -> Floats:
            found = interpolate(places[:, :2])
            return in_three_dimensions(np.column_stack([found.real, found.imag]))

        shear = in_three_dimensions(smoothed(surface, solution.shear, skin.grain))
        return Flow(plane.sampled_field(outlines, velocities), solution.pressure, shear, is_viscous=True)

    def _round_body(self, surface: Surface, air: Conditions, skin: Skin, folder: Path) -> Flow:
        body, walls = self._scene.enclosure(surface)
        solution = self._solver.solve_body(domain_round(body, walls, self._scene.clean), air, folder)
        found, stream = nearest(solution.wall, surface.points), solution.volume.stream(air.wind)
        pressure, along_wall = (
            solution.wall.interpolate(values, found.cells, found.weights)
            for values in (solution.pressure, solution.along_wall)
        )
        # A thin trailing edge has spikes of pressure in a sound solution too, so the front alone is judged.
        facing = -surface.normals @ air.wind
        lowest_peak = 0.5 * float(facing.max()) ** 2
        _check_sane(air, pressure[facing > 0], along_wall, solution.volume.point_velocities, lowest_peak, solution.log)
        pressure, scale = np.minimum(pressure, air.dynamic_pressure), air.speed / np.linalg.norm(stream)
        sides = space.finest_sides(self._scene.clean)
        field = space.sampled_field(body, sides, walls, lambda places: scale * solution.volume.velocities(places))

        along_wall = surface.tangential(smoothed(surface.as_mesh(), along_wall, skin.grain))
        if solution.is_viscous:
            return Flow(field, pressure, along_wall, is_viscous=True)
        # A solver's own dissipation slows the air along the wall, and lowers the pressure where the air stops.
        stopping = np.clip(2 * pressure / air.dynamic_pressure, 0, 1)[:, None]
        edge = stopping * scale * along_wall + (1 - stopping) * edge_velocity(surface, air, pressure, along_wall)
        return Flow(field, pressure, edge)

    def _new_folder(self) -> Path:
        """A folder that no earlier shot or run has used, so nothing is overwritten."""
        self._folder = self._folder or Path(tempfile.mkdtemp(prefix="ddms-cfd-"))
        folders = (self._folder / f"shot_{number:03d}" for number in itertools.count(1))
        folder = next(folder for folder in folders if not folder.exists())
        folder.mkdir(parents=True)
        return folder


def _check_sane(
    air: Conditions, pressure: Floats, along_wall: Floats, velocities: Floats, lowest_peak: float, log: Path
) -> None:
    """A run can end without an error and still have blown up."""
    is_finite = all(np.isfinite(values).all() for values in (along_wall, pressure, velocities))
    peak = pressure.max() / air.dynamic_pressure
    if not is_finite or np.abs(velocities).max() > 10 * air.speed or not lowest_peak < peak < 1.5:
        raise RunError(
            f"The flow has diverged or is far from converged: "
            f"its highest pressure coefficient is {peak:.3g}; see {log}."
        )
