"""The [wall] table and its [[heater]] zones."""

import math
from typing import Self

from pydantic import model_validator

from ddms.case.values import (
    Conductance,
    Duration,
    HeatCapacity,
    HeatFlux,
    Moment,
    Position,
    Table,
    WallTemperature,
)

Range = tuple[Position, Position]


class Wall(Table):
    temperature: WallTemperature | None = None
    contact: Conductance | None = None
    heat_capacity: HeatCapacity = 0.0


class Heater(Table):
    s: Range | None = None
    x: Range | None = None
    y: Range | None = None
    z: Range | None = None
    heat_flux: HeatFlux | None = None
    temperature: WallTemperature | None = None
    start: Moment = 0.0
    stop: Moment | None = None
    period: Duration | None = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if len(self.given("heat_flux", "temperature")) != 1:
            raise ValueError("give exactly one of heat_flux and temperature")
        for axis in self.given("s", "x", "y", "z"):
            low, high = getattr(self, axis)
            if low >= high:
                raise ValueError(f"{axis} must run from the lower value to the higher")
        if self.stop is not None and self.stop <= self.start:
            raise ValueError("stop must come after start")
        if self.period is not None and (self.stop is None or self.stop - self.start > self.period):
            raise ValueError("a period needs a stop, at most one period after start")
        return self

    def is_on(self, time: float) -> bool:
        elapsed = time - self.start
        length = math.inf if self.stop is None else self.stop - self.start
        return elapsed >= 0 and elapsed % (self.period or math.inf) < length

    def switches(self, begin: float, end: float) -> list[float]:
        """The moments between two times at which the heater goes on or off."""
        moments = [self.start] if self.stop is None else [self.start, self.stop]
        if period := self.period:
            first, last = (math.floor((time - self.start) / period) for time in (begin, end))
            moments = [moment + cycle * period for cycle in range(max(first, 0), last + 1) for moment in moments]
        return [moment for moment in moments if begin < moment < end]
