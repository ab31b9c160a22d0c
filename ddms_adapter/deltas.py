"""Increments of displacement, for partners that read them otherwise than once a window.

The OpenFOAM adapter tells data by the start of its name, and adds an increment at each of its own time steps.
"""

import logging
from contextlib import suppress
from pathlib import Path
from typing import Any

from ddms.errors import InputError
from ddms_adapter.config import FILE_NAME, AdapterConfig, Data
from ddms_adapter.data import DELTAS
from ddms_adapter.precice_xml import waveform_degree

log = logging.getLogger("ddms")


def adding_step(config: AdapterConfig) -> float | None:
    """The time step at which the partner adds our increment; None if it does so once a window."""
    moves = [data for _, data in config.writes if data.meaning in ("Displacement", *DELTAS)]
    deltas, step = [data for data in moves if data.meaning in DELTAS], config.ddms.partner_time_step
    for data in (data for data in moves if data in deltas or data.name.startswith("DisplacementDelta")):
        if case := _openfoam_case(config.precice_config_file_path.parent, data.name):
            _check_name(data, case)
            step = step or _time_step(case)
        elif step is None:
            log.warning(
                "'%s' is for a partner that adds it once a window. The OpenFOAM adapter needs the name "
                "DisplacementDelta, and its deltaT as ddms.partner_time_step.",
                data.name,
            )
    for data in deltas if step else ():
        if waveform_degree(config, data.name) != 0:
            raise InputError(
                f"{config.precice_config_file_path}: the partner adds '{data.name}' at each of its steps, so it must "
                'read the same at each; declare it with waveform-degree="0", or send Displacement.'
            )
        if config.ddms.time_step:
            raise InputError(f"{FILE_NAME}: increments for each of the partner's steps rule out ddms.time_step.")
    return step if deltas else None


def _check_name(data: Data, case: Path) -> None:
    if data.name.startswith("DisplacementDelta") != (data.meaning in DELTAS):
        taken = "an absolute displacement" if data.meaning in DELTAS else "an increment"
        right = "DisplacementDelta" if data.meaning in DELTAS else "Displacement"
        raise InputError(f"The OpenFOAM adapter in {case} would take '{data.name}' for {taken}; call it {right}.")


def _openfoam_case(home: Path, name: str) -> Path | None:
    """A case that reads this data, in preCICE's own folder or in one below it."""
    for file in sorted([*home.glob("system/preciceDict"), *home.glob("*/system/preciceDict")]):
        with suppress(Exception):  # foamlib fails on a dictionary that it cannot follow in many ways
            if any(name in side.get("readData", ()) for side in _entry(file, "interfaces").values()):
                return file.parents[1]
    return None


def _time_step(case: Path) -> float:
    file = case / "system" / "controlDict"
    try:
        step, is_adjusted = float(_entry(file, "deltaT")), _entry(file, "adjustTimeStep")
    except Exception:  # as above
        raise InputError(f"{file}: found no deltaT; give it as ddms.partner_time_step in {FILE_NAME}.") from None
    if is_adjusted:
        raise InputError(f"{file}: with adjustTimeStep, increments cannot add up to the ice; send Displacement.")
    log.info("The increment is shared among the steps of %g that %s takes.", step, case)
    return step


def _entry(file: Path, key: str) -> Any:
    from foamlib import FoamFile

    return FoamFile(file).as_dict().get(key)
