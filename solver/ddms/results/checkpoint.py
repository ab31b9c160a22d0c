"""The checkpoint: plain NumPy arrays in one zip file, with a format version and no pickle."""

import hashlib
import json
import zipfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ddms.arrays import Floats
from ddms.errors import InputError
from ddms.files.atomic import replacing
from ddms.simulation import Simulation
from ddms.state import State

FORMAT_VERSION = 1
# These may change between a run and its resumption. The geometry is compared by its points instead.
_FREE_KEYS = (
    "title",
    "geometry",
    "air.file.path",
    "air.cfd.template",
    "air.cfd.time_limit",
    "air.cfd.iterations",
)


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
        "body": _body_digest(simulation),
    }
    with replacing(path, durable=True) as file:
        np.savez(file, allow_pickle=False, **arrays)


def load_checkpoint(path: Path, simulation: Simulation) -> Checkpoint:
    """Read a checkpoint, and refuse it if it belongs to another case."""
    try:
        with np.load(path, allow_pickle=False) as file:
            arrays = dict(file)
        if (version := int(arrays["format_version"])) > FORMAT_VERSION:
            raise InputError(f"{path}: its format, {version}, is newer than this ddms reads; upgrade ddms.")
        differences = _differences(json.loads(str(arrays["case"])), simulation.case.as_dict(), "")
        if str(arrays["body"]) != _body_digest(simulation):
            differences.append("geometry")
        if differences:
            raise InputError(
                f"{path}: it was made with another {differences[0]}; restore that, or run without --resume."
            )
        state = State.from_arrays({name.removeprefix("state."): values for name, values in arrays.items()})
        frames = tuple(Frame(float(time), arrays[f"frames.{n}"]) for n, time in enumerate(arrays["frame_times"]))
    except InputError:
        raise
    except (OSError, EOFError, KeyError, TypeError, ValueError, zipfile.BadZipFile):
        raise InputError(f"{path}: this is no whole checkpoint; run without --resume to start afresh.") from None
    return Checkpoint(state, frames)


def _body_digest(simulation: Simulation) -> str:
    """Of the points to a micrometre, so that a checkpoint can move between machines."""
    return hashlib.sha256(np.round(simulation.clean.points * 1e6 + 0.123).astype("<i8").tobytes()).hexdigest()


def _differences(saved: Any, present: Any, key: str) -> list[str]:
    """The keys whose values differ."""
    if key in _FREE_KEYS:
        return []
    if not isinstance(saved, dict) or not isinstance(present, dict):
        return [key] if saved != present else []
    names = sorted(saved.keys() | present.keys())
    return [found for n in names for found in _differences(saved.get(n), present.get(n), f"{key}.{n}".lstrip("."))]
