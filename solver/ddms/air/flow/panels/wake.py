"""The cuts along which the potential jumps, and the flat wakes that leave them."""

import itertools
from typing import NamedTuple

import numpy as np

from ddms.air.flow.panels.paneling import Panels
from ddms.compute.arrays import Floats, Ints, unit_rows
from ddms.geometry.creases import Seams, seams, sectors
from ddms.geometry.remeshing.tails import trailing
from ddms.geometry.surface import Surface

WAKE_LENGTH = 200.0  # body lengths


class Sheet(NamedTuple):
    """Triangles of linear doublet strength. The strength at a corner is potential `plus` less potential `minus`."""

    points: Floats
    cells: Ints
    plus: Ints
    minus: Ints
    """-1 on the body itself, inside which the potential is zero."""


class Cuts(NamedTuple):
    nodes: Ints
    """(cells, 3): the potential at each corner. A vertex on a cut has one for each side, and others have one."""
    edges: Seams
    carried: dict[int, int]
    """For each vertex of a cut behind a root, the one before it, whose jump it carries on."""


def cuts_of(panels: Panels) -> Cuts:
    """Cut along the trailing edges, and from a wing's root on along the body that carries it.

    Without the second part, the wing's circulation would end at its root as it does at a tip.
    """
    surface, edges = panels.surface, seams(panels.surface)
    ends = surface.cells.ravel()[edges.left]
    is_cut, carried = trailing(surface, edges) & panels.may_trail[ends].all(axis=1), dict[int, int]()
    for root in _roots(surface, ends[is_cut]):
        (edge,) = np.flatnonzero(is_cut & (ends == root).any(axis=1))[:1]
        source = int(ends[edge].sum() - root)
        path = _path_aft(surface, root, surface.points[root] - surface.points[source], ends[is_cut])
        for one, other in itertools.pairwise([source, *path]):
            is_cut |= (np.sort(ends, axis=1) == sorted((one, other))).all(axis=1)
            carried[other] = one
    cut_edges = Seams(edges.left[is_cut], edges.right[is_cut])
    return Cuts(sectors(surface, edges, is_cut), cut_edges, carried)


def sheet_with_wake(surface: Surface, cuts: Cuts, wind: Floats) -> Sheet:
    """The body, and for each cut edge a strip that carries on the cell to its left."""
    ends = surface.cells.ravel()[cuts.edges.left]
    shedding, far_ends = np.unique(ends, return_inverse=True)
    far_points = surface.points[shedding] + WAKE_LENGTH * np.ptp(surface.points, axis=0).max() * wind
    corners = np.hstack([ends, len(surface.points) + far_ends.reshape(ends.shape)])
    strips = np.array([[1, 0, 2], [1, 2, 3]])
    plus, minus = (cuts.nodes.ravel()[side][:, strips % 2].reshape(-1, 3) for side in cuts.edges)
    return Sheet(
        np.vstack([surface.points, far_points]),
        np.vstack([surface.cells, corners[:, strips].reshape(-1, 3)]),
        np.vstack([cuts.nodes, plus]),
        np.vstack([np.full_like(cuts.nodes, -1), minus]),
    )


def _roots(surface: Surface, trailing_ends: Ints) -> list[int]:
    """The ends of trailing edges that meet another wall: the angles round them add up to well over a full turn."""
    is_saddle = np.bincount(surface.cells.ravel(), surface.corner_angles.ravel()) > 2.3 * np.pi
    is_end = np.bincount(trailing_ends.ravel(), minlength=len(is_saddle)) == 1
    return np.flatnonzero(is_end & is_saddle & ~surface.topology.on_rim).tolist()


def _path_aft(surface: Surface, root: int, along_edge: Floats, taken: Ints) -> list[int]:
    """From vertex to vertex downstream, as near the wing's plane as the mesh allows."""
    topology, points, path = surface.topology, surface.points, [root]
    upward = unit_rows(np.cross(along_edge, [1.0, 0, 0]))
    while not topology.on_rim[path[-1]]:
        nexts = topology.links[topology.link_start[path[-1]] : topology.link_start[path[-1] + 1]]
        gains = points[nexts, 0] - points[path[-1], 0]
        nexts, gains = nexts[free := (gains > 0) & ~np.isin(nexts, taken)], gains[free]
        if not len(nexts):
            break
        path.append(int(nexts[np.argmin(np.abs((points[nexts] - points[root]) @ upward) / np.sqrt(gains))]))
    return path
