"""The wall under the ice: its heat capacity, its contact with the ice, and its heaters."""

from typing import NamedTuple

import numpy as np

from ddms.arrays import Floats
from ddms.case import Case
from ddms.case.wall import Heater
from ddms.errors import InputError
from ddms.geometry.axes import Axes
from ddms.geometry.body import own_axes
from ddms.geometry.growth.footing import footing
from ddms.geometry.outline import distance_from_nose
from ddms.geometry.surface import Surface
from ddms.physics.constants import MELTING_POINT

PAPER_CONTACT = 100.0  # W/(m^2 K), the paper's choice
CLOSE_CONTACT = 1e6  # W/(m^2 K): no resistance that matters


class WallSupply(NamedTuple):
    """Each column gets `heat - conductance * T` watts per square metre, with its base at T degC."""

    heat: Floats
    conductance: Floats
    contact: Floats

    def wall_temperature(self, base: Floats) -> Floats:
        return base + (self.heat - self.conductance * base) / self.contact


class Wall:
    """The wall stays where it is while vertices slide over it."""

    def __init__(self, case: Case, clean: Surface) -> None:
        self._case, self._clean = case, clean
        axes = own_axes(case.geometry, clean.dimension)
        self._zones = [_heated_areas(heater, number, clean, axes) for number, heater in enumerate(case.heater)]
        self._last: tuple[Surface, Floats] | None = None

    @property
    def heated_areas(self) -> Floats:
        """How much of each clean vertex's area lies on a heater."""
        return np.minimum(sum(self._zones), self._clean.areas)

    def supply(
        self,
        surface: Surface,
        seats: Floats,
        temperature: Floats,
        span: tuple[float, float],
        held: Floats | None,
    ) -> WallSupply:
        """The wall's heat over a span of time. Where `held` is a number, in K, the wall is kept at it."""
        case, count, middle = self._case, len(seats), sum(span) / 2
        is_paper = case.model.physics == "paper"
        contact = np.full(count, PAPER_CONTACT if is_paper else CLOSE_CONTACT)
        if case.wall.contact is not None:
            contact[:] = max(case.wall.contact, 1e-9)
        everywhere = case.wall.temperature
        if everywhere is None and is_paper and not (case.heater or case.wall.heat_capacity):
            everywhere = case.conditions_at(middle).temperature
        if everywhere is None and held is None and not (case.heater or case.wall.heat_capacity):
            return WallSupply(np.zeros(count), np.zeros(count), contact)

        areas, *zones = self._under(surface, seats).T
        fixed, power = np.full(count, everywhere or np.nan), np.zeros(count)
        for heater, covered in zip(case.heater, zones, strict=True):
            if heater.is_on(middle):
                power += (heater.heat_flux or 0) * covered
                if heater.heat_flux is not None:
                    fixed[covered > 1e-9 * areas] = np.nan
                else:
                    fixed[covered > 0.4999 * areas] = heater.temperature
        if held is not None:
            fixed = np.where(np.isnan(held), fixed, held)

        contact *= np.maximum(areas / surface.areas, 1e-9)
        storing = case.wall.heat_capacity * areas / (surface.areas * (span[1] - span[0]))
        passed = contact / (contact + storing)
        is_free = np.isnan(fixed)
        return WallSupply(
            np.where(
                is_free,
                passed * (storing * temperature + power / surface.areas),
                contact * (fixed - MELTING_POINT),
            ),
            np.where(is_free, passed * storing, contact),
            contact,
        )

    def _under(self, surface: Surface, seats: Floats) -> Floats:
        """The area of the wall, and of each heater, under each vertex."""
        if self._last is None or self._last[0] is not surface:
            areas = np.column_stack([self._clean.areas, *self._zones])
            self._last = surface, footing(self._clean, surface, seats)(areas)
        return self._last[1]


def _heated_areas(heater: Heater, number: int, clean: Surface, axes: Axes) -> Floats:
    """How much of each vertex's area a heater covers, from samples on the way into each of its cells."""
    places = dict(zip("xyz", axes.to_own(clean.points).T, strict=True))
    if heater.s is not None:
        if not clean.rings:
            raise InputError(f"heater.{number}.s: this mesh has no nose to measure from; use x, y and z.")
        rings = clean.points.reshape(clean.rings, -1, 3)
        places["s"] = np.concatenate([distance_from_nose(ring) for ring in rings])
    depths = (np.arange(8) + 0.5) / 8
    covered = np.zeros(clean.cells.shape)
    for depth in depths:
        inside = np.ones(clean.cells.shape, dtype=bool)
        for axis in heater.given("s", "x", "y", "z"):
            corners = places[axis][clean.cells]
            sample = corners + depth * (corners.mean(axis=1, keepdims=True) - corners)
            low, high = getattr(heater, axis)
            inside &= (low <= sample) & (sample <= high)
            if axis == "s":  # s leaps across the trailing edge
                inside &= np.ptp(corners, axis=1, keepdims=True) < 0.25 * np.ptp(places[axis])
        covered += inside * clean.cell_areas[:, None] / (clean.dimension * len(depths))
    if not covered.any():
        raise InputError(f"heater.{number}: the zone covers none of the surface; check its ranges and their units.")
    return np.bincount(clean.cells.ravel(), covered.ravel(), len(clean.points)).astype(float)
