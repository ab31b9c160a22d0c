"""Mending the folds and crossings that a step of growth has made in a mesh."""

import numpy as np

from ddms.compute.arrays import Flags, Floats, dot_rows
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
        patch = _widened(surface, faulty, 1 + persistence // 2)
        relax = _filled if is_filling else _evened
        surface = surface.moved_to(relax(surface, before, weave, patch, PASSES * (1 + persistence)))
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


def _widened(surface: Surface, vertices: Flags, rows: int) -> Flags:
    for _ in range(rows):
        vertices = vertices | np.logical_or.reduceat(vertices[surface.topology.links], surface.topology.link_start[:-1])
    return vertices


def _filled(surface: Surface, before: Surface, weave: Weave, patch: Flags, passes: int) -> Floats:
    """Towards the neighbours' mean, but never back into the ice that was there before."""
    points, mean, normals = surface.points.copy(), weave.mean[patch], before.normals[patch]
    for _ in range(passes):
        moved = points[patch] + 0.7 * (mean @ points - points[patch]) * weave.free_axes[patch]
        sunk = np.minimum(dot_rows(moved - before.points[patch], normals), 0)
        points[patch] = moved - sunk[:, None] * normals * weave.free_axes[patch]
    return points


def _evened(surface: Surface, before: Surface, weave: Weave, patch: Flags, passes: int) -> Floats:
    steps, mean = surface.points - before.points, weave.mean[patch]
    for _ in range(3 * passes):
        steps[patch] += 0.7 * (mean @ steps - steps[patch]) * weave.free_axes[patch]
    return np.where(patch[:, None], before.points + steps, surface.points)
