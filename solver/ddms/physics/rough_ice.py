"""What sets ice apart from a smooth wall: it is rough and bluff, it may be porous, and it loses water.

These are the model's empirical terms. Each stays bounded far outside the data, and none makes water or heat.
"""

from typing import Any, NamedTuple

import numpy as np

from ddms.compute.arrays import Floats
from ddms.physics import fitted
from ddms.physics.conditions import Conditions
from ddms.physics.constants import (
    AIR_HEAT_CAPACITY,
    FUSION_HEAT,
    ICE_DENSITY,
    MELTING_POINT,
    SURFACE_TENSION,
    VAPORISATION_HEAT,
    VAPOUR_MASS_RATIO,
    WATER_HEAT_CAPACITY,
)
from ddms.physics.drops import modified_inertia, mundo_number
from ddms.physics.water import DRYING_PER_HEAT, saturation_pressure

LOOSEST_RIME = 100.0  # kg/m^3, about the least that Macklin (1962) measured
ROUGHNESS_RANGE = (1e-4, 5e-3)  # m
TRIPPING_REYNOLDS = 600.0  # of the roughness, at which it trips the layer (von Doenhoff and Horton)
HALF_FADED = 0.1  # body thicknesses of ice
LAMINAR_REYNOLDS = 1e5  # of the body's thickness; below it a bluff body's Stanton number goes as Re^-1/2
HEAD_ON_CATCH = 0.5  # the collection efficiency at which rime is equally dense in any cloud


class Span(NamedTuple):
    """Where the tunnel's runs lie in one dimensionless group: their median, and twice the spread of its logarithm."""

    middle: float
    width: float

    def place(self, value: Any) -> Any:
        """ln(value / middle) within the data. Outside it levels off at the width, and so does every trend."""
        return self.width * np.tanh(np.log(np.maximum(value, 1e-300) / self.middle) / self.width)


MACH = Span(0.28, 0.43)
INERTIA = Span(3.4, 1.6)
LOADING = Span(4.1e-4, 0.83)  # the cloud's water over the air, by mass
SUPERCOOLING = Span(0.13, 1.05)  # Stefan's number


def ice_roughness(air: Conditions, body_thickness: Floats) -> Floats:
    """The equivalent sand grain, m. It grows with the body and with the water content."""
    return np.clip(fitted.ROUGHNESS * body_thickness * air.lwc * 1e3, *ROUGHNESS_RANGE)


def grain(body_thickness: Floats) -> Floats:
    """The length over which loads and fresh ice even out.

    Small bumps catch more water and lose more heat than their hollows, so without this they would
    grow into fingers of whatever size the mesh allows.
    """
    return fitted.GRAIN * body_thickness


def scatter(cover: Floats) -> float:
    """The length over which the catch evens out, in grains: drops rebound between the bumps of ice."""
    return fitted.SCATTER * float(cover.max())


def fastest_edge(air: Conditions) -> float:
    """The speed at which the air levels off over ice: it leaves a horn's tip rather than race round it."""
    return fitted.FASTEST_EDGE * air.speed


def tripping_reynolds(air: Conditions) -> float:
    """A fast stream keeps the wet zone round the stagnation point smooth for longer."""
    return float(TRIPPING_REYNOLDS * np.exp(fitted.TRIPPING_TREND * MACH.place(air.mach)))


def turbulent_gain(air: Conditions, nose_diameter: Floats) -> Floats:
    """Heat transfer on ice over that on a sand-grain wall. Heavy drops leave smoother ice."""
    return fitted.TURBULENT_GAIN * np.exp(fitted.GAIN_TREND * INERTIA.place(modified_inertia(air, nose_diameter)))


def bluff_heat_transfer(air: Conditions, body_thickness: Floats, facing: Floats) -> Floats:
    """That of a rough, bluff body, where the cosine between its normal and the wind is `facing`.

    It is low in the slow air on the front and behind a crest, and peaks at 55 degrees. Horns grow that way.
    """
    reynolds = air.density * air.speed * body_thickness / air.viscosity
    flank = 27 / 4 * facing**2 * (1 - facing**2) ** 2
    stanton = (fitted.FRONT_STANTON + fitted.FLANK_STANTON * flank) * reynolds**-0.2
    return air.density * air.speed * AIR_HEAT_CAPACITY * stanton * (1 + LAMINAR_REYNOLDS / reynolds) ** 0.3


def blended_heat_transfer(attached: Floats, bluff: Floats) -> Floats:
    """That on ice is a geometric mean of an attached layer's and a bluff body's."""
    return attached ** (1 - fitted.BLUFF_SHARE) * bluff**fitted.BLUFF_SHARE


def fading(ice_over_body: Floats) -> Floats:
    """The share of its heat transfer that ice keeps as it thickens: young ice is the roughest for its size."""
    return np.exp(-fitted.FADING * ice_over_body / (ice_over_body + HALF_FADED))


def wet_gain(air: Conditions, heat_transfer: Floats, impingement: Floats) -> Floats:
    """Water that cannot freeze at once stands in beads, and the drops that land in it stir the air."""
    celsius = air.temperature - MELTING_POINT
    excess_vapour = saturation_pressure(0.0, False)[0] - air.humidity * saturation_pressure(celsius, False)[0]
    drying = DRYING_PER_HEAT * VAPOUR_MASS_RATIO * excess_vapour / air.pressure
    cooling = MELTING_POINT - air.total_temperature + VAPORISATION_HEAT * drying
    flooding = impingement / (impingement + heat_transfer * max(cooling, 0.1) / FUSION_HEAT + 1e-300)
    stirring = 2 * np.tanh(impingement / (2 * LOADING.middle * air.density * air.speed))
    return np.exp(fitted.WET_GAIN * flooding + fitted.STIRRING * stirring)


def fresh_ice_density(air: Conditions, collection_efficiency: Floats, pressure: Floats, rime_share: Floats) -> Floats:
    """Glaze is solid. Rime is too where drops hit hard, and opens into feathers where they graze or the air sucks."""
    hitting = collection_efficiency / (1 - splashed_share(air))  # drops that splash off pack the ice too
    exponent = np.exp(fitted.FEATHER_TREND * LOADING.place(air.lwc / air.density))
    packing = HEAD_ON_CATCH * (hitting / HEAD_ON_CATCH) ** exponent
    packing *= np.exp(fitted.FEATHER_SUCTION * np.tanh(pressure / (1.5 * air.dynamic_pressure)))
    rime = 1 - (1 - LOOSEST_RIME / ICE_DENSITY) * np.exp(-packing / fitted.FEATHER_CATCH)
    return ICE_DENSITY / (1 - rime_share + rime_share / rime)


def splashed_share(air: Conditions) -> float:
    """The share of the drops' water that rough ice throws back: K^2 / (K^2 + K_half^2)."""
    stefan = WATER_HEAT_CAPACITY * (MELTING_POINT - air.temperature) / FUSION_HEAT
    half = fitted.SPLASH_NUMBER * np.exp(fitted.SPLASH_TREND * SUPERCOOLING.place(stefan))
    return float(1 / (1 + (half / mundo_number(air.mvd, air.speed)) ** 2))


def blown_share(air: Conditions, nose_diameter: Floats) -> Floats:
    """The share of the drops that a fast stream carries off rough ice again. Only light ones are lost."""
    lightness = 1 / (1 + INERTIA.middle * np.exp(INERTIA.place(modified_inertia(air, nose_diameter))))
    return -np.expm1(-fitted.BLOW_OFF * min(air.mach, MACH.middle * np.exp(MACH.width)) * lightness)


def stripping_rate(air: Conditions, roughness: Floats, shear: Floats) -> Floats:
    """The share of running water that the air tears off per metre: c We tau / sigma, We on the roughness."""
    weber = air.density * air.speed**2 * roughness / SURFACE_TENSION
    return fitted.STRIPPING * weber * shear / SURFACE_TENSION
