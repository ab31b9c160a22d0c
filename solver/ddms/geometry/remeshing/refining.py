"""Refining a triangle mesh where ice will grow. Its own vertices stay, and come first."""

import numpy as np

from ddms.compute.arrays import dot_rows
from ddms.geometry.crossings import crossing_cells
from ddms.geometry.nearest import nearest
from ddms.geometry.parts import remeshed
from ddms.geometry.remeshing.draft import NORMAL, ROUNDING, Draft, first_draft
from ddms.geometry.remeshing.halving import halved
from ddms.geometry.remeshing.tidying import flipped, thinned
from ddms.geometry.surface import Surface

MOST_NEW_CELLS = 150_000
MOST_ROUNDS = 14
MOST_TRIES = 3


def refined(surface: Surface) -> Surface:
    """The surface itself if it is fine enough already, or very large, or a flat sheet, or has no front."""
    extents = np.ptp(surface.points, axis=0)
    if extents.min() <= 1e-6 * extents.max():
        return surface
    if len(surface.cells) > 2 * MOST_NEW_CELLS or surface.cell_normals[:, 0].min() > -0.02:
        return surface
    first, slack = first_draft(surface), 1.0
    for _ in range(MOST_TRIES):
        while (draft := _fine(first, slack)) is None:
            slack *= 1.4
        if draft is first:
            return surface
        fine = Surface(draft.points, draft.cells)
        new = np.flatnonzero(fine.cells.max(axis=1) >= len(surface.points))
        is_folded = dot_rows(fine.cell_normals[new], draft.traits[new, :, NORMAL].mean(axis=1)) < 0.3
        faulty = np.append(crossing_cells(fine, new), new[is_folded])
        if not len(faulty):
            break
        # Where rounding has folded a cell or pushed it through another, as it may at a junction, the facets stay flat.
        under = nearest(surface, fine.points[fine.cells[faulty].ravel()]).cells
        first.traits[np.isin(surface.cells, surface.cells[under]), ROUNDING] = 0
    return remeshed(surface, fine.points, fine.cells)


def _fine(first: Draft, slack: float) -> Draft | None:
    """None if edges `slack` times as long as they should be would still make too many cells."""
    draft = first
    for _ in range(MOST_ROUNDS):
        finer = halved(draft, slack)
        if finer is draft:
            break
        if len(finer.cells) > len(first.cells) + MOST_NEW_CELLS:
            return None
        before, draft = draft, flipped(thinned(flipped(thinned(flipped(finer), slack)), slack))
        if len(draft.cells) - len(before.cells) <= 0.01 * (len(draft.cells) - len(first.cells)):
            break
    return draft
