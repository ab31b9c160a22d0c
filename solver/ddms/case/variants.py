"""Variants of a case, which differ from it by as much as the cloud and the fitted model are uncertain."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ddms.case.case import Case
from ddms.physics.conditions import Conditions
from ddms.physics.models import Bias, Physics


class Departure(NamedTuple):
    """Logarithms of factors, but for the temperature in K and the angle in degrees."""

    water: float
    drop_size: float
    temperature: float
    angle_of_attack: float
    heat_transfer: float
    rime_packing: float


# The first four are the scatter of a tunnel's cloud and stream, and the last two are what the fit leaves open.
SPREAD = Departure(water=0.1, drop_size=0.1, temperature=0.5, angle_of_attack=0.5, heat_transfer=0.25, rime_packing=0.5)
# Plackett and Burman's design: in eight runs, any two quantities meet in each pair of signs twice.
_SIGNS = np.vstack([*(np.roll([1, 1, 1, -1, 1, -1, -1], row) for row in range(7)), -np.ones(7)])[:, : len(SPREAD)]


class Variant(Case):
    departure: Departure

    @property
    def physics(self) -> Physics:
        departure = self.departure
        factors = map(math.exp, (departure.water, departure.heat_transfer, departure.rime_packing))
        return super().physics._replace(bias=Bias(*factors))

    def conditions_at(self, time: float) -> Conditions:
        air, departure = super().conditions_at(time), self.departure
        return replace(
            air,
            mvd=air.mvd * math.exp(departure.drop_size),
            temperature=air.temperature + departure.temperature,
            angle_of_attack=air.angle_of_attack + math.radians(departure.angle_of_attack),
        )


def variants_of(case: Case) -> list[Case]:
    """A file holds the flow at one angle only, and the paper's physics has no fitted terms."""
    spread = SPREAD._replace(angle_of_attack=0.0) if case.source == "file" else SPREAD
    if not case.physics.has_rough_ice:
        spread = spread._replace(heat_transfer=0.0, rime_packing=0.0)
    departures = (Departure(*row) for row in (_SIGNS * spread).tolist())
    return [Variant.model_construct(**dict(case), departure=departure) for departure in departures]
