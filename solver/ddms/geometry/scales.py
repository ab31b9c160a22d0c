"""The lengths that the physics is measured against, at each vertex of a clean body.

A wing and the fuselage that carries it each need their own. On a mesh, a part's thickness is the
diameter of the largest ball that fits inside it, straight upstream or downstream of the vertex.
"""

from typing import NamedTuple

import numpy as np

from ddms.compute.arrays import Floats, Ints, sum_by
from ddms.compute.jit import kernel
from ddms.compute.threads import in_chunks
from ddms.geometry.nearest import nearest
from ddms.geometry.outline import along_chord, nose_diameter
from ddms.geometry.rays import depths_behind
from ddms.geometry.surface import Surface, once_for_each_surface
from ddms.geometry.topology import bodies

FRONT = 0.35  # the cosine to the wind above which the wall counts as the front
TRIAL_BALLS = 6000
SHARPEST_NOSE, BLUNTEST_NOSE = 0.1, 2.0  # nose diameters, in thicknesses


class Scales(NamedTuple):
    thickness: Floats
    nose_diameter: Floats
    sweep_cosine: Floats
    """The most that the wall faces upstream along the leading edge near by."""


class _Balls(NamedTuple):
    places: Floats
    """y and z of their centres."""
    radii: Floats
    bodies: Ints


@once_for_each_surface
def body_scales(clean: Surface) -> Scales:
    if clean.rings:
        return _of_rings(clean)
    balls = _inscribed_balls(clean) if clean.dimension == 3 else None
    if balls is None:
        thickness = np.full(len(clean.points), clean.thickness)
        return Scales(thickness, thickness, np.ones_like(thickness))
    owners = np.zeros(len(clean.points), dtype=int)
    in_chunks(_find_owners, len(owners), clean.points, bodies(clean.cells, len(owners)), balls, owners)
    return Scales(*(values[owners] for values in (2 * balls.radii, *_noses(clean, balls, owners))))


def typical_thickness(clean: Surface) -> float:
    """One thickness for the whole body: a mean that favours its thin parts, which ice most."""
    if clean.rings:
        return clean.thickness
    weights = clean.areas * (np.maximum(-clean.normals[:, 0], 0) ** 4 + 1e-9)
    return float(weights.sum() / np.sum(weights / body_scales(clean).thickness))


def distance_behind_front(surface: Surface, points: Floats) -> Floats:
    """From the nearest cell that faces upstream; on a needle, from those that do so most."""
    facing = -surface.cell_normals[:, 0]
    front = surface.cells[facing >= min(FRONT, facing.max() - 0.1 * abs(facing.max()))]
    return nearest(Surface(surface.points, front), points).distances


def curvature(surface: Surface) -> Floats:
    """How fast the normal turns at each vertex, in the direction in which it turns fastest."""
    slopes = np.stack([surface.gradient(component) for component in surface.normals.T], axis=1)
    total, squares = np.einsum("ijj->i", slopes), np.einsum("ijk,ijk->i", slopes, slopes)
    return (np.abs(total) + np.sqrt(np.maximum(2 * squares - total**2, 0))) / 2


def _of_rings(clean: Surface) -> Scales:
    rings = clean.ring_points
    diameters = np.array([nose_diameter(along_chord(ring) if clean.elements > 1 else ring) for ring in rings])
    cosines = np.ones(len(rings))
    if clean.dimension == 3:
        cosines /= np.hypot(1, np.gradient(rings[..., 0].min(axis=1), rings[:, 0, 2]))
    # Normal to a swept leading edge, the nose is blunter.
    diameters = np.maximum(diameters / cosines, SHARPEST_NOSE * clean.ring_thicknesses)
    return Scales(*(np.repeat(values, rings.shape[1]) for values in (clean.ring_thicknesses, diameters, cosines)))


def _inscribed_balls(clean: Surface) -> _Balls | None:
    """Balls midway between the wall and the wall opposite, less those that a larger one hides. A sheet has none."""
    cells, places = _strewn_over(clean, TRIAL_BALLS)
    normals = clean.cell_normals[cells]
    depths = depths_behind(clean, places, normals) / 2
    # A half model has no wall opposite, and its middle is the plane of symmetry.
    room = np.where(normals > 0, places - clean.points.min(axis=0), clean.points.max(axis=0) - places)
    depths = np.where(np.isfinite(depths), depths, np.min((room + 1e-9) / (np.abs(normals) + 1e-30), axis=1))
    is_deep = depths > 1e-3 * clean.thickness
    if not is_deep.any():
        return None
    cells, depths, centres = cells[is_deep], depths[is_deep], (places - normals * depths[:, None])[is_deep]
    coarseness = 2.0 ** np.floor(np.log2(depths / 8))[:, None]
    distinct = np.unique(np.hstack([np.floor(centres / coarseness), coarseness]), axis=0, return_index=True)[1]
    centres, radii = centres[distinct], nearest(clean, centres[distinct]).distances
    body = bodies(clean.cells, len(clean.points))[clean.cells[cells[distinct], 0]]
    kept, waiting = [], np.argsort(-radii, kind="stable")
    while len(waiting):
        largest = waiting[0]
        kept.append(largest)
        apart = np.linalg.norm(centres[waiting, 1:] - centres[largest, 1:], axis=1)
        # A much smaller ball close by is one of a corner, such as a wing's tip, and no part of its own.
        is_smaller = radii[waiting] < 0.8 * radii[largest]
        hidden = apart <= np.where(is_smaller, 1.3 * radii[largest] + 2 * radii[waiting], 0.5 * radii[largest])
        waiting = waiting[~hidden | (body[waiting] != body[largest])]
    return _Balls(centres[kept, 1:].copy(), np.maximum(radii[kept], 1e-3 * clean.thickness), body[kept])


def _strewn_over(surface: Surface, count: int) -> tuple[Ints, Floats]:
    """Places spread evenly over a triangle mesh, and their cells."""
    random = np.random.default_rng(0)
    covered = np.cumsum(surface.cell_areas)
    cells = np.searchsorted(covered, (np.arange(count) + 0.5) / count * covered[-1])
    return cells, surface.interpolate(surface.points, cells, random.dirichlet(np.ones(3), count))


@kernel
def _find_owners(first: int, last: int, points: Floats, body: Ints, balls: _Balls, owners: Ints) -> None:
    """A ball's claim on a vertex is its radius, and fades outside its shadow."""
    for vertex in range(first, last):
        best = 0.0
        for ball in range(len(balls.radii)):
            square = (points[vertex, 1] - balls.places[ball, 0]) ** 2 + (points[vertex, 2] - balls.places[ball, 1]) ** 2
            claim = balls.radii[ball] / max(square / (1.05 * balls.radii[ball]) ** 2, 1.0) ** 8
            claim *= 1.0 if balls.bodies[ball] == body[vertex] else 1e-30
            if claim > best:
                best, owners[vertex] = claim, ball


def _noses(clean: Surface, balls: _Balls, owners: Ints) -> tuple[Floats, Floats]:
    """Each ball's nose diameter and sweep cosine, from the foremost wall that it and like balls beside it own."""
    weights = clean.areas * (np.maximum(-clean.normals[:, 0], 0) ** 8 + 1e-12)
    bluntness = curvature(clean) * balls.radii[owners]
    sums = sum_by(
        owners, weights[:, None] * np.column_stack([np.ones_like(weights), bluntness, clean.normals]), len(balls.radii)
    )
    ratios, cosines = np.empty((2, len(sums)))
    for ball, (place, radius) in enumerate(zip(balls.places, balls.radii, strict=True)):
        apart = np.sum((balls.places - place) ** 2, axis=1) / (4 * radius) ** 2
        unlike = np.log(balls.radii / radius) ** 2 / 0.2**2
        weight, bent, *normal = np.einsum("i,ij->j", np.exp(-apart - unlike), sums)
        ratios[ball], cosines[ball] = weight / (bent + 1e-300), -normal[0] / (np.linalg.norm(normal) + 1e-300)
    return 2 * balls.radii * np.clip(ratios, SHARPEST_NOSE, BLUNTEST_NOSE), np.maximum(cosines, FRONT)
