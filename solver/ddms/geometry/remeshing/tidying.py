"""Mending the ill-shaped cells that halving leaves in a draft. The mesh's own vertices are left alone."""

import numpy as np

from ddms.compute.arrays import Flags, Floats, Ints, dot_rows, unit_rows
from ddms.geometry.creases import Seams, seams
from ddms.geometry.remeshing.collapsing import Allowance, joined, sound_moves
from ddms.geometry.remeshing.draft import NORMAL, Draft
from ddms.geometry.surface import Surface

SHORTEST = 0.36  # of the longest that an edge should be


def flipped(draft: Draft) -> Draft:
    """Part pairs of cells at their other diagonal where that is shorter, if one of their vertices is new."""
    mesh, vertices = Surface(draft.points, draft.cells), draft.cells.ravel()
    edges = seams(mesh)
    far_left, far_right = (side[:, 0] // 3 * 9 + 3 - side.sum(axis=1) for side in edges)
    # The corners of the two cells that each flip would make.
    flips = np.column_stack([edges.left[:, 0], far_right, far_left, edges.right[:, 1], far_left, far_right])
    flips = flips[(vertices[flips].max(axis=1) >= draft.given) & _are_smooth(draft, edges)]
    gains = draft.excess(flips[:, 0], flips[:, 3]) / draft.excess(flips[:, 1], flips[:, 2])
    flips = flips[gains > 1.1][np.argsort(-gains[gains > 1.1], kind="stable")]
    flips = flips[_face_outward(draft, flips.reshape(-1, 2, 3)) & ~_are_linked(mesh, vertices[flips[:, 1:3]])]

    # Each cell takes part in one flip only, which is the one that gains most.
    pairs, ranks, best = flips[:, [0, 3]] // 3, np.arange(len(flips))[:, None], np.full(len(draft.cells), len(flips))
    np.minimum.at(best, pairs, ranks)
    flips = flips[np.all(best[pairs] == ranks, axis=1)]
    flips = flips[np.unique(np.sort(vertices[flips[:, 1:3]], axis=1), axis=0, return_index=True)[1]]
    sources = draft.sides[0]
    sources[flips[:, [0, 3]] // 3] = flips.reshape(-1, 2, 3)
    return draft._replace(cells=vertices[sources], traits=draft.corner_traits[sources])


def thinned(draft: Draft, slack: float) -> Draft:
    """Remove new vertices that lie very close to a neighbour, but for those on a crease."""
    mesh, vertices = Surface(draft.points, draft.cells), draft.cells.ravel()
    edges = seams(mesh)
    is_free = np.arange(len(draft.points)) >= draft.given
    is_free[vertices[edges.left[~_are_smooth(draft, edges)]]] = False
    starts, ends = (corners[is_free[draft.cells]] for corners in draft.sides)
    excess = draft.excess(starts, ends) / slack
    order = np.argsort(excess, kind="stable")[: np.sum(excess < SHORTEST)]
    starts, ends = starts[order], ends[order]

    anything = np.full(len(is_free), np.inf)
    allowed = Allowance(anything, anything, np.zeros(len(is_free)), np.zeros(len(is_free), dtype=int))
    normals = unit_rows(draft.traits[..., NORMAL].sum(axis=1))
    targets = sound_moves(mesh, normals, allowed, np.column_stack([vertices[starts], vertices[ends]]))
    is_made, heirs = targets[vertices[starts]] == vertices[ends], np.full(len(is_free), -1)
    heirs[vertices[starts[is_made]]] = ends[is_made]
    sources = np.where(heirs[draft.cells] < 0, draft.sides[0], heirs[draft.cells])
    stays, _, cells, is_whole = joined(draft.cells, targets)
    return draft._replace(points=draft.points[stays], cells=cells, traits=draft.corner_traits[sources[is_whole]])


def _are_smooth(draft: Draft, edges: Seams) -> Flags:
    left, right = (draft.corner_traits[side, NORMAL] for side in edges)
    return np.min(dot_rows(left, right), axis=1) > 0.999


def _face_outward(draft: Draft, pairs: Ints) -> Flags:
    """Whether both cells of each pair would lie along the smooth surface, and neither be a sliver."""
    points: Floats = draft.points[draft.cells.ravel()[pairs]]
    areas = np.cross(points[:, :, 1] - points[:, :, 0], points[:, :, 2] - points[:, :, 0])
    facing = dot_rows(areas, unit_rows(draft.corner_traits[pairs, NORMAL].sum(axis=2)))
    least = np.maximum(0.9 * np.linalg.norm(areas, axis=2), 0.1 * facing.sum(axis=1, keepdims=True))
    return np.min(facing - least, axis=1) > 0


def _are_linked(mesh: Surface, ends: Ints) -> Flags:
    count = len(mesh.points)
    links, wanted = mesh.topology.link_owners * count + mesh.topology.links, ends[:, 0] * count + ends[:, 1]
    return links[np.minimum(np.searchsorted(links, wanted), len(links) - 1)] == wanted
