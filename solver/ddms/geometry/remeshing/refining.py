"""Refining a triangle mesh where ice will grow. Its own vertices stay, and come first."""

import numpy as np

from ddms.geometry.remeshing.draft import Draft, first_draft
from ddms.geometry.remeshing.halving import halved
from ddms.geometry.remeshing.tidying import flipped, thinned
from ddms.geometry.scales import FRONT
from ddms.geometry.surface import Surface

MOST_NEW_CELLS = 150_000
MOST_ROUNDS = 14


def refined(surface: Surface) -> Surface:
    """The surface itself if it is fine enough already, or very large, or a flat sheet, or has no front."""
    extents = np.ptp(surface.points, axis=0)
    if extents.min() <= 1e-6 * extents.max():
        return surface
    if len(surface.cells) > 2 * MOST_NEW_CELLS or surface.cell_normals[:, 0].min() >= -FRONT:
        return surface
    first, slack = first_draft(surface), 1.0
    while (draft := _fine(first, slack)) is None:
        slack *= 1.4
    return surface if draft is first else Surface(draft.points, draft.cells, has_lid=surface.has_lid)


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
