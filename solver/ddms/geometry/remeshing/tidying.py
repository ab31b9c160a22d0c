"""Mending the ill-shaped cells that halving leaves in a draft. The mesh's own vertices are left alone."""

import numpy as np

from ddms.compute.arrays import Flags, Floats, Ints, dot_rows, unit_rows
from ddms.compute.jit import kernel
from ddms.geometry.creases import Seams, seams
from ddms.geometry.remeshing.collapsing import Allowance, joined, sound_moves
from ddms.geometry.remeshing.draft import NORMAL, Draft
from ddms.geometry.surface import Surface
from ddms.geometry.vectors import dot, row

SHORTEST = 0.36  # of the longest that an edge should be


def flipped(draft: Draft) -> Draft:
    """Part pairs of cells at their other diagonal where that is shorter, if one of their vertices is new."""
    mesh, vertices = Surface(draft.points, draft.cells), draft.cells.ravel()
    edges = seams(mesh)
    (far_left, far_right), starts, ends = edges.far_corners, edges.left[:, 0], edges.right[:, 1]
    gains = draft.excess(starts, ends) / draft.excess(far_right, far_left)
    chosen = np.flatnonzero((gains > 1.1) & _are_smooth(draft, edges))
    chosen = chosen[np.argsort(-gains[chosen], kind="stable")]
    # The corners of the two cells that each flip would make.
    flips = np.column_stack([corners[chosen] for corners in (starts, far_right, far_left, ends, far_left, far_right)])
    flips = flips[vertices[flips].max(axis=1) >= draft.given]
    flips = flips[_face_outward(draft, flips.reshape(-1, 2, 3)) & ~_are_linked(mesh, vertices[flips[:, 1:3]])]

    # Each cell takes part in one flip only, which is the one that gains most.
    pairs, ranks, best = flips[:, [0, 3]] // 3, np.arange(len(flips))[:, None], np.full(len(draft.cells), len(flips))
    np.minimum.at(best, pairs, ranks)
    flips = flips[np.all(best[pairs] == ranks, axis=1)]
    flips = flips[np.unique(np.sort(vertices[flips[:, 1:3]], axis=1), axis=0, return_index=True)[1]]
    cells, traits, sources = draft.cells.copy(), draft.traits.copy(), flips.reshape(-1, 3)
    changed = flips[:, [0, 3]].ravel() // 3
    cells[changed], traits[changed] = vertices[sources], draft.corner_traits[sources]
    return draft._replace(cells=cells, traits=traits)


def thinned(draft: Draft, slack: float) -> Draft:
    """Remove new vertices that lie very close to a neighbour, but for those on a crease."""
    mesh, vertices = Surface(draft.points, draft.cells), draft.cells.ravel()
    edges = seams(mesh)
    is_free = np.arange(len(draft.points)) >= draft.given
    is_free[vertices[edges.left[~_are_smooth(draft, edges)]]] = False
    starts, ends = (corners[is_free[draft.cells]] for corners in draft.sides)
    excess = draft.excess(starts, ends) / slack
    order = np.flatnonzero(excess < SHORTEST)
    order = order[np.argsort(excess[order], kind="stable")]
    starts, ends = starts[order], ends[order]

    allowed = Allowance.of_anything(len(is_free))
    normals = unit_rows(np.einsum("ijk->ik", draft.traits[..., NORMAL]))
    targets = sound_moves(mesh, normals, allowed, np.column_stack([vertices[starts], vertices[ends]]))
    is_made, heirs = targets[vertices[starts]] == vertices[ends], np.full(len(is_free), -1)
    heirs[vertices[starts[is_made]]] = ends[is_made]
    sources = np.where(heirs[draft.cells] < 0, draft.sides[0], heirs[draft.cells])
    stays, _, cells, is_whole = joined(draft.cells, targets)
    traits = draft.corner_traits.take(sources[is_whole], axis=0)
    return draft._replace(points=draft.points[stays], cells=cells, traits=traits, bows=draft.bows[stays])


def _are_smooth(draft: Draft, edges: Seams) -> Flags:
    are_smooth = np.empty(len(edges.left), dtype=bool)
    _compare_normals(draft.corner_traits, edges, are_smooth)
    return are_smooth


@kernel
def _compare_normals(traits: Floats, edges: Seams, are_smooth: Flags) -> None:
    for edge in range(len(are_smooth)):
        at_start = dot(row(traits, edges.left[edge, 0]), row(traits, edges.right[edge, 0]))
        are_smooth[edge] = (
            min(at_start, dot(row(traits, edges.left[edge, 1]), row(traits, edges.right[edge, 1]))) > 0.999
        )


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
