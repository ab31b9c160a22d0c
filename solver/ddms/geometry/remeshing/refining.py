"""Refining a triangle mesh where ice will grow. Its own vertices stay, and come first."""

from dataclasses import replace

import numpy as np

from ddms.compute.arrays import Floats, dot_rows
from ddms.geometry.boxes import sort_into_leaves
from ddms.geometry.crossings import crossing_cells
from ddms.geometry.nearest import nearest
from ddms.geometry.parts import remeshed
from ddms.geometry.remeshing.draft import NORMAL, Draft, even_draft, first_draft
from ddms.geometry.remeshing.halving import halved
from ddms.geometry.remeshing.tidying import flipped, thinned
from ddms.geometry.surface import Surface

MOST_NEW_CELLS = 150_000
MOST_ROUNDS = 14
MOST_TRIES = 4


def refined(surface: Surface) -> Surface:
    """The surface itself if it is fine enough already, or very large, or a flat sheet, or has no front."""
    extents = np.ptp(surface.points, axis=0)
    if extents.min() <= 1e-6 * extents.max():
        return surface
    if len(surface.cells) > 2 * MOST_NEW_CELLS or surface.cell_normals[:, 0].min() > -0.02:
        return surface
    return _refined_from(first_draft(surface), surface)


def refined_evenly(surface: Surface, spacing: float) -> Surface:
    """With no edge much longer than the spacing."""
    return _refined_from(even_draft(surface, np.full(len(surface.points), spacing), len(surface.points)), surface)


def _refined_from(first: Draft, surface: Surface) -> Surface:
    draft = _fine(first)
    if len(draft.points) == draft.given:
        return surface
    draft = _in_order(draft)
    return replace(remeshed(surface, _without_folds(draft, surface), draft.cells), coarse=surface)


def _fine(first: Draft) -> Draft:
    """Where there would be too many cells, all edges stay longer by the same slack."""
    draft, slack = first, 1.0
    for _ in range(MOST_ROUNDS):
        while len((finer := halved(draft, slack)).cells) > len(first.cells) + MOST_NEW_CELLS:
            slack *= 1.4
        if finer is draft:
            break
        before, draft = draft, flipped(thinned(flipped(thinned(flipped(finer), slack)), slack))
        if len(draft.cells) - len(before.cells) <= 0.02 * (len(draft.cells) - len(first.cells)):
            break
    return draft


def _in_order(draft: Draft) -> Draft:
    """Neighbours among the new vertices and among the cells get close numbers, which every later search gains by."""
    leaves = sort_into_leaves(draft.points[draft.given :], 16)
    order = np.append(np.arange(draft.given), draft.given + leaves[leaves >= 0])
    cells = np.argsort(order)[draft.cells]
    rows = np.argsort(cells.max(axis=1), kind="stable")
    return draft._replace(
        points=draft.points[order], bows=draft.bows[order], cells=cells[rows], traits=draft.traits[rows]
    )


def _without_folds(draft: Draft, given: Surface) -> Floats:
    """Where rounding has folded a cell or pushed it through another, as it may at a junction, the facets stay flat."""
    fine, is_flat, under = Surface(draft.points, draft.cells), np.zeros(len(given.points)), None
    suspects = np.flatnonzero(draft.cells.max(axis=1) >= draft.given)
    for _ in range(MOST_TRIES):
        is_folded = dot_rows(fine.cell_normals[suspects], draft.traits[suspects, :, NORMAL].mean(axis=1)) < 0.3
        faulty = draft.cells[np.append(crossing_cells(fine, suspects), suspects[is_folded])]
        if not len(faulty):
            break
        under = under or nearest(given, draft.points - draft.bows)
        is_flat[given.cells[under.cells[faulty]]] = 1
        points = draft.points - given.interpolate(is_flat, under.cells, under.weights)[:, None] * draft.bows
        suspects = np.flatnonzero((points != fine.points).any(axis=1)[draft.cells].any(axis=1))
        fine = fine.moved_to(points)
    return fine.points
