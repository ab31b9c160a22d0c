"""The checkpoint: plain NumPy arrays in one zip file, with a format version and no pickle."""

import hashlib
import json
import math
import zipfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ddms.compute.arrays import Floats
from ddms.errors import InputError
from ddms.files.atomic import replacing
from ddms.geometry.surface import Surface
from ddms.simulation import Simulation
from ddms.state import State

FORMAT_VERSION = 5
FILE_NAME = "checkpoint.npz"
# These may change between a run and its resumption. The geometry is compared by its points instead.
_FREE_KEYS = (
    "title",
    "geometry",
    "air.file.path",
    "air.file.volume",
    "air.cfd.template",
    "air.cfd.time_limit",
    "air.cfd.iterations",
    "air.command",
    "run.uncertainty",
)
MESH_CHANGES = ("refine", "half_model", "repair")
DAMAGE = (OSError, EOFError, KeyError, TypeError, ValueError, zipfile.BadZipFile)


class Frame(NamedTuple):
    """A moment in the ice's growth."""

    time: float
    outline: Floats


class Checkpoint(NamedTuple):
    state: State
    frames: tuple[Frame, ...]


def save_checkpoint(path: Path, checkpoint: Checkpoint, simulation: Simulation) -> None:
    arrays = {f"state.{name}": values for name, values in checkpoint.state.to_arrays().items()}
    arrays |= {f"frames.{number}": frame.outline for number, frame in enumerate(checkpoint.frames)}
    arrays |= {
        "frame_times": [frame.time for frame in checkpoint.frames],
        "format_version": FORMAT_VERSION,
        "case": json.dumps(simulation.case.as_dict()),
        "body": body_digest(simulation.clean),
    }
    if simulation.case.geometry.mesh:
        arrays |= {"clean.points": simulation.clean.points, "clean.cells": simulation.clean.cells}
    with replacing(path, durable=True) as file:
        np.savez(file, allow_pickle=False, **arrays)


def load_checkpoint(path: Path, simulation: Simulation) -> Checkpoint:
    """Read a checkpoint, and refuse it if it belongs to another case."""
    try:
        arrays, tables = read_arrays(path)
        changed = differences(tables, simulation.case.as_dict(), "")
        if str(arrays["body"]) != body_digest(simulation.clean):
            changed.append("geometry")
        if changed:
            raise InputError(f"{path}: it was made with another {changed[0]}; restore that, or run without --resume.")
        state = State.from_arrays({name.removeprefix("state."): values for name, values in arrays.items()})
        frames = tuple(Frame(float(time), arrays[f"frames.{n}"]) for n, time in enumerate(arrays["frame_times"]))
    except InputError:
        raise
    except DAMAGE:
        raise InputError(f"{path}: this is no whole checkpoint; run without --resume to start afresh.") from None
    return Checkpoint(state, frames)


def read_arrays(path: Path) -> tuple[dict[str, Any], dict[str, Any]]:
    """The arrays and the case's tables, in the present format."""
    with np.load(path, allow_pickle=False) as file:
        arrays = dict(file)
    version, tables = int(arrays["format_version"]), json.loads(str(arrays["case"]))
    if version > FORMAT_VERSION:
        raise InputError(f"{path}: its format, {version}, is newer than this ddms reads; upgrade ddms.")
    if version == 1:
        _migrate_format_1(arrays, tables)
    if version <= 2:
        _migrate_format_2(arrays)
    if version <= 3:
        _migrate_format_3(arrays)
    if version <= 4 and "mesh" in tables["geometry"]:  # no mesh was repaired then
        tables["geometry"]["repair"] = False
    return arrays, tables


def _migrate_format_1(arrays: dict[str, Any], tables: dict[str, Any]) -> None:
    """Format 1 has no elements, its meshes are as given, and round a 3-D mesh its drops fly straight."""
    arrays["state.impinged_on_elements"] = arrays["state.evaporated_on_elements"] = np.zeros(0)
    if "mesh" in tables["geometry"]:
        tables["geometry"] |= dict.fromkeys(MESH_CHANGES, False)
        file = tables["air"].get("file")
        if file and arrays["state.points"][:, 2].any():
            file["straight_drops"] = True


def _migrate_format_2(arrays: dict[str, Any]) -> None:
    """Up to format 2, droplets that carry ice are sized by the mesh, and the vertices hold their ice and film too.

    They become plain droplets, from which the scheme starts afresh on that ice, with straight temperature profiles.
    """
    if arrays.pop("state.droplets.ice_heights", None) is None:
        return
    base, face = arrays["state.wall_temperature"][:, None], arrays["state.face_temperature"][:, None]
    profiles, cells = arrays["state.profiles"], arrays["state.profiles"].shape[2]
    base, front = np.minimum(base, 0), np.minimum(face, 0)
    profiles[:, 0], profiles[:, 1] = base + (front - base) * (np.arange(cells) + 0.5) / cells, face


def _migrate_format_3(arrays: dict[str, Any]) -> None:
    """Up to format 3 the wall has no layers and no record, and sheds no ice. What it had stored is not known."""
    count = len(arrays["state.points"])
    arrays["state.layers.temperatures"] = arrays["state.layers.drifts"] = np.zeros((count, 0))
    arrays["state.melt"], arrays["state.history"] = np.zeros(count), np.zeros((0, 0))
    arrays["state.ledger.shed_ice"], arrays["state.ledger.heater_heat"] = np.zeros(()), arrays["state.ledger.wall_heat"]


def body_digest(clean: Surface) -> str:
    """Of the points to a micrometre, so that a checkpoint can move between machines."""
    return hashlib.sha256(np.round(clean.points * 1e6 + 0.123).astype("<i8").tobytes()).hexdigest()


def _is_same(saved: Any, present: Any) -> bool:
    """But for the rounding of a unit's conversion."""
    if isinstance(saved, list) and isinstance(present, list):
        return len(saved) == len(present) and not any(map(differences, saved, present, ["row"] * len(saved)))
    if isinstance(saved, float) and isinstance(present, float):
        return math.isclose(saved, present, rel_tol=1e-12)
    return bool(saved == present)


def differences(saved: Any, present: Any, key: str) -> list[str]:
    """The keys whose values differ."""
    if key in _FREE_KEYS:
        return []
    if not isinstance(saved, dict) or not isinstance(present, dict):
        return [] if _is_same(saved, present) else [key]
    names = sorted(saved.keys() | present.keys())
    return [found for n in names for found in differences(saved.get(n), present.get(n), f"{key}.{n}".lstrip("."))]
