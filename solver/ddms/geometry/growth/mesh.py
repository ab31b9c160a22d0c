"""Growing any mesh, of segments or of triangles, in the same steps as a ring."""

import math

import numpy as np

from ddms.arrays import Floats, dot_rows, unit_rows
from ddms.geometry.growth.faults import faulty_vertices
from ddms.geometry.growth.sliding import Reseating, slid
from ddms.geometry.growth.weave import Weave, cell_widths, pull, weave_of
from ddms.geometry.scales import body_scales
from ddms.geometry.surface import Surface

STRIDE = 0.5  # the farthest that a vertex moves at once, in cell widths
MOST_STRIDES = 60
STRIDES_TO_A_SLIDE = 4  # and to a search for faults
SHARPEST_CREASE = 0.35  # rad; a hollow that turns by more at one vertex fills up
SLIDING = 0.4  # passes of sliding, in body thickness times growth over cell width squared
MOST_SLIDES = 24
MOST_MENDS = 24


def grow_mesh(surface: Surface, clean: Surface, volumes: Floats) -> tuple[Surface, Reseating | None]:
    """Add a volume at each vertex. Where the surface would fold or cross, it is smoothed or else held back."""
    if not volumes.any():
        return surface, None
    weave, reseating = weave_of(clean), None
    widths = np.maximum(cell_widths(surface), 0.5 * weave.widths)
    pace = _mostly_under(np.abs(volumes) / (surface.areas * widths), np.abs(volumes))
    strides = min(max(math.ceil(pace / STRIDE), 1), MOST_STRIDES)
    rounds = math.ceil(strides / STRIDES_TO_A_SLIDE)
    volumes = volumes / rounds
    for _ in range(rounds):
        surface, step = _grown(surface, clean, weave, volumes, math.ceil(strides / rounds))
        volumes, reseating = step.amounts @ volumes, step.after(reseating)
    return surface, reseating


def swept_volume(before: Surface, after: Surface) -> float:
    """The volume between two positions of a surface. Simpson's rule is exact here."""
    middle = before.moved_to((before.points + after.points) / 2)
    shift = (after.points - before.points)[before.cells].mean(axis=1)
    stages = ((1, before), (4, middle), (1, after))
    return sum(w * float(np.einsum("i,ij,ij->", s.cell_areas, s.cell_normals, shift)) for w, s in stages) / 6


def _grown(before: Surface, clean: Surface, weave: Weave, volumes: Floats, strides: int) -> tuple[Surface, Reseating]:
    surface = before
    for _ in range(strides):
        heights = volumes / strides / np.maximum(surface.areas, 0.3 * clean.areas)
        surface = surface.moved_to(surface.points + heights[:, None] * _outward(surface, weave))
        surface = _hollows_filled(surface, weave, heights)

    heights = strides * np.abs(heights)
    peak = _mostly_under(heights, np.abs(volumes))
    risen = np.linalg.norm(surface.points - clean.points, axis=1) / weave.widths
    freedom = np.maximum(heights / (heights + 0.02 * peak), np.minimum(risen, 1))
    passes = SLIDING * peak * _mostly_under(body_scales(clean).thickness / weave.widths**2, np.abs(volumes))
    points, reseating = slid(surface, weave, freedom, min(math.ceil(passes), MOST_SLIDES))

    surface = surface.moved_to(points)
    lift = (reseating.values @ heights)[:, None] * _outward(surface, weave)
    reach = float(np.einsum("i,ij,ij->", surface.areas, surface.normals, lift))
    for _ in range(2 if reach > 0 else 0):
        missing = volumes.sum() - swept_volume(before, surface)
        surface = surface.moved_to(surface.points + np.clip(missing / reach, -0.5, 0.5) * lift)
    return _without_faults(surface, before, clean, weave), reseating


def _mostly_under(values: Floats, weights: Floats) -> float:
    """What the values stay under where nearly all of the weight lies."""
    return float(np.quantile(values[weights > 0], 0.95, weights=weights[weights > 0], method="inverted_cdf"))


def _outward(surface: Surface, weave: Weave) -> Floats:
    return unit_rows((surface.normals + 0.5 * pull(surface, weave.weights, surface.normals)) * weave.free_axes)


def _hollows_filled(surface: Surface, weave: Weave, heights: Floats) -> Surface:
    """Draw sharp hollows towards their neighbours, before their sides can pass through each other."""
    towards, widths = pull(surface, weave.weights, surface.points), cell_widths(surface)
    turns = 2 * np.arctan(dot_rows(towards, surface.normals) / widths)
    rates = np.clip(4 * heights / widths, 0, 0.5) * (1 - SHARPEST_CREASE / np.maximum(turns, SHARPEST_CREASE))
    return surface.moved_to(surface.points + rates[:, None] * towards * weave.free_axes)


def _without_faults(surface: Surface, before: Surface, clean: Surface, weave: Weave) -> Surface:
    """Even out the ice round each fault, more widely as it persists. If that fails, go back to `before` there."""
    faulty = faulty_vertices(surface, before, clean)
    for attempt in range(MOST_MENDS):
        if not faulty.any():
            return surface
        region, previous = 1.0 * faulty, surface
        for _ in range(1 + attempt // 4):
            region = np.maximum(region, surface.neighbour_mean(region))
        points, share = surface.points, 0.7 * region[:, None] * weave.free_axes
        for _ in range(3):
            points = points + share * pull(surface, weave.weights, points - clean.points)
        surface = surface.moved_to(points)
        faulty = faulty_vertices(surface, previous, clean)
    while faulty.any():
        previous, surface = surface, surface.moved_to(np.where(faulty[:, None], before.points, surface.points))
        faulty = faulty_vertices(surface, previous, clean)
    return surface
