"""What the air needs to know of the ice under it."""

from typing import NamedTuple

import numpy as np

from ddms.arrays import Floats
from ddms.case import Case
from ddms.geometry.outline import nose_diameter
from ddms.geometry.sections import cut
from ddms.geometry.surface import Surface
from ddms.physics import fitted
from ddms.physics.conditions import Conditions
from ddms.physics.rough_ice import ice_roughness


class Skin(NamedTuple):
    roughness: float
    """The equivalent sand grain, m."""
    cover: Floats
    """From 0 on the bare wall to 1 where the ice is much thicker than its roughness."""
    nose_diameter: float
    """Of the clean body."""
    grain: float
    """The length over which loads even out.

    Small bumps catch more water and lose more heat than their hollows, so without this they would
    grow into fingers of whatever size the mesh allows.
    """


def roughness_of(case: Case, air: Conditions, clean: Surface) -> float:
    return case.model.roughness or ice_roughness(air, clean.thickness)


def ice_skin(case: Case, air: Conditions, clean: Surface, surface: Surface) -> Skin:
    roughness = roughness_of(case, air, clean)
    lift = np.abs(np.einsum("ij,ij->i", surface.points - clean.points, clean.normals + surface.normals)) / 2
    section = clean.points if clean.dimension == 2 else cut(clean, float(np.median(clean.points[:, 2])))
    diameter = max(nose_diameter(section) if len(section) else 0.0, 0.1 * clean.thickness)
    return Skin(roughness, -np.expm1(-lift / roughness), diameter, fitted.GRAIN * clean.thickness)
