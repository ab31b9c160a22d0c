"""What the air needs to know of the ice under it."""

from typing import NamedTuple

import numpy as np

from ddms.compute.arrays import Floats, dot_rows
from ddms.geometry.scales import body_scales
from ddms.geometry.surface import Surface
from ddms.physics import rough_ice
from ddms.physics.conditions import Conditions

SMOOTH = 1e-6  # m, a sand grain that trips no layer


class Skin(NamedTuple):
    """Values at the vertices."""

    roughness: Floats
    """The equivalent sand grain of grown ice, m."""
    cover: Floats
    """From 0 on the bare wall to 1 where the ice is much thicker than its roughness."""
    nose_diameter: Floats
    """Of the clean body."""
    thickness: Floats
    """Of the clean body."""
    height: Floats
    """Of the ice, m."""
    facing: Floats
    """The cosine between the normal and the wind, across the leading edge. It is 0 in the lee."""
    roughening: Floats
    """From 0 where the ice is still smooth to 1 where it has grown all its roughness."""
    present_roughness: Floats

    def fully_iced(self) -> "Skin":
        ones = np.ones_like(self.cover)
        return self._replace(cover=ones, roughening=ones, present_roughness=self.roughness)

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


def smooth_skin(clean: Surface, given_roughness: float | None) -> Skin:
    """That of a bare wall, on which none of the terms of rough ice act."""
    scales, nothing = body_scales(clean), np.zeros(len(clean.points))
    roughness = nothing + (given_roughness or SMOOTH)
    return Skin(roughness, nothing, scales.nose_diameter, scales.thickness, nothing, nothing, nothing, roughness)


def ice_skin(clean: Surface, surface: Surface, air: Conditions, given_roughness: float | None) -> Skin:
    roughness, scales = roughness_of(clean, air, given_roughness), body_scales(clean)
    height = np.abs(dot_rows(surface.points - clean.points, clean.normals + surface.normals)) / 2
    facing = np.clip(-surface.normals @ air.wind / scales.sweep_cosine, 0, 1)
    rate = rough_ice.roughening_rate(air, scales.nose_diameter)
    roughening = rough_ice.roughening(rate, height / roughness)
    present = roughness if given_roughness else roughness * rough_ice.roughness_share(rate, roughening)
    cover = ice_cover(height, roughness)
    return Skin(roughness, cover, scales.nose_diameter, scales.thickness, height, facing, roughening, present)
