"""The edges of a triangle mesh, and the smooth sectors into which some of them part its vertices."""

from typing import NamedTuple

import numpy as np

from ddms.compute.arrays import Flags, Floats, Ints, sum_by, unit_rows
from ddms.geometry.surface import Surface
from ddms.geometry.topology import groups

CREASE = 0.5  # the cosine between the normals of two cells, below which their edge is a crease


class Seams(NamedTuple):
    """The edges that two triangles share. A corner is numbered cell * 3 + place in the cell."""

    left: Ints
    """(edges, 2): the corners at the edge's start and end, in the cell through which it runs forward."""
    right: Ints
    """The corners at the same two vertices, in the other cell."""

    @property
    def cells(self) -> tuple[Ints, Ints]:
        return self.left[:, 0] // 3, self.right[:, 0] // 3


def seams(surface: Surface) -> Seams:
    cells, across = surface.cells, surface.topology.across
    cell, opposite = np.nonzero(across > np.arange(len(cells))[:, None])
    left = 3 * cell[:, None] + (opposite[:, None] + np.arange(1, 3)) % 3
    other = across[cell, opposite]
    ends = cells.ravel()[left]
    places = (cells[other, 1:2] == ends) + 2 * (cells[other, 2:] == ends)
    return Seams(left, 3 * other[:, None] + places)


def fold_cosines(surface: Surface, edges: Seams) -> Floats:
    left, right = edges.cells
    return np.einsum("ij,ij->i", surface.cell_normals[left], surface.cell_normals[right])


def sectors(surface: Surface, edges: Seams, cut: Flags) -> Ints:
    """(cells, 3): a number that the corners round a vertex share, unless cut edges part them."""
    return groups(edges.left[~cut].ravel(), edges.right[~cut].ravel(), surface.cells.size).reshape(-1, 3)


def corner_normals(surface: Surface) -> Floats:
    """(cells, 3, 3): the normal of the smooth surface at each corner, on its own side of any crease.

    Max's weights (1999) make it exact on a sphere, however unevenly that is meshed.
    """
    edges = seams(surface)
    sector = sectors(surface, edges, fold_cosines(surface, edges) < CREASE)
    corners = surface.points[surface.cells]
    squares = np.sum((np.roll(corners, -1, axis=1) - corners) ** 2, axis=2)
    weights = surface.cell_areas[:, None] / (squares * np.roll(squares, 1, axis=1))
    shares = (weights[:, :, None] * surface.cell_normals[:, None, :]).reshape(-1, 3)
    return unit_rows(sum_by(sector.ravel(), shares, int(sector.max()) + 1))[sector]
