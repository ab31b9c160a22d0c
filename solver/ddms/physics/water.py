"""The flow of a thin film, and evaporation from it."""

import math

from ddms.jit import kernel
from ddms.physics.constants import (
    AIR_HEAT_CAPACITY,
    AIR_PRANDTL,
    VAPOUR_MASS_RATIO,
    VAPOUR_SCHMIDT,
)

DEEPEST_FILM = 1e-3  # m; water that gathers deeper drips or is blown off
VAPOUR_PER_HEAT = VAPOUR_MASS_RATIO * (AIR_PRANDTL / VAPOUR_SCHMIDT) ** (2 / 3) / AIR_HEAT_CAPACITY
"""Chilton and Colburn's analogy: evaporation is this, times h, times the excess of e / p."""


@kernel
def saturation_pressure(celsius: float, over_ice: bool) -> tuple[float, float]:
    """Vapour pressure, Pa, and its slope, Pa/K: the Magnus form e = 611.2 exp(a t / (b + t))."""
    a, b = (22.46, 272.62) if over_ice else (17.62, 243.12)
    pressure = 611.2 * math.exp(a * celsius / (b + celsius))
    return pressure, pressure * a * b / (b + celsius) ** 2


@kernel
def settled_height(available: float, sheared: float, pushed: float) -> float:
    """The height H left of `available` after a step's draining: H + sheared H^2 + pushed H^3."""
    if available <= 0:
        return 0.0
    height = min(available, math.sqrt(available / (sheared + 1e-100)), DEEPEST_FILM)
    if pushed * height**3 > available:
        height = (available / pushed) ** (1 / 3)
    for _ in range(4):  # Newton's method, from above and within a factor of two
        excess = height * (1 + height * (sheared + height * pushed)) - available
        height -= max(excess, 0.0) / (1 + height * (2 * sheared + 3 * height * pushed))
    return height
