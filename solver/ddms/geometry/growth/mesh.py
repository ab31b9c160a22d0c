"""Growing any mesh, of segments or of triangles."""

import math

import numpy as np

from ddms.arrays import Floats
from ddms.geometry.growth.faults import faulty_vertices
from ddms.geometry.surface import Surface

STRIDE = 0.5  # the farthest that a vertex moves at once, in lengths of its shortest edge
MOST_STRIDES = 20


def grow_mesh(surface: Surface, clean: Surface, volumes: Floats) -> Surface:
    """Add a volume at each vertex. Where the surface would fold or cross, its volume goes to the rest."""
    if not volumes.any():
        return surface
    spacing, free = _shortest_edges(clean), _free_axes(clean)
    pace = np.quantile((np.abs(volumes) / (surface.areas * spacing))[volumes != 0], 0.98)
    strides = min(max(math.ceil(pace / STRIDE), 1), MOST_STRIDES)
    for _ in range(strides):
        heights = volumes / strides / surface.areas
        normals = (surface.normals + surface.neighbour_mean(surface.normals)) * free
        normals /= np.maximum(np.linalg.norm(normals, axis=1), 0.1)[:, None]
        lifted = surface.moved_to(surface.points + heights[:, None] * normals)
        evening = np.minimum(2 * np.abs(heights) / spacing, 0.5)[:, None] * free
        points = lifted.points + evening * _evening_out(lifted, clean)
        surface = _fitted(surface, clean, points, np.abs(heights)[:, None] * normals, volumes.sum() / strides)
    return surface


def swept_volume(before: Surface, after: Surface) -> float:
    """The volume between two positions of a surface. Simpson's rule is exact here."""
    middle = before.moved_to((before.points + after.points) / 2)
    shift = (after.points - before.points)[before.cells].mean(axis=1)
    stages = ((1, before), (4, middle), (1, after))
    return sum(w * float(np.einsum("i,ij,ij->", s.cell_areas, s.cell_normals, shift)) for w, s in stages) / 6


def _evening_out(surface: Surface, clean: Surface) -> Floats:
    """Towards the neighbours' mean displacement: along the surface, and outward in hollows."""
    shift = surface.points - clean.points
    pull = surface.neighbour_mean(shift) - shift
    inward = np.minimum(np.einsum("ij,ij->i", pull, surface.normals), 0)
    pull -= inward[:, None] * surface.normals
    pull[surface.topology.on_rim & (surface.dimension == 2)] = 0
    return pull


def _fitted(before: Surface, clean: Surface, points: Floats, lift: Floats, volume: float) -> Surface:
    """Lift the points until the volume is right, and hold back those that make faults."""
    for attempt in range(len(points)):
        reach = float(np.einsum("i,ij,ij->", before.areas, before.normals, lift))
        for _ in range(2 if reach > 0 and attempt < 4 else 0):
            missing = volume - swept_volume(before, before.moved_to(points))
            points = points + np.clip(missing / reach, -0.5, 0.5) * lift
        after = before.moved_to(points)
        faulty = faulty_vertices(after, before, clean)
        if not faulty.any():
            return after
        points, lift = np.where(faulty[:, None], before.points, points), lift * ~faulty[:, None]
    return before


def _shortest_edges(surface: Surface) -> Floats:
    start, links = surface.topology.link_start, surface.topology.links
    lengths = np.linalg.norm(surface.points[links] - np.repeat(surface.points, np.diff(start), axis=0), axis=1)
    return np.minimum.reduceat(lengths, start[:-1])


def _free_axes(clean: Surface) -> Floats:
    """1 where a vertex may move along an axis. An open edge in a plane of symmetry stays in it."""
    low, high = clean.points.min(axis=0), clean.points.max(axis=0)
    at_end = np.minimum(clean.points - low, high - clean.points) <= 1e-6 * (high - low).max()
    return 1.0 - (clean.topology.on_rim[:, None] & at_end & (np.abs(clean.normals) < 0.8) & (high > low))
