"""What sets ice apart from a smooth wall: it is rough, it may be porous, and it loses water."""

import numpy as np

from ddms.arrays import Floats
from ddms.physics import fitted
from ddms.physics.conditions import Conditions
from ddms.physics.constants import ICE_DENSITY, SURFACE_TENSION
from ddms.physics.drops import mundo_number

LOOSEST_RIME = 100.0  # kg/m^3, about the least that Macklin (1962) measured
ROUGHNESS_RANGE = (1e-4, 5e-3)  # m


def ice_roughness(air: Conditions, body_thickness: Floats) -> Floats:
    """The equivalent sand grain, m. It grows with the body and with the water content."""
    return np.clip(fitted.ROUGHNESS * body_thickness * air.lwc * 1e3, *ROUGHNESS_RANGE)


def fresh_ice_density(air: Conditions, collection_efficiency: Floats, rime_share: Floats) -> Floats:
    """Glaze is solid. Rime is too where drops hit hard, and opens into feathers where they graze."""
    hitting = collection_efficiency / (1 - splashed_share(air))  # drops that splash off pack the ice too
    rime = 1 - (1 - LOOSEST_RIME / ICE_DENSITY) * np.exp(-hitting / fitted.FEATHER_CATCH)
    return ICE_DENSITY / (1 - rime_share + rime_share / rime)


def splashed_share(air: Conditions) -> float:
    """The share of the drops' water that rough ice throws back: K^2 / (K^2 + K_half^2)."""
    return 1 / (1 + (fitted.SPLASH_NUMBER / mundo_number(air.mvd, air.speed)) ** 2)


def stripping_rate(air: Conditions, roughness: Floats, shear: Floats) -> Floats:
    """The share of running water that the air tears off per metre: c We tau / sigma, We on the roughness."""
    weber = air.density * air.speed**2 * roughness / SURFACE_TENSION
    return fitted.STRIPPING * weber * shear / SURFACE_TENSION
