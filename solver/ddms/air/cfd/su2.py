"""Driving SU2."""

import re
from pathlib import Path

import numpy as np

from ddms.air.cfd.domain import FAR_FIELD, SYMMETRY, WALL, Domain
from ddms.air.cfd.mesh import AirMesh
from ddms.air.cfd.process import find_program, on_ranks, run_logged
from ddms.air.cfd.solver import PlaneSolution, SpaceSolution
from ddms.air.cfd.tetrahedra import fill_with_tetrahedra
from ddms.air.flow.volume import Volume
from ddms.case.air import Cfd
from ddms.compute.arrays import Floats, Ints
from ddms.errors import InputError, RunError
from ddms.files.text import read_text
from ddms.geometry.readers.formats import read_soup
from ddms.geometry.surface import Surface
from ddms.geometry.topology import compacted
from ddms.physics.conditions import Conditions

INSTALL_PAGE = "https://su2code.github.io/download.html"
TEMPLATE = Path(__file__).parent / "templates" / "su2.cfg"
BODY_TEMPLATE = TEMPLATE.with_name("su2-3d.cfg")


class Su2:
    """SU2_CFD, incompressible or compressible as the template says: resolved to the wall in 2-D, inviscid in 3-D."""

    y_plus = 2.0

    def __init__(self, settings: Cfd, dimension: int = 2) -> None:
        self._settings, self._program = settings, find_program("SU2_CFD", INSTALL_PAGE)
        template = settings.template or (TEMPLATE if dimension == 2 else BODY_TEMPLATE)
        text = re.sub(r"%.*", "", read_text(template)).replace("\\\n", " ")
        self._options = {key.upper(): value.strip() for key, value in re.findall(r"(?m)^\s*(\w+)\s*=(.*)$", text)}
        if "SOLVER" not in self._options:
            raise InputError(f"air.cfd.template: {template} sets no SOLVER; give an SU2 configuration.")
        if dimension == 3 and "EULER" not in self._options["SOLVER"].upper():
            raise InputError(
                f"air.cfd.template: {template} is viscous, but the 3-D mesh for SU2 has no wall layers; "
                'give SOLVER= INC_EULER or EULER, or use air.source = "openfoam".'
            )

    def solve(self, mesh: AirMesh, air: Conditions, folder: Path) -> PlaneSolution:
        write_mesh(folder / "mesh.su2", mesh)
        wall = mesh.points[: mesh.wall_count]
        log = self._run(self._stream_options(air, float(np.ptp(wall[:, 0]))), folder)
        try:
            return read_flow(folder / "flow.vtu", wall, air, log)
        except (InputError, KeyError):
            raise RunError(f"SU2_CFD wrote no readable viscous solution; see {log}.") from None

    def solve_body(self, domain: Domain, air: Conditions, folder: Path) -> SpaceSolution:
        mesh = fill_with_tetrahedra(domain, self._settings, folder)
        markers = {WALL: mesh.wall, FAR_FIELD: mesh.far_field, SYMMETRY: mesh.symmetry}
        _write_su2(folder / "mesh.su2", mesh.points, [mesh.cells], {n: f for n, f in markers.items() if len(f)})
        options = self._stream_options(air, float(np.ptp(domain.body.points[:, 0])))
        if "AOA" in options:  # in 3-D, SU2's angle of attack turns the wind towards z, and its sideslip towards y
            options |= {"SIDESLIP_ANGLE": options["AOA"], "AOA": "0"}
        log = self._run(options | ({"MARKER_SYM": f"({SYMMETRY})"} if len(mesh.symmetry) else {}), folder)
        try:
            return _read_body_flow(folder / "flow.vtu", Surface(*compacted(mesh.points, mesh.wall)), air, log)
        except (ValueError, KeyError):
            raise RunError(f"SU2_CFD wrote no readable solution; see {log}.") from None

    def _run(self, own_options: dict[str, str], folder: Path) -> Path:
        """Gives the log."""
        options = self._options | own_options
        options |= {
            "MESH_FILENAME": "mesh.su2",
            "MESH_FORMAT": "SU2",
            "RESTART_SOL": "NO",
            "OUTPUT_FILES": "(PARAVIEW, SURFACE_PARAVIEW, SURFACE_CSV)",
            "VOLUME_FILENAME": "flow",
            "VOLUME_OUTPUT": "(COORDINATES, SOLUTION, PRIMITIVE)",
            "MARKER_PLOTTING": "(airfoil)",
        }
        if self._settings.iterations:
            options["ITER"] = str(self._settings.iterations)
        (folder / "flow.cfg").write_text("".join(f"{key}= {value}\n" for key, value in options.items()))
        log, ranks = folder / "log.SU2_CFD", self._settings.ranks
        run_logged(on_ranks(ranks, [self._program, "flow.cfg"]), log, self._settings.time_limit)
        if ranks > 1 and log.read_text(errors="replace").count("Exit Success") > 1:
            raise InputError(f"air.cfd.ranks = {ranks}, but {self._program} was built without MPI; set ranks = 1.")
        return log

    def _stream_options(self, air: Conditions, chord: float) -> dict[str, str]:
        options: dict[str, object] = {"VISCOSITY_MODEL": "CONSTANT_VISCOSITY", "MU_CONSTANT": air.viscosity}
        if self._options["SOLVER"].upper().startswith("INC_"):
            options |= {
                "INC_NONDIM": "INITIAL_VALUES",
                "INC_DENSITY_INIT": air.density,
                "INC_VELOCITY_INIT": tuple((air.speed * air.wind).tolist()),
            }
        else:
            options |= {
                "INIT_OPTION": "TD_CONDITIONS",
                "FREESTREAM_OPTION": "TEMPERATURE_FS",
                "MACH_NUMBER": air.mach,
                "AOA": float(np.degrees(air.angle_of_attack)),
                "FREESTREAM_PRESSURE": air.pressure,
                "FREESTREAM_TEMPERATURE": air.temperature,
            }
        return {key: str(value) for key, value in (options | {"REF_AREA": chord, "REF_LENGTH": chord}).items()}


def write_mesh(path: Path, mesh: AirMesh) -> None:
    ends, _, neighbours = mesh.edges
    outer = ends[neighbours < 0]
    markers = {WALL: outer[: mesh.wall_count], FAR_FIELD: outer[mesh.wall_count :]}
    _write_su2(path, mesh.points, [mesh.triangles, mesh.quads], markers)


def _write_su2(path: Path, points: Floats, blocks: list[Ints], markers: dict[str, Ints]) -> None:
    """meshio fails on SU2's markers."""
    codes = {2: 3, 3: 5, 4: 9 if points.shape[1] == 2 else 10}  # VTK's, by the number of corners

    def rows(cells: Ints) -> list[str]:
        return [" ".join(map(str, [codes[len(cell)], *cell])) for cell in cells.tolist()]

    lines = [f"NDIME= {points.shape[1]}", f"NELEM= {sum(map(len, blocks))}"]
    lines += [row for cells in blocks for row in rows(cells)]
    lines += [f"NPOIN= {len(points)}", *(" ".join(map(repr, point)) for point in points.tolist())]
    lines.append(f"NMARK= {len(markers)}")
    for name, faces in markers.items():
        lines += [f"MARKER_TAG= {name}", f"MARKER_ELEMS= {len(faces)}", *rows(faces)]
    path.write_text("\n".join(lines) + "\n")


def _read_body_flow(path: Path, wall: Surface, air: Conditions, log: Path) -> SpaceSolution:
    volume = Volume.read(path)
    on_wall = volume.nearest_points(wall.points)
    pressure = air.dynamic_pressure * volume.fields["Pressure_Coefficient"][on_wall]
    return SpaceSolution(wall, pressure, volume.point_velocities[on_wall], False, volume, log)


def read_flow(path: Path, wall: Floats, air: Conditions, log: Path) -> PlaneSolution:
    """Read a volume file. Velocities are scaled by the far field's, whatever units SU2 worked in."""
    from scipy.spatial import KDTree

    soup = read_soup(path)
    places, fields = soup.points[:, :2], soup.data
    velocities = (fields["Velocity"] if "Velocity" in fields else fields["Momentum"] / fields["Density"][:, None])[
        :, :2
    ]
    distances = np.linalg.norm(places - wall.mean(axis=0), axis=1)
    far_speed = np.linalg.norm(velocities[distances > 0.9 * distances.max()].mean(axis=0))
    on_wall = KDTree(places).query(wall)[1]
    return PlaneSolution(
        air.dynamic_pressure * fields["Skin_Friction_Coefficient"][on_wall, :2],
        air.dynamic_pressure * fields["Pressure_Coefficient"][on_wall],
        places,
        velocities * air.speed / far_speed,
        log,
    )
