"""How real air over ice differs from potential flow."""

import math

import numpy as np

from ddms.air.layer.edge import sonic_speed
from ddms.compute.arrays import Floats
from ddms.physics import fitted
from ddms.physics.conditions import Conditions


def real_speeds(air: Conditions, speeds: Floats, cover: Floats) -> Floats:
    """Kármán and Tsien's correction for compressibility, levelling off below the speed of sound.

    Over ice the speed levels off sooner: real air leaves a horn's tip rather than race round it.
    """
    factor = (air.mach / (1 + math.sqrt(1 - air.mach**2))) ** 2
    corrected = speeds * (1 - factor) / np.maximum(1 - factor * (speeds / air.speed) ** 2, 0.1)
    slowness = np.maximum(cover / (fitted.FASTEST_EDGE * air.speed), 1 / sonic_speed(air))
    return corrected / (1 + (corrected * slowness) ** 8) ** (1 / 8)
