"""The two models of physics that a case can choose between. Each is one object, which is handed to the solver."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ddms.compute.arrays import Floats
from ddms.physics import rough_ice
from ddms.physics.conditions import Conditions
from ddms.physics.material import WATER, Material
from ddms.physics.water import DRYING_PER_HEAT

PAPER_HEAT_TRANSFER = 100.0  # W/(m^2 K)


class Bias(NamedTuple):
    """Factors by which a run departs from the fitted model, to find how uncertain its ice is."""

    water: float = 1.0
    heat_transfer: float = 1.0
    rime_packing: float = 1.0


class Physics(NamedTuple):
    film_drag: float
    """c in the film's drag, c eta V / H."""
    kinetic_share: float
    """How much of the drops' kinetic energy becomes heat."""
    drying_per_heat: float
    """The coefficient of evaporation over that of heat transfer."""
    wall_contact: float
    """The conductance between the wall and what lies on it, W/(m^2 K)."""
    wall_follows_air: bool
    """Whether a wall that has no heat of its own is held at the air's temperature. Otherwise it is insulated."""
    wall_can_be_bare: bool
    """Whether a warm wall has rivulets and lets go of its ice."""
    has_rough_ice: bool
    """Whether the iced surface acts on its loads, and a boundary layer supplies their heat transfer."""
    stripping_rate: Callable[[Conditions, Floats, Floats], Floats]
    """The share of the running water that the air tears off per metre, from the roughness and the shear."""
    fresh_ice_density: Callable[[Conditions, Floats, Floats, Floats], Floats] | None
    """Without it, all ice is solid."""
    grain: Callable[[Floats], Floats] | None
    """The length over which fresh ice spreads, from the body's thickness. Without it, ice stays where it froze."""
    material: Material = WATER
    bias: Bias = Bias()

    def without_rough_ice(self) -> "Physics":
        """Those terms were fitted to clouds in a stream, so they say nothing of a spray or of still air."""
        return self._replace(has_rough_ice=False, stripping_rate=_no_stripping, fresh_ice_density=None, grain=None)


def _no_stripping(air: Conditions, roughness: Floats, shear: Floats) -> Floats:
    return np.zeros_like(shear)


ICING = Physics(
    film_drag=3.0,  # lubrication theory
    kinetic_share=1.0,
    drying_per_heat=DRYING_PER_HEAT,
    wall_contact=1e6,  # no resistance that matters
    wall_follows_air=False,
    wall_can_be_bare=True,
    has_rough_ice=True,
    stripping_rate=rough_ice.stripping_rate,
    fresh_ice_density=rough_ice.fresh_ice_density,
    grain=rough_ice.grain,
)

PAPER = Physics(
    film_drag=1.0,
    kinetic_share=0.0,
    drying_per_heat=0.0,
    wall_contact=100.0,
    wall_follows_air=True,
    wall_can_be_bare=False,
    has_rough_ice=False,
    stripping_rate=_no_stripping,
    fresh_ice_density=None,
    grain=None,
)

MODELS = {"icing": ICING, "paper": PAPER}
