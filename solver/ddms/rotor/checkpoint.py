"""A rotor's checkpoint: the state of each station and the history so far, as plain arrays."""

import hashlib
import json
from pathlib import Path
from typing import Any

import numpy as np

from ddms.errors import InputError
from ddms.files.atomic import replacing
from ddms.polars.coefficients import Coefficients
from ddms.results.checkpoint import DAMAGE, differences
from ddms.rotor.simulation import RotorSimulation, RotorState
from ddms.rotor.stations import StationIce
from ddms.state import State

FORMAT_VERSION = 1


def save_rotor_checkpoint(path: Path, simulation: RotorSimulation, state: RotorState) -> None:
    arrays: dict[str, Any] = {
        "rotor_format_version": FORMAT_VERSION,
        "case": json.dumps(_without_files(simulation)),
        "inputs": _digest(simulation),
        "intervals_done": state.intervals_done,
        "history": state.history,
    }
    for number, ice in enumerate(state.ice):
        if ice:
            own = ice.state.to_arrays() | {"thickness": ice.thickness, "penalties": np.array(ice.penalties or [])}
            arrays |= {f"station.{number}.{name}": values for name, values in own.items()}
    with replacing(path, durable=True) as file:
        np.savez(file, allow_pickle=False, **arrays)


def load_rotor_checkpoint(path: Path, simulation: RotorSimulation) -> RotorState:
    try:
        with np.load(path, allow_pickle=False) as file:
            arrays = dict(file)
        if (version := int(arrays["rotor_format_version"])) > FORMAT_VERSION:
            raise InputError(f"{path}: its format, {version}, is newer than this ddms reads; upgrade ddms.")
        changed = differences(json.loads(str(arrays["case"])), _without_files(simulation), "")
        if changed := changed + ["blade, weather or operation"] * (str(arrays["inputs"]) != _digest(simulation)):
            raise InputError(f"{path}: it was made with another {changed[0]}; restore that, or run without --resume.")
        ice = [_station(arrays, f"station.{number}.") for number in range(len(simulation.blade.stations))]
        return RotorState(int(arrays["intervals_done"]), ice, arrays["history"])
    except InputError:
        raise
    except DAMAGE:
        raise InputError(f"{path}: this is no whole checkpoint of a rotor; run without --resume.") from None


def _station(arrays: dict[str, Any], prefix: str) -> StationIce | None:
    if not (own := {name.removeprefix(prefix): values for name, values in arrays.items() if name.startswith(prefix)}):
        return None
    penalties = Coefficients(*own["penalties"]) if own["penalties"].size else None
    return StationIce(State.from_arrays(own), penalties, float(own["thickness"]))


def _without_files(simulation: RotorSimulation) -> dict[str, Any]:
    """The files may move. What they hold is compared instead."""
    tables = simulation.case.as_dict()
    return tables | {"rotor": {k: v for k, v in tables["rotor"].items() if k not in ("blade", "operation", "weather")}}


def _digest(simulation: RotorSimulation) -> str:
    """Of rounded values, so that a checkpoint can move between machines."""
    rows = simulation.blade.file.rows
    values = [np.array([row.radius, row.chord, row.twist]) for row in rows]
    values += [row.outline for row in rows if row.outline is not None]
    values += [np.array(row.polars[0].table) for row in rows if not isinstance(row.polars, str)]
    values += [
        np.array([own.end, own.air.speed, own.air.temperature, 1e3 * own.air.lwc, 1e6 * own.air.mvd, *own.operation])
        for own in simulation.intervals
    ]
    flat = np.concatenate([part.ravel() for part in values])
    return hashlib.sha256(np.round(flat * 1e5 + 0.123).astype("<i8").tobytes()).hexdigest()
