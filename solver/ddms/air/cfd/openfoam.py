"""Driving OpenFOAM."""

import os
import shutil
from pathlib import Path
from typing import Any

import numpy as np
from foamlib import FoamCase, FoamFile

from ddms.air.cfd.mesh import AirMesh
from ddms.air.cfd.polymesh import FAR_FIELD, WALL, write_polymesh
from ddms.air.cfd.process import find_program, on_ranks, run_logged
from ddms.air.cfd.solver import Flow
from ddms.arrays import Floats
from ddms.case.air import Cfd
from ddms.errors import InputError, RunError
from ddms.physics.conditions import Conditions

INSTALL_PAGE = "https://www.openfoam.com/download"
TEMPLATE = Path(__file__).parent / "templates" / "openfoam"
_NEEDED = ("system/controlDict", "constant/transportProperties", "0/U", "0/p", "0/nut")


class OpenFoam:
    """An incompressible steady solver with wall functions; simpleFoam unless the template names another."""

    y_plus = 60.0

    def __init__(self, settings: Cfd) -> None:
        self._settings, self._template = settings, settings.template or TEMPLATE
        for name in _NEEDED:
            if not (self._template / name).is_file():
                raise InputError(f"air.cfd.template: {self._template} has no {name}; give an incompressible RANS case.")
        self._application = str(FoamFile(self._template / "system" / "controlDict").get("application", "simpleFoam"))
        self._environment = foam_environment(self._application)

    def solve(self, mesh: AirMesh, air: Conditions, folder: Path) -> Flow:
        case, settings = self.prepare(mesh, air, folder), self._settings
        solver = on_ranks(settings.ranks, [self._application, *(["-parallel"] if settings.ranks > 1 else [])])
        steps = {self._application: solver}
        if settings.ranks > 1:
            header = {"version": 2.0, "format": "ascii", "class": "dictionary", "object": "decomposeParDict"}
            split = {
                "numberOfSubdomains": settings.ranks,
                "method": "simple",
                "coeffs": {"n": [settings.ranks, 1, 1]},
            }
            (folder / "system" / "decomposeParDict").write_bytes(FoamFile.dumps({"FoamFile": header, **split}))
            steps = {
                "decomposePar": ["decomposePar"],
                **steps,
                "reconstructPar": ["reconstructPar", "-latestTime"],
            }
        for name, command in steps.items():
            run_logged(command, folder / f"log.{name}", settings.time_limit, self._environment)
        log = folder / f"log.{self._application}"
        if case[-1].time == 0:
            raise RunError(f"{self._application} wrote no solution; see {log}.")
        try:
            return _read_flow(case[-1], mesh, air, log)
        except (OSError, KeyError, ValueError):
            raise RunError(
                f"{self._application}'s solution cannot be read, so it may have diverged; see {log}."
            ) from None

    def prepare(self, mesh: AirMesh, air: Conditions, folder: Path) -> FoamCase:
        """Write the template into a folder, with this mesh and this free stream."""
        for file in (file for part in ("0", "constant", "system") for file in (self._template / part).rglob("*")):
            if file.is_file() and "polyMesh" not in file.relative_to(self._template).parts:
                copy = folder / file.relative_to(self._template)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file, copy)
        write_polymesh(mesh, folder)
        case, stream = FoamCase(folder), (air.speed * air.wind).tolist()
        try:
            case.transport_properties["nu"] = air.viscosity / air.density
            with case[0]["U"] as velocity:
                velocity.internal_field = stream
                far = velocity.boundary_field[FAR_FIELD]
                far.update({key: stream for key in ("freestreamValue", "inletValue", "value") if key in far})
            with case.control_dict as control:
                end = self._settings.iterations or control["endTime"]
                control.update(
                    startFrom="startTime",
                    startTime=0,
                    endTime=end,
                    writeControl="timeStep",
                    writeInterval=end,
                )
                control.update(deltaT=1, writeFormat="ascii", writePrecision=10)
        except (KeyError, ValueError) as error:
            raise InputError(
                f"air.cfd.template: {self._template} cannot be used ({error!r}); its patches must be "
                "airfoil, farfield and frontAndBack."
            ) from None
        return case


def foam_environment(application: str) -> dict[str, str]:
    """Debian's programs need WM_PROJECT_DIR, which nothing sets for them."""
    program = Path(find_program(application, INSTALL_PAGE)).resolve()
    if "WM_PROJECT_DIR" in os.environ:
        return {}
    homes = [program.parent.parent / "share" / "openfoam", *program.parents]
    return next(({"WM_PROJECT_DIR": str(home)} for home in homes if (home / "etc" / "controlDict").is_file()), {})


def _read_flow(solution: Any, mesh: AirMesh, air: Conditions, log: Path) -> Flow:
    """Shear is (nu + nu_t) U / y from the cells on the wall, as OpenFOAM's own boundary flux is."""
    centres, wall = mesh.centres, mesh.points[: mesh.wall_count]
    _, owners, neighbours = mesh.edges()
    beside = owners[neighbours < 0][: mesh.wall_count]
    velocities = np.broadcast_to(solution["U"].internal_field, (len(centres), 3))[:, :2]
    pressure = np.broadcast_to(solution["p"].internal_field, len(centres))[beside]
    viscosity = air.viscosity / air.density + np.asarray(solution["nut"].boundary_field[WALL].value)

    along = np.roll(wall, -1, axis=0) - wall
    along /= np.linalg.norm(along, axis=1, keepdims=True)
    heights = np.einsum("ij,ij->i", centres[beside] - wall, along[:, ::-1] * [1, -1])
    shear = (viscosity * np.einsum("ij,ij->i", velocities[beside], along) / heights)[:, None] * along

    def at_vertices(values: Floats) -> Floats:
        return air.density * (values + np.roll(values, 1, axis=0)) / 2

    return Flow(at_vertices(shear), at_vertices(pressure), centres, velocities, log)
