"""A mesh while it is refined, and the lengths that its edges should have.

Cells become short across a leading edge and stay long along it.
"""

from typing import NamedTuple

import numpy as np

from ddms.compute.arrays import Floats, Ints
from ddms.geometry.creases import corner_normals
from ddms.geometry.metrics import corner_slopes
from ddms.geometry.scales import FRONT, body_scales, distance_behind_front
from ddms.geometry.surface import Surface

NOSE_SPACING = 0.035  # the longest edge across a nose, over the geometric mean of its diameter and thickness
LONGEST_EDGE = 1.5  # thicknesses
WIDENING = 0.12  # of the edges across the nose, per distance behind the front

NORMAL, CURVATURE, THICKNESS, SPACING, BEHIND, ROUNDING = slice(0, 3), 3, 4, 5, 6, 7


class Draft(NamedTuple):
    """A corner is numbered cell * 3 + place in the cell. Side k of a cell runs from its corner k to the next."""

    points: Floats
    cells: Ints
    traits: Floats
    """(cells, 3, 8): what the smooth surface is like at each corner, in the columns named above."""
    given: int
    """How many of the vertices are the mesh's own. They come first."""
    is_even: bool = False
    """Whether the spacing holds in every direction, and not only across the nose."""

    @property
    def sides(self) -> tuple[Ints, Ints]:
        """The corners at which the sides start and end, each (cells, 3)."""
        starts = np.arange(self.cells.size).reshape(-1, 3)
        return starts, np.roll(starts, -1, axis=1)

    @property
    def corner_traits(self) -> Floats:
        return self.traits.reshape(self.cells.size, -1)

    def excess(self, starts: Ints, ends: Ints) -> Floats:
        """The way between two corners, over the longest that an edge there should be.

        Its part across the nose is its turn over the curvature, or the way that it runs aft. On a flat
        front no direction is set apart, so there its whole length counts.
        """
        vertices, first, last = self.cells.ravel(), self.corner_traits[starts], self.corner_traits[ends]
        lengths = np.linalg.norm(self.points[vertices[ends]] - self.points[vertices[starts]], axis=-1)
        mean, change = (first + last) / 2, last - first
        if self.is_even:
            return lengths / mean[..., SPACING]
        flattest, facing = 1 / mean[..., THICKNESS], -mean[..., 0]
        turned = np.linalg.norm(change[..., NORMAL], axis=-1) / np.maximum(mean[..., CURVATURE], flattest)
        across = np.minimum(np.maximum(turned, np.abs(change[..., BEHIND])), lengths)
        across = np.where((mean[..., CURVATURE] < flattest / 2) & (facing > 2 * FRONT), lengths, across)
        widening = WIDENING * np.minimum(first[..., BEHIND], last[..., BEHIND])
        along = lengths / (LONGEST_EDGE * mean[..., THICKNESS] + 4 * widening)
        return (along**4 + (across / (mean[..., SPACING] + widening)) ** 4) ** 0.25


def first_draft(surface: Surface) -> Draft:
    normals, (thickness, nose, _) = corner_normals(surface), body_scales(surface)
    bent = surface.share_to_vertices(surface.cell_areas * _curvatures(surface, normals)) / surface.areas
    spacing, behind = NOSE_SPACING * np.sqrt(thickness * nose), distance_behind_front(surface, surface.points)
    traits = np.column_stack([bent, thickness, spacing, behind, np.ones(len(bent))])[surface.cells]
    return Draft(surface.points, surface.cells, np.concatenate([normals, traits], axis=2), len(surface.points))


def _curvatures(surface: Surface, normals: Floats) -> Floats:
    """Of each cell, from the turn of its corners' normals."""
    turns = np.einsum("cki,ckj->cij", normals - normals[:, :1], corner_slopes(surface.points, surface.cells))
    return np.linalg.norm(turns, axis=(1, 2))
