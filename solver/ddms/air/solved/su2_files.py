"""The files in which SU2 leaves a solution and its history."""

import glob
import re
from pathlib import Path

import numpy as np

from ddms.air.solved.solution import not_converged
from ddms.compute.arrays import Floats, in_three_dimensions
from ddms.errors import InputError
from ddms.files.su2_config import Su2Config
from ddms.files.table import Table, read_table
from ddms.files.text import read_text
from ddms.files.unpacking import head_of
from ddms.geometry.readers.vtk_data import fields_of, grid_points, load_grid

RESTART_MARK, TITLE_BYTES = 535532, 33  # of a binary restart file
SAME_RUN = 60.0  # s; files that were written within this time are of one solution
LEAST_DROP = 3.0  # orders of magnitude by which the residual of a converged run has fallen
# A limiter or a blunt edge can keep the residual up in a flow that has settled. Its force then holds still.
FEWEST_ITERATIONS = 40
LARGEST_DRIFT = 0.01  # of the force's coefficient, over the last third of the iterations
LEAST_FORCE = 0.3


def solution_file(config: Su2Config) -> Path:
    """The latest. ParaView's file has more fields than a restart file, so it comes first."""
    volumes = _written(config.file("VOLUME_FILENAME", "vol_solution"), ".vtu", ".vtk", ".vtm")
    restarts = _written(config.file("RESTART_FILENAME", "restart"), ".dat", ".csv")
    files = [*volumes, *restarts] or _written(config.file("SOLUTION_FILENAME", "solution"), ".dat", ".csv")
    if not files:
        raise InputError(
            f"{config.path}: the case is not solved, for neither its VOLUME_FILENAME nor its RESTART_FILENAME lies "
            "beside it. Run SU2_CFD first, with PARAVIEW or RESTART among its OUTPUT_FILES."
        )
    return max(files, key=lambda file: (file.stat().st_mtime + SAME_RUN * (file in volumes), file.name))


def _written(name: Path, *endings: str) -> list[Path]:
    """SU2 drops any ending from the name, and may add the iteration."""
    stem = name.stem if name.suffix.lower() in (".dat", ".csv", ".vtu", ".vtk", ".vtm") else name.name
    alike = name.parent.glob(f"{glob.escape(stem)}*")
    return [file for file in alike if file.suffix in endings and re.fullmatch(r"(_\d+)*", file.stem[len(stem) :])]


def read_fields(path: Path) -> tuple[Floats, dict[str, Floats]]:
    """The points, and the fields at them. Vectors have three components."""
    try:
        if path.suffix in (".dat", ".csv"):
            fields = _with_vectors(_read_restart(path))
            return in_three_dimensions(np.column_stack([fields[axis] for axis in "xyz" if axis in fields])), fields
        grid = load_grid(path)
        return grid_points(grid), fields_of(grid.GetPointData())
    except InputError:
        raise
    except (ValueError, KeyError) as error:
        raise InputError(f"{path}: cannot be read as a solution of SU2 ({error}); it may be cut short.") from None


def _read_restart(path: Path) -> dict[str, Floats]:
    mark, count, points = (*np.fromfile(path, "<i4", 3).tolist(), 0, 0, 0)[:3]
    if mark != RESTART_MARK:
        titles = [
            title.strip('" ') for title in re.split(r"[,\t]", head_of(path, 10_000).decode().partition("\n")[0].strip())
        ]
        return dict(zip(titles, np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2).T, strict=True))
    if not 0 < count * (TITLE_BYTES + 8 * points) <= path.stat().st_size:
        raise ValueError("it is shorter than its header says")
    titles = [title.partition(b"\0")[0].decode() for title in np.fromfile(path, f"S{TITLE_BYTES}", count, offset=20)]
    values = np.fromfile(path, "<f8", count * points, offset=20 + count * TITLE_BYTES)
    return dict(zip(titles, values.reshape(points, count).T, strict=True))


def _with_vectors(columns: dict[str, Floats]) -> dict[str, Floats]:
    """Before version 7, SU2 wrote X-Momentum for Momentum_x."""
    columns = {
        re.sub(r"^([XYZ])-(.*)", lambda old: f"{old[2]}_{old[1].lower()}", title): v for title, v in columns.items()
    }
    names = [title.removesuffix("_x") for title in columns if title.endswith("_x")]
    parts = {name: [columns[f"{name}_{axis}"] for axis in "xyz" if f"{name}_{axis}" in columns] for name in names}
    return columns | {name: in_three_dimensions(np.column_stack(own)) for name, own in parts.items()}


def convergence_doubts(config: Su2Config) -> list[str]:
    """From the first residual in the history. A run that was restarted has no history of the fall before that."""
    if config.choice("RESTART_SOL") == "YES" or config.choice("TIME_DOMAIN") == "YES":
        return []
    try:
        table = _history(config)
        residuals = table.numbers(next(n for n, title in enumerate(table.header) if "rms[" in title))
    except (InputError, StopIteration):
        return []
    if not len(residuals) or (drop := float(residuals.max() - residuals[-1])) >= LEAST_DROP or _has_settled(table):
        return []
    return [not_converged(f"its residual has fallen by only {drop:.1f} orders in {len(residuals)} iterations")]


def force_history(config: Su2Config) -> Floats:
    """(iterations, forces): the coefficients of lift, drag and side force that the history has."""
    return _forces(_history(config))


def _history(config: Su2Config) -> Table:
    if not (histories := _written(config.file("CONV_FILENAME", "history"), ".csv")):
        raise InputError(f"{config.path}: SU2 has written no history.")
    path = max(histories, key=lambda file: file.stat().st_mtime)
    return read_table(path, read_text(path, 10**9))


def _forces(history: Table) -> Floats:
    columns = [n for n, title in enumerate(history.header) if title.strip('" ') in ("CL", "CD", "CSF")]
    return np.array([history.numbers(column) for column in columns]).T


def _has_settled(history: Table) -> bool:
    forces = _forces(history)[-len(history.rows) // 3 :]
    if not forces.size or len(history.rows) < FEWEST_ITERATIONS:
        return False
    return bool(np.ptp(forces, axis=0).max() < LARGEST_DRIFT * max(float(np.linalg.norm(forces[-1])), LEAST_FORCE))
