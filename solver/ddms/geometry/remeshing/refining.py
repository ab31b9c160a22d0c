"""Refining a triangle mesh where ice will grow, by halving edges. Its own vertices stay, and come first.

Cells become short across a leading edge and stay long along it. New vertices lie on the smooth
surface that the normals describe, since the air would feel every kink of a faceted one.
"""

from typing import NamedTuple

import numpy as np

from ddms.arrays import Floats, Ints, sum_by, unit_rows
from ddms.geometry.creases import corner_normals
from ddms.geometry.nearest import nearest
from ddms.geometry.scales import body_scales
from ddms.geometry.surface import Surface

NOSE_SPACING = 0.05  # the longest edge across a nose, over the geometric mean of its diameter and thickness
WIDENING = 0.15  # of that length, per distance behind the front
LONGEST_EDGE = 1.5  # thicknesses
FRONT = 0.35  # the cosine to the wind above which the wall counts as the front
FLATTEST = 1.0  # over the thickness: a smaller curvature sets no direction apart
MOST_NEW_CELLS = 150_000
MOST_ROUNDS = 14


class _Draft(NamedTuple):
    """Side k of a cell runs from its corner k to the next."""

    points: Floats
    cells: Ints
    traits: Floats
    """(cells, 3, 7): at each corner the normal, the curvature, the thickness, and the two longest edges wanted."""


_NORMAL, _CURVATURE, _THICKNESS, _ACROSS, _ALONG = slice(0, 3), 3, 4, 5, 6


def refined(surface: Surface) -> Surface:
    """The surface itself if it is fine enough already."""
    if len(surface.cells) > 2 * MOST_NEW_CELLS or surface.cell_normals[:, 0].min() >= -FRONT:
        return surface
    slack = 1.0
    while (draft := _halved_until_fine(surface, slack)) is None:
        slack *= 1.4
    return surface if len(draft.cells) == len(surface.cells) else Surface(draft.points, draft.cells, 0, surface.has_lid)


def distance_behind_front(surface: Surface, points: Floats) -> Floats:
    """From the nearest cell that faces upstream; on a needle, from those that do so most."""
    facing = -surface.cell_normals[:, 0]
    front = surface.cells[facing >= min(FRONT, 0.9 * facing.max())]
    return nearest(Surface(surface.points, front), points).distances


def _halved_until_fine(surface: Surface, slack: float) -> _Draft | None:
    """None if edges `slack` times as long as wanted would still make too many cells."""
    draft, behind = _first_draft(surface), np.zeros(0)
    for _ in range(MOST_ROUNDS):
        behind = np.append(behind, distance_behind_front(surface, draft.points[len(behind) :]))
        starts, ends = draft.cells, np.roll(draft.cells, -1, axis=1)
        keys = np.minimum(starts, ends) * len(draft.points) + np.maximum(starts, ends)
        edges = np.unique(keys, return_inverse=True)[1].reshape(-1, 3)
        excess = np.zeros(edges.max() + 1)
        np.maximum.at(excess, edges, _excess(draft, behind[draft.cells]) / slack)
        if excess.max() <= 1:
            break
        # The longest edges go first, which keeps the cells well shaped.
        is_longest = excess[edges] >= 0.7 * excess[edges].max(axis=1, keepdims=True)
        excess[sum_by(edges.ravel(), is_longest.ravel(), len(excess)) == 0] = 0
        draft = _halved(draft, edges, excess, surface)
        if len(draft.cells) > len(surface.cells) + MOST_NEW_CELLS:
            return None
    return draft


def _first_draft(surface: Surface) -> _Draft:
    normals = corner_normals(surface)
    thickness, nose = (values[surface.cells] for values in body_scales(surface))
    bends = _greatest_bend(surface, normals)
    lengths_wanted = (NOSE_SPACING * np.sqrt(thickness * nose), LONGEST_EDGE * thickness)
    traits = np.stack([np.repeat(bends[:, None], 3, axis=1), thickness, *lengths_wanted], axis=2)
    return _Draft(surface.points, surface.cells, np.concatenate([normals, traits], axis=2))


def _greatest_bend(surface: Surface, normals: Floats) -> Floats:
    """The greatest curvature in each cell, from the turn of its corners' normals."""
    corners = surface.points[surface.cells]
    opposite = np.roll(corners, -2, axis=1) - np.roll(corners, -1, axis=1)
    slopes = np.cross(surface.cell_normals[:, None], opposite) / (2 * surface.cell_areas[:, None, None])
    return np.linalg.norm(np.einsum("cki,ckj->cij", normals - normals[:, :1], slopes), axis=(1, 2))


def _excess(draft: _Draft, behind: Floats) -> Floats:
    """Each side's length over the length wanted, given how far each corner lies behind the front.

    A side's part across the nose is its turn over the curvature, or the way that it runs aft. On a
    flat front no direction is set apart, so there its whole length counts.
    """
    corners, following = draft.points[draft.cells], np.roll(draft.traits, -1, axis=1)
    lengths, mean = np.linalg.norm(np.roll(corners, -1, axis=1) - corners, axis=2), (draft.traits + following) / 2
    turns = np.linalg.norm(following[..., _NORMAL] - draft.traits[..., _NORMAL], axis=2)
    next_behind, flattest = np.roll(behind, -1, axis=1), FLATTEST / mean[..., _THICKNESS]
    across = np.maximum(turns / np.maximum(mean[..., _CURVATURE], flattest), np.abs(next_behind - behind))
    is_flat_front = (mean[..., _CURVATURE] < flattest / 2) & (mean[..., 0] < -2 * FRONT)
    across = np.where(is_flat_front, lengths, np.minimum(across, lengths))
    widening = WIDENING * np.minimum(behind, next_behind)
    return np.maximum(across / (mean[..., _ACROSS] + widening), lengths / (mean[..., _ALONG] + 4 * widening))


def _halved(draft: _Draft, edges: Ints, excess: Floats, original: Surface) -> _Draft:
    """Put a vertex on each edge that is too long, and part each cell at those, the longest first."""
    chosen = excess > 1
    middles = np.where(chosen, len(draft.points) + np.cumsum(chosen) - 1, -1)[edges]
    points = np.vstack([draft.points, _curved_middles(draft, edges, original)[chosen]])
    cells, traits, urgency = draft.cells, draft.traits, np.where(chosen, excess, 0)[edges]
    while (parting := urgency.any(axis=1)).any():
        order = (np.argmax(urgency[parting], axis=1)[:, None] + np.arange(3)) % 3
        rows = np.flatnonzero(parting)[:, None]
        turned = [values[rows, order] for values in (cells, traits, middles, urgency)]
        first, second = ([values.copy() for values in turned] for _ in range(2))
        first[0][:, 1] = second[0][:, 0] = turned[2][:, 0]
        first[1][:, 1] = second[1][:, 0] = turned[1][:, :2].mean(axis=1)
        first[3][:, [0, 1]] = second[3][:, [0, 2]] = 0
        cells, traits, middles, urgency = (
            np.concatenate([whole[~parting], one, other])
            for whole, one, other in zip((cells, traits, middles, urgency), first, second, strict=True)
        )
    traits[..., _NORMAL] = unit_rows(traits[..., _NORMAL])
    return _Draft(points, cells, traits)


def _curved_middles(draft: _Draft, edges: Ints, original: Surface) -> Floats:
    """The middle of the cubic that leaves each end of an edge along the wall. A crease bows with both its sides."""
    corners, normals = draft.points[draft.cells], draft.traits[..., _NORMAL]
    sides, next_normals = np.roll(corners, -1, axis=1) - corners, np.roll(normals, -1, axis=1)
    rises = [np.einsum("ckj,ckj->ck", sides, ends)[..., None] * ends for ends in (normals, next_normals)]

    def mean(values: Floats) -> Floats:
        return sum_by(edges.ravel(), values.reshape(-1, 3), len(uses)) / uses[:, None]

    uses = np.bincount(edges.ravel())
    agreement = np.sum(mean(unit_rows(normals + next_normals)) ** 2, axis=1, keepdims=True)
    straight, bows = mean(corners + sides / 2), mean((rises[1] - rises[0]) / 8) / np.maximum(agreement, 0.5)
    low, high = original.points.min(axis=0), original.points.max(axis=0)
    in_wall = (uses == 1)[:, None] & (np.minimum(straight - low, high - straight) <= 1e-6 * np.max(high - low))
    return straight + np.where(in_wall, 0, bows)
