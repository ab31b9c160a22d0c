"""Mending the folds and crossings that a step of growth has made in a mesh."""

import numpy as np

from ddms.compute.arrays import Flags, Floats, Ints, dot_rows
from ddms.geometry.growth.faults import faults_at, faulty_vertices
from ddms.geometry.growth.weave import Weave
from ddms.geometry.surface import Surface, once_for_each_surface

FILLINGS, EVENINGS = 10, 8  # attempts of each kind
PASSES = 4  # in the first attempt


def without_faults(surface: Surface, before: Surface, clean: Surface, weave: Weave) -> Surface:
    """First fill and relax the ice round each fault. If it stays, let that patch move as one; and else not at all."""
    faulty = faulty_vertices(surface, before, clean)
    is_sound = _sound_when_clean(clean) if faulty.any() else faulty
    faulty &= is_sound
    if not faulty.any():
        return surface
    for attempt in range(FILLINGS + EVENINGS):
        is_filling, persistence = attempt < FILLINGS, attempt % FILLINGS
        patch = _widened(weave, faulty, 1 + persistence // 2)
        relax = _filled if is_filling else _evened
        surface = surface.moved_to(relax(surface, before, weave, np.flatnonzero(patch), PASSES * (1 + persistence)))
        faulty = faults_at(surface, patch, clean) & is_sound
        if not faulty.any():
            break
    while (faulty := faulty_vertices(surface, before, clean) & is_sound & _has_moved(surface, before)).any():
        surface = surface.moved_to(np.where(faulty[:, None], before.points, surface.points))
    return surface


@once_for_each_surface
def _sound_when_clean(clean: Surface) -> Flags:
    """Cells that cross in the user's own mesh cannot be mended by the ice, and must not hold it back."""
    return ~faults_at(clean, np.ones(len(clean.points), dtype=bool), clean)


def _has_moved(surface: Surface, before: Surface) -> Flags:
    return np.abs(surface.points - before.points).max(axis=1) > 0


def _widened(weave: Weave, vertices: Flags, rows: int) -> Flags:
    vertices = vertices.copy()
    for _ in range(rows):
        vertices[weave.mean[np.flatnonzero(vertices)].indices] = True
    return vertices


def _filled(surface: Surface, before: Surface, weave: Weave, patch: Ints, passes: int) -> Floats:
    """Towards the neighbours' mean, but never back into the ice that was there before."""
    mean, free_axes = weave.mean[patch], weave.free_axes[patch]
    floor, normals = before.points[patch], before.normals[patch]
    points, own = surface.points.copy(), surface.points[patch]
    for _ in range(passes):
        moved = own + 0.7 * (mean @ points - own) * free_axes
        sunk = np.minimum(dot_rows(moved - floor, normals), 0)
        points[patch] = own = moved - sunk[:, None] * normals * free_axes
    return points


def _evened(surface: Surface, before: Surface, weave: Weave, patch: Ints, passes: int) -> Floats:
    mean, free_axes = weave.mean[patch], weave.free_axes[patch]
    points, steps = surface.points.copy(), surface.points - before.points
    own = steps[patch]
    for _ in range(3 * passes):
        steps[patch] = own = own + 0.7 * (mean @ steps - own) * free_axes
    points[patch] = before.points[patch] + own
    return points
