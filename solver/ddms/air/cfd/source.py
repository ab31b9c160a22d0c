"""Loads from a flow solver: mesh the iced outline, solve, and fly the drops through the result."""

import importlib.util
import itertools
import logging
import tempfile
from pathlib import Path
from time import perf_counter

import numpy as np

from ddms.air.cfd.mesh import mesh_air
from ddms.air.cfd.openfoam import OpenFoam
from ddms.air.cfd.solver import Flow, FlowSolver
from ddms.air.cfd.su2 import Su2
from ddms.air.completion import with_heat_transfer
from ddms.air.field import VelocityField, field_outside, grid_around
from ddms.air.impingement import impingement
from ddms.air.loads import AirLoads
from ddms.air.skin import ice_skin
from ddms.arrays import Floats
from ddms.case import Case
from ddms.errors import InputError, RunError
from ddms.geometry.smoothing import smoothed
from ddms.geometry.surface import Surface
from ddms.physics.conditions import Conditions

log = logging.getLogger("ddms")


class CfdSource:
    def __init__(self, case: Case, clean: Surface, work_folder: Path | None) -> None:
        if clean.rings != 1:
            raise InputError(f'air.source = "{case.source}" needs one closed 2-D outline; for this mesh use "file".')
        if importlib.util.find_spec("gmsh") is None:
            raise InputError(f'air.source = "{case.source}" meshes with Gmsh: pip install gmsh')
        self._case, self._clean, self._folder = case, clean, work_folder
        self._solver: FlowSolver = (OpenFoam if case.source == "openfoam" else Su2)(case.air.cfd)

    def loads(self, surface: Surface, time: float) -> AirLoads:
        case, air, outline = self._case, self._case.conditions_at(time), surface.points[:, :2]
        folder, start = self._new_folder(), perf_counter()
        flow = self._solver.solve(mesh_air(outline, air, case.air.cfd, self._solver.y_plus, folder), air, folder)
        _check_sane(flow, air)

        skin = ice_skin(case, air, self._clean, surface)
        shear = np.column_stack(
            [*(smoothed(surface, part, skin.grain) for part in flow.shear.T), np.zeros(len(outline))]
        )
        loads = AirLoads(shear, flow.pressure, impingement(case, surface, _field(outline, flow), air, skin))
        loads = with_heat_transfer(loads, surface, air, case, self._clean)
        log.info("The air at %g s took %.1f s, by %s in %s.", time, perf_counter() - start, case.source, folder)
        return loads

    def _new_folder(self) -> Path:
        """A folder that no earlier shot or run has used, so nothing is overwritten."""
        self._folder = self._folder or Path(tempfile.mkdtemp(prefix="ddms-cfd-"))
        folders = (self._folder / f"shot_{number:03d}" for number in itertools.count(1))
        folder = next(folder for folder in folders if not folder.exists())
        folder.mkdir(parents=True)
        return folder


def _check_sane(flow: Flow, air: Conditions) -> None:
    """A run can end without an error and still have blown up."""
    is_finite = all(np.isfinite(values).all() for values in (flow.shear, flow.pressure, flow.velocities))
    peak = flow.pressure.max() / air.dynamic_pressure
    if not is_finite or np.abs(flow.velocities).max() > 10 * air.speed or not 0.7 < peak < 1.5:
        raise RunError(
            f"The flow has diverged or is far from converged: "
            f"its highest pressure coefficient is {peak:.3g}; see {flow.log}."
        )


def _field(outline: Floats, flow: Flow) -> VelocityField:
    from scipy.interpolate import LinearNDInterpolator

    x, y = grid_around(outline)
    velocities = flow.velocities[:, 0] + 1j * flow.velocities[:, 1]
    far = velocities[np.argmin(flow.places[:, 0])]
    sampled = LinearNDInterpolator(flow.places, velocities, fill_value=far)(*np.meshgrid(x, y, indexing="ij"))
    return field_outside(outline, x, y, sampled)
