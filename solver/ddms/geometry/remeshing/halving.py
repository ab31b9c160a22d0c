"""Halving the edges of a draft that are too long.

New vertices lie on the smooth surface that the normals describe, since the air would feel every kink.
"""

import numpy as np

from ddms.compute.arrays import Floats, Ints, dot_rows, sum_by, unit_rows
from ddms.geometry.remeshing.draft import NORMAL, ROUNDING, THICKNESS, Draft

LONG_EDGE = 0.3  # thicknesses


def halved(draft: Draft, slack: float) -> Draft:
    """The draft itself if no edge is over `slack` times as long as it should be."""
    starts, ends = draft.cells, np.roll(draft.cells, -1, axis=1)
    keys = np.minimum(starts, ends) * len(draft.points) + np.maximum(starts, ends)
    edges = np.unique(keys, return_inverse=True)[1].reshape(-1, 3)
    excess = np.zeros(edges.max() + 1)
    np.maximum.at(excess, edges, draft.excess(*draft.sides))
    # Only edges that are about the longest of a cell are taken, which keeps the cells well shaped.
    is_longest = excess[edges] >= 0.7 * excess[edges].max(axis=1, keepdims=True)
    chosen = (excess > slack) & (np.bincount(edges[is_longest], minlength=len(excess)) > 0)
    if not chosen.any():
        return draft
    points = np.vstack([draft.points, _curved_middles(draft, edges)[chosen]])
    middles = len(draft.points) + np.cumsum(chosen) - 1
    cells, traits = _parted(draft, points, middles[edges], (excess * chosen)[edges])
    return draft._replace(points=points, cells=cells, traits=traits)


def _parted(draft: Draft, points: Floats, middles: Ints, urgency: Floats) -> tuple[Ints, Floats]:
    """The cells and their traits, with each cell parted at the middles of its urgent sides, the most urgent first."""
    cells, traits = draft.cells, draft.traits
    while (parting := np.any(urgency, axis=1)).any():
        urgent_first = (
            np.flatnonzero(parting)[:, None],
            (np.argmax(urgency[parting], axis=1)[:, None] + np.arange(3)) % 3,
        )
        new_cells, new_traits = np.stack([cells[urgent_first]] * 2), np.stack([traits[urgent_first]] * 2)
        new_middles, new_urgency = np.stack([middles[urgent_first]] * 2), np.stack([urgency[urgent_first]] * 2)
        side = points[new_cells[0, :, 1]] - points[new_cells[0, :, 0]]
        new_traits[0, :, 1] = new_traits[1, :, 0] = _traits_midway(new_traits[0, :, :2], side)
        new_cells[0, :, 1] = new_cells[1, :, 0] = new_middles[0, :, 0]
        new_urgency[0, :, [0, 1]] = new_urgency[1, :, [0, 2]] = 0
        cells, traits = np.concatenate([cells[~parting], *new_cells]), np.concatenate([traits[~parting], *new_traits])
        middles = np.concatenate([middles[~parting], *new_middles])
        urgency = np.concatenate([urgency[~parting], *new_urgency])
    return cells, traits


def _traits_midway(ends: Floats, side: Floats) -> Floats:
    """A long edge may end at a tip whose normal leans along it. That lean does not reach its middle."""
    traits, along = ends.mean(axis=1), unit_rows(side)
    is_long = np.linalg.norm(side, axis=1) > LONG_EDGE * traits[:, THICKNESS]
    normals = traits[:, NORMAL]
    traits[:, NORMAL] = unit_rows(normals - (is_long * dot_rows(normals, along))[:, None] * along)
    return traits


def _curved_middles(draft: Draft, edges: Ints) -> Floats:
    """The middle of an arc that bows as far as both ends of its edge agree. A crease bows with both its sides."""
    corners, normals, uses = draft.points[draft.cells], draft.traits[..., NORMAL], np.bincount(edges.ravel())
    sides, next_normals = np.roll(corners, -1, axis=1) - corners, np.roll(normals, -1, axis=1)
    leaving, arriving = -dot_rows(sides, normals), dot_rows(sides, next_normals)
    product, upward = leaving * arriving, unit_rows(normals + next_normals)
    heights = np.divide(product, 2 * (leaving + arriving), out=np.zeros_like(product), where=product > 0)
    heights *= np.minimum(draft.traits[..., ROUNDING], np.roll(draft.traits[..., ROUNDING], -1, axis=1))

    def mean(values: Floats) -> Floats:
        return sum_by(edges.ravel(), values.reshape(-1, 3), len(uses)) / uses[:, None]

    agreement = np.sum(mean(upward) ** 2, axis=1, keepdims=True)
    straight, bows = mean(corners + sides / 2), mean(heights[..., None] * upward) / np.maximum(agreement, 0.5)
    low, high = draft.points.min(axis=0), draft.points.max(axis=0)
    in_wall = (uses == 1)[:, None] & (np.minimum(straight - low, high - straight) <= 1e-6 * np.max(high - low))
    return straight + np.where(in_wall, 0, bows)
