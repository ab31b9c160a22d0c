"""How real air over ice differs from potential flow."""

import math

import numpy as np

from ddms.air.layer.edge import sonic_speed
from ddms.compute.arrays import Floats
from ddms.physics import rough_ice
from ddms.physics.conditions import Conditions


def real_speeds(air: Conditions, speeds: Floats, cover: Floats) -> Floats:
    """Kármán and Tsien's correction for compressibility, which levels off below Mach 1, and sooner over ice."""
    factor = (air.mach / (1 + math.sqrt(1 - air.mach**2))) ** 2
    corrected = speeds * (1 - factor) / np.maximum(1 - factor * (speeds / air.speed) ** 2, 0.1)
    slowness = np.maximum(cover / rough_ice.fastest_edge(air), 1 / sonic_speed(air))
    return corrected / (1 + (corrected * slowness) ** 8) ** (1 / 8)
