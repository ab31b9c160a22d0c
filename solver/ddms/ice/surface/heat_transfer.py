"""Heat transfer on ice, which is no smooth wall under an attached layer."""

import numpy as np

from ddms.compute.arrays import Floats
from ddms.geometry.smoothing import smoothed
from ddms.geometry.surface import Surface
from ddms.ice.surface.skin import Skin
from ddms.physics.conditions import Conditions
from ddms.physics.rough_ice import blended_heat_transfer, bluff_heat_transfer, fading, wet_gain


def iced_heat_transfer(surface: Surface, air: Conditions, skin: Skin, attached: Floats, impingement: Floats) -> Floats:
    """On a bare wall, the `attached` layer's. On ice, a geometric mean of that and a bluff body's."""
    facing = np.clip(-surface.normals @ air.wind / skin.sweep_cosine, 0, 1)
    bluff = bluff_heat_transfer(air, skin.thickness, facing)
    on_ice = blended_heat_transfer(attached, bluff) * fading(skin.height / skin.thickness)
    on_ice *= wet_gain(air, on_ice, impingement)
    return np.maximum(smoothed(surface, attached ** (1 - skin.cover) * on_ice**skin.cover, skin.grain), 0)
