"""Heat transfer on ice, which is no smooth wall under an attached layer."""

import numpy as np

from ddms.compute.arrays import Floats
from ddms.geometry.smoothing import smoothed
from ddms.geometry.surface import Surface
from ddms.ice.surface.skin import Skin
from ddms.physics.conditions import Conditions
from ddms.physics.rough_ice import blended_heat_transfer, bluff_heat_transfer, fading, stirring


def iced_heat_transfer(surface: Surface, air: Conditions, skin: Skin, attached: Floats, impingement: Floats) -> Floats:
    """On smooth ice and bare wall, the `attached` layer's. On rough ice, a blend of that and a bluff body's."""
    bluff = bluff_heat_transfer(air, skin.thickness, skin.facing)
    on_ice = blended_heat_transfer(attached, bluff) * fading(skin.height / skin.thickness)
    on_ice *= stirring(air, impingement)
    return np.maximum(smoothed(surface, attached * (on_ice / attached) ** skin.roughening, skin.grain), 0)
