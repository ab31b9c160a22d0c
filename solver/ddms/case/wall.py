"""The [wall] table and its layers, the [[heater]] zones, and the [[probe]] places."""

import math
from typing import Self

from pydantic import Field, model_validator

from ddms import limits
from ddms.case.values import (
    Conductance,
    Conductivity,
    Duration,
    HeatCapacity,
    HeatFlux,
    LayerThickness,
    Moment,
    Position,
    SolidDensity,
    SpecificHeat,
    Table,
    WallTemperature,
)

Range = tuple[Position, Position]

STEPS_IN_PERIOD = 20  # the fewest steps of the ice in one cycle of a heater


class Layer(Table):
    name: str | None = Field(default=None, max_length=100)
    thickness: LayerThickness
    conductivity: Conductivity
    density: SolidDensity
    specific_heat: SpecificHeat

    @property
    def diffusivity(self) -> float:
        return self.conductivity / (self.density * self.specific_heat)


class Wall(Table):
    temperature: WallTemperature | None = None
    contact: Conductance | None = None
    heat_capacity: HeatCapacity = 0.0
    layer: tuple[Layer, ...] = ()

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.layer and self.heat_capacity:
            raise ValueError("give heat_capacity or [[wall.layer]], not both: the layers hold the wall's heat")
        if len(self.layer) > limits.LAYERS:
            raise ValueError(f"{len(self.layer)} layers are over the limit of {limits.LAYERS}; merge like ones")
        return self

    @property
    def stores_heat(self) -> bool:
        return bool(self.heat_capacity or self.layer)


class Probe(Table):
    name: str = Field(max_length=100)
    s: Position | None = None
    x: Position | None = None
    y: Position | None = None
    z: Position | None = None
    layer: int | None = Field(default=None, strict=True)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.name.strip() in ("", "time") or not self.name.isprintable() or set(self.name) & set(',"'):
            raise ValueError(f"{self.name!r} cannot head a column of probes.csv; choose a name with no comma or quote")
        if self.given("s", "x", "y") not in (["s"], ["x", "y"]):
            raise ValueError(f"probe '{self.name}' needs either s, or x and y")
        return self


class Heater(Table):
    s: Range | None = None
    x: Range | None = None
    y: Range | None = None
    z: Range | None = None
    heat_flux: HeatFlux | None = None
    temperature: WallTemperature | None = None
    layer: int | None = Field(default=None, strict=True)
    start: Moment = 0.0
    stop: Moment | None = None
    period: Duration | None = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if len(self.given("heat_flux", "temperature")) != 1:
            raise ValueError("give exactly one of heat_flux and temperature")
        if self.layer is not None and self.temperature is not None:
            raise ValueError("a temperature holds the skin, so it takes no layer; give heat_flux, or leave layer out")
        for axis in self.given("s", "x", "y", "z"):
            low, high = getattr(self, axis)
            if low >= high:
                raise ValueError(f"{axis} must run from the lower value to the higher")
        if self.stop is not None and self.stop <= self.start:
            raise ValueError("stop must come after start")
        if self.period is not None and (self.stop is None or self.stop - self.start > self.period):
            raise ValueError("a period needs a stop, at most one period after start")
        return self

    @property
    def zone(self) -> tuple[Range | None, ...]:
        return self.s, self.x, self.y, self.z

    @property
    def longest_step(self) -> float:
        """The longest step of the ice that still follows the heater's cycle, s."""
        return (self.period or math.inf) / STEPS_IN_PERIOD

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
