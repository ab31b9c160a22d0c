"""A cloud drop in flight, and on impact."""

import math

from ddms.jit import kernel
from ddms.physics.constants import SURFACE_TENSION, WATER_DENSITY, WATER_VISCOSITY

LARGE_DROP = 50e-6  # m; smaller drops do not bounce
BOUNCE_WEBER = 20.0  # of the normal speed; below it a drop rebounds from a wet wall (Bai and Gosman)


@kernel
def drag_factor(reynolds: float) -> float:
    """Drag over Stokes drag: Langmuir and Blodgett's 1 + 0.197 Re^0.63 + 2.6e-4 Re^1.38."""
    logarithm = math.log(reynolds + 1e-30)
    return 1 + 0.197 * math.exp(0.63 * logarithm) + 2.6e-4 * math.exp(1.38 * logarithm)


@kernel
def mundo_number(diameter: float, speed: float) -> float:
    """How hard a drop hits: K = We^(1/2) Re^(1/4)."""
    weber = WATER_DENSITY * speed**2 * diameter / SURFACE_TENSION
    return math.sqrt(weber) * (WATER_DENSITY * speed * diameter / WATER_VISCOSITY) ** 0.25


@kernel
def retained_share(diameter: float, speed: float, sine: float, lwc: float) -> float:
    """The share of a drop that stays, after it hits a wall at an angle whose sine is given.

    Splashing is Wright's model, in which a grazing drop loses up to 70 %.
    """
    normal_speed = speed * sine
    weber = WATER_DENSITY * normal_speed**2 * diameter / SURFACE_TENSION
    mundo = mundo_number(diameter, normal_speed)
    violence = 0.859 * math.sqrt(mundo) * (WATER_DENSITY / (lwc + 1e-12)) ** 0.125 / (sine + 1e-9) ** 1.25
    splashed = 0.7 * (1 - sine) * -math.expm1(-0.0092 * max(violence - 200, 0.0))
    bounced = max(1 - weber / BOUNCE_WEBER, 0.0) if diameter > LARGE_DROP else 0.0
    return (1 - splashed) * (1 - bounced)
