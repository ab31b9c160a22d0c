"""The Fluid participant: any air source, solved once a window on the surface that preCICE brings."""

from pathlib import Path

import numpy as np

from ddms.air.choice import air_options
from ddms.air.layer.completion import Completion
from ddms.air.sources import air_source
from ddms.case import Case
from ddms.compute.arrays import Floats
from ddms.geometry.body import clean_surface, own_axes
from ddms.physics.conditions import Conditions
from ddms_adapter.config import AdapterConfig
from ddms_adapter.coupling import Coupling, coupled
from ddms_adapter.data import DELTAS
from ddms_adapter.traction import data_from


def run_fluid(case: Case, config: AdapterConfig, out: Path) -> None:
    air = _Air(case, config, out)
    with coupled(config, air.clean, own_axes(case.geometry, air.clean.dimension)) as coupling:
        _serve(coupling, air, config.ddms.seconds_per_time)


def _serve(coupling: Coupling, air: "_Air", seconds_per_time: float) -> None:
    time, displacement = 0.0, np.zeros_like(air.clean.points)
    if coupling.call("requires_initial_data"):
        coupling.write(air.solve(displacement, time))
    coupling.connect()
    displacement = guess = coupling.read(0).get("Displacement", displacement)
    while coupling.call("is_coupling_ongoing"):
        coupling.call("requires_writing_checkpoint")
        window = coupling.time_left()
        coupling.write(air.solve(guess, time))
        coupling.call("advance", window)
        if coupling.call("requires_reading_checkpoint"):
            guess = _moved(displacement, coupling.read(coupling.time_left()))
        elif coupling.call("is_coupling_ongoing"):
            time += window * seconds_per_time
            displacement = guess = _moved(displacement, coupling.read(0))


def _moved(displacement: Floats, received: dict[str, Floats]) -> Floats:
    delta = next((received[name] for name in DELTAS if name in received), 0)
    return received.get("Displacement", displacement + delta)


class _Air:
    """The case's source, which is not solved again for the same surface and conditions."""

    def __init__(self, case: Case, config: AdapterConfig, out: Path) -> None:
        self.clean = clean_surface(case.geometry)
        self._case, self._settings, self._source = (
            case,
            config.ddms,
            air_source(case, self.clean, out / "cfd"),
        )
        self._last: tuple[Floats, Conditions, dict[str, Floats]] | None = None

    def solve(self, displacement: Floats, time: float) -> dict[str, Floats]:
        case, air = self._case, self._case.conditions_at(time)
        is_random = case.air.delivery == "plane"
        if is_random or not self._last or self._last[1] != air or not np.array_equal(self._last[0], displacement):
            surface = self.clean.moved_to(self.clean.points + displacement)
            loads = Completion(self._source.loads(surface, time), surface, self.clean, air, air_options(case)).loads()
            self._last = displacement, air, data_from(loads, surface, air, self._settings)
        return self._last[2]
