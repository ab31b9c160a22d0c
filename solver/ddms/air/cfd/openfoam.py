"""Driving OpenFOAM."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from foamlib import FoamCase, FoamFile

from ddms.air.cfd.domain import FAR_FIELD, SYMMETRY, WALL, Domain
from ddms.air.cfd.mesh import AirMesh
from ddms.air.cfd.polymesh import write_polymesh
from ddms.air.cfd.process import find_program, on_ranks, run_logged
from ddms.air.cfd.snappy import write_dictionary, write_meshing
from ddms.air.cfd.solver import PlaneSolution, SpaceSolution
from ddms.air.flow.volume import Volume
from ddms.case.air import Cfd
from ddms.compute.arrays import Floats
from ddms.errors import InputError, RunError
from ddms.geometry.readers.vtk_data import read_patch
from ddms.geometry.surface import Surface
from ddms.physics.conditions import Conditions

INSTALL_PAGE = "https://www.openfoam.com/download"
TEMPLATE = Path(__file__).parent / "templates" / "openfoam"
BODY_ITERATIONS = 200  # of the built-in case in 3-D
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
        self._last_folder: Path | None = None

    def solve(self, mesh: AirMesh, air: Conditions, folder: Path) -> PlaneSolution:
        case = self.prepare(mesh, air, folder)
        log = self._run_solver(case)
        with _readable(log):
            return _read_flow(case[-1], mesh, air, log)

    def solve_body(self, domain: Domain, air: Conditions, folder: Path) -> SpaceSolution:
        case = self.prepare_body(domain, air, folder, BODY_ITERATIONS if self._template == TEMPLATE else None)
        if self._last_folder:
            self._run(folder, "mapFields", "-consistent", "-sourceTime", "latestTime", str(self._last_folder.resolve()))
            self._set_stream(case, air, inside=False)
        log = self._run_solver(case)
        self._run(folder, self._application, "-postProcess", "-latestTime", "-func", "wallShearStress", name="shear")
        with _readable(log):
            solution = _read_body_flow(folder, air, log)
        self._last_folder = folder
        return solution

    def prepare(self, mesh: AirMesh, air: Conditions, folder: Path) -> FoamCase:
        """Write the template into a folder, with this mesh and this free stream."""
        case = self._copy_template(air, folder, None)
        write_polymesh(mesh, folder)
        return case

    def prepare_body(self, domain: Domain, air: Conditions, folder: Path, iterations: int | None = None) -> FoamCase:
        """The same, with a mesh that snappyHexMesh makes."""
        case = self._copy_template(air, folder, iterations)
        self.mesh_body(domain, folder)
        for field in case[0] if domain.walls.places else ():
            field.boundary_field[SYMMETRY] = {"type": "symmetry"}
        return case

    def mesh_body(self, domain: Domain, folder: Path) -> None:
        """Write constant/polyMesh into a case that has its system folder."""
        write_meshing(domain, self._settings, folder)
        try:
            self._run(folder, "blockMesh")
            self._run(folder, "snappyHexMesh", "-overwrite")
        except RunError as error:
            raise RunError(f"The iced body could not be meshed: {error}") from None
        patches = dict(FoamFile(folder / "constant" / "polyMesh" / "boundary")[None])
        if not patches.get(WALL, {}).get("nFaces"):
            raise RunError(f"snappyHexMesh lost the iced body; see {folder / 'log.snappyHexMesh'}.")

    def _run(self, folder: Path, *command: str, name: str | None = None) -> Path:
        log = folder / f"log.{name or command[0]}"
        program = find_program(command[0], INSTALL_PAGE)
        run_logged([program, *command[1:]], log, self._settings.time_limit, self._environment)
        return log

    def _run_solver(self, case: FoamCase) -> Path:
        """Gives the solver's log."""
        folder, ranks = Path(case.path), self._settings.ranks
        if ranks == 1:
            log = self._run(folder, self._application)
        else:
            split = {"numberOfSubdomains": ranks, "method": "simple", "coeffs": {"n": [ranks, 1, 1]}}
            write_dictionary(folder / "system" / "decomposeParDict", split)
            self._run(folder, "decomposePar")
            log = self._run(folder, *on_ranks(ranks, [self._application, "-parallel"]), name=self._application)
            self._run(folder, "reconstructPar", "-latestTime")
        if case[-1].time == 0:
            raise RunError(f"{self._application} wrote no solution; see {log}.")
        return log

    def _copy_template(self, air: Conditions, folder: Path, iterations: int | None) -> FoamCase:
        for file in (file for part in ("0", "constant", "system") for file in (self._template / part).rglob("*")):
            if file.is_file() and "polyMesh" not in file.relative_to(self._template).parts:
                copy = folder / file.relative_to(self._template)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file, copy)
        case = FoamCase(folder)
        try:
            case.transport_properties["nu"] = air.viscosity / air.density
            self._set_stream(case, air, inside=True)
            with case.control_dict as control:
                end = self._settings.iterations or iterations or control["endTime"]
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

    @staticmethod
    def _set_stream(case: FoamCase, air: Conditions, inside: bool) -> None:
        stream = (air.speed * air.wind).tolist()
        with case[0]["U"] as velocity:
            if inside:
                velocity.internal_field = stream
            far = velocity.boundary_field[FAR_FIELD]
            far.update({key: stream for key in ("freestreamValue", "inletValue", "value") if key in far})


@contextmanager
def _readable(log: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, KeyError, ValueError):
        raise RunError(f"OpenFOAM's solution cannot be read, so it may have diverged; see {log}.") from None


def foam_environment(application: str) -> dict[str, str]:
    """Debian's programs need WM_PROJECT_DIR, which nothing sets for them."""
    program = Path(find_program(application, INSTALL_PAGE)).resolve()
    if "WM_PROJECT_DIR" in os.environ:
        return {}
    homes = [program.parent.parent / "share" / "openfoam", *program.parents]
    return next(({"WM_PROJECT_DIR": str(home)} for home in homes if (home / "etc" / "controlDict").is_file()), {})


def _read_flow(solution: Any, mesh: AirMesh, air: Conditions, log: Path) -> PlaneSolution:
    """Shear is (nu + nu_t) U / y from the cells on the wall, as OpenFOAM's own boundary flux is."""
    centres, wall = mesh.centres, mesh.points[: mesh.wall_count]
    _, owners, neighbours = mesh.edges
    beside = owners[neighbours < 0][: mesh.wall_count]
    velocities = np.broadcast_to(solution["U"].internal_field, (len(centres), 3))[:, :2]
    pressure = np.broadcast_to(solution["p"].internal_field, len(centres))[beside]
    viscosity = air.viscosity / air.density + np.asarray(solution["nut"].boundary_field[WALL].value)

    along = _rolled(wall, -1, mesh) - wall
    along /= np.linalg.norm(along, axis=1, keepdims=True)
    heights = np.einsum("ij,ij->i", centres[beside] - wall, along[:, ::-1] * [1, -1])
    shear = (viscosity * np.einsum("ij,ij->i", velocities[beside], along) / heights)[:, None] * along

    def at_vertices(values: Floats) -> Floats:
        return air.density * (values + _rolled(values, 1, mesh)) / 2

    return PlaneSolution(at_vertices(shear), at_vertices(pressure), centres, velocities, log)


def _rolled(values: Floats, steps: int, mesh: AirMesh) -> Floats:
    """Values along the wall, shifted round each element."""
    return np.concatenate([np.roll(part, steps, axis=0) for part in np.split(values, mesh.elements)])


def _read_body_flow(folder: Path, air: Conditions, log: Path) -> SpaceSolution:
    """OpenFOAM's pressure and shear are divided by the density, and its shear points against the flow."""
    points, triangles, fields = read_patch(folder, WALL)
    wall = Surface(points, triangles)
    pressure, shear = air.density * fields["p"], -air.density * fields["wallShearStress"]
    return SpaceSolution(wall, pressure, shear, True, Volume.read(folder, "U"), log)
