"""What the air needs to know of the ice under it."""

from typing import NamedTuple

import numpy as np

from ddms.case import Case
from ddms.compute.arrays import Floats, dot_rows
from ddms.geometry.scales import body_scales
from ddms.geometry.surface import Surface
from ddms.physics import fitted
from ddms.physics.conditions import Conditions
from ddms.physics.rough_ice import ice_roughness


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
        """The length over which loads even out.

        Small bumps catch more water and lose more heat than their hollows, so without this they would
        grow into fingers of whatever size the mesh allows.
        """
        return fitted.GRAIN * self.thickness


def roughness_of(case: Case, air: Conditions, clean: Surface) -> Floats:
    if case.model.roughness:
        return np.full(len(clean.points), case.model.roughness)
    return ice_roughness(air, body_scales(clean).thickness)


def ice_cover(height: Floats, roughness: Floats) -> Floats:
    return -np.expm1(-height / roughness)


def ice_skin(case: Case, air: Conditions, clean: Surface, surface: Surface) -> Skin:
    roughness, scales = roughness_of(case, air, clean), body_scales(clean)
    height = np.abs(dot_rows(surface.points - clean.points, clean.normals + surface.normals)) / 2
    cover = ice_cover(height, roughness)
    return Skin(roughness, cover, scales.nose_diameter, scales.thickness, scales.sweep_cosine, height)
