"""What the air needs to know of the ice under it."""

from typing import NamedTuple

import numpy as np

from ddms.compute.arrays import Floats, dot_rows
from ddms.geometry.scales import body_scales
from ddms.geometry.surface import Surface
from ddms.physics import rough_ice
from ddms.physics.conditions import Conditions


class Skin(NamedTuple):
    """Values at the vertices."""

    roughness: Floats
    """The equivalent sand grain, m."""
    cover: Floats
    """From 0 on the bare wall to 1 where the ice is much thicker than its roughness."""
    nose_diameter: Floats
    """Of the clean body."""
    thickness: Floats
    """Of the clean body."""
    sweep_cosine: Floats
    """Of the clean body's leading edge."""
    height: Floats
    """Of the ice, m."""

    @property
    def grain(self) -> Floats:
        """The length over which loads even out."""
        return rough_ice.grain(self.thickness)


def roughness_of(clean: Surface, air: Conditions, given: float | None) -> Floats:
    if given:
        return np.full(len(clean.points), given)
    return rough_ice.ice_roughness(air, body_scales(clean).thickness)


def ice_cover(height: Floats, roughness: Floats) -> Floats:
    return -np.expm1(-height / roughness)


def ice_skin(clean: Surface, surface: Surface, air: Conditions, given_roughness: float | None) -> Skin:
    roughness, scales = roughness_of(clean, air, given_roughness), body_scales(clean)
    height = np.abs(dot_rows(surface.points - clean.points, clean.normals + surface.normals)) / 2
    cover = ice_cover(height, roughness)
    return Skin(roughness, cover, scales.nose_diameter, scales.thickness, scales.sweep_cosine, height)
