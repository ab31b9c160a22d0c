"""Driving SU2."""

import re
from pathlib import Path

import numpy as np

from ddms.air.cfd.mesh import AirMesh
from ddms.air.cfd.process import find_program, on_ranks, run_logged
from ddms.air.cfd.solver import Flow
from ddms.arrays import Floats, Ints
from ddms.case.air import Cfd
from ddms.errors import InputError, RunError
from ddms.files.text import read_text
from ddms.geometry.readers.formats import read_soup
from ddms.physics.conditions import Conditions

INSTALL_PAGE = "https://su2code.github.io/download.html"
TEMPLATE = Path(__file__).parent / "templates" / "su2.cfg"


class Su2:
    """SU2_CFD, incompressible or compressible as the template says, resolved down to the wall."""

    y_plus = 2.0

    def __init__(self, settings: Cfd) -> None:
        self._settings, self._program = settings, find_program("SU2_CFD", INSTALL_PAGE)
        text = re.sub(r"%.*", "", read_text(settings.template or TEMPLATE)).replace("\\\n", " ")
        self._options = {key.upper(): value.strip() for key, value in re.findall(r"(?m)^\s*(\w+)\s*=(.*)$", text)}
        if "SOLVER" not in self._options:
            raise InputError(f"air.cfd.template: {settings.template} sets no SOLVER; give an SU2 configuration.")

    def solve(self, mesh: AirMesh, air: Conditions, folder: Path) -> Flow:
        write_mesh(folder / "mesh.su2", mesh)
        options = self._options | self._stream_options(air, float(np.ptp(mesh.points[: mesh.wall_count, 0])))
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
        log = folder / "log.SU2_CFD"
        run_logged(on_ranks(self._settings.ranks, [self._program, "flow.cfg"]), log, self._settings.time_limit)
        try:
            return read_flow(folder / "flow.vtu", mesh.points[: mesh.wall_count], air, log)
        except (InputError, KeyError):
            raise RunError(f"SU2_CFD wrote no readable viscous solution; see {log}.") from None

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
    """meshio fails on SU2's markers."""
    ends, _, neighbours = mesh.edges()
    outer = ends[neighbours < 0]

    def rows(code: int, cells: Ints) -> list[str]:
        return [" ".join(map(str, [code, *cell])) for cell in cells.tolist()]

    lines = [
        "NDIME= 2",
        f"NELEM= {len(mesh.triangles) + len(mesh.quads)}",
        *rows(5, mesh.triangles),
        *rows(9, mesh.quads),
    ]
    lines += [f"NPOIN= {len(mesh.points)}", *(f"{x!r} {y!r}" for x, y in mesh.points.tolist()), "NMARK= 2"]
    for name, edges in (("airfoil", outer[: mesh.wall_count]), ("farfield", outer[mesh.wall_count :])):
        lines += [f"MARKER_TAG= {name}", f"MARKER_ELEMS= {len(edges)}", *rows(3, edges)]
    path.write_text("\n".join(lines) + "\n")


def read_flow(path: Path, wall: Floats, air: Conditions, log: Path) -> Flow:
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
    return Flow(
        air.dynamic_pressure * fields["Skin_Friction_Coefficient"][on_wall, :2],
        air.dynamic_pressure * fields["Pressure_Coefficient"][on_wall],
        places,
        velocities * air.speed / far_speed,
        log,
    )
