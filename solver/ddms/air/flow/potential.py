"""Potential flow about outlines, from vortex panels of linear strength.

The stream function is made equal at all vertices of each. That leaves the air inside at rest, so the
vortex strength is the surface speed, and it stays well posed on horns and thin trailing edges.
"""

import cmath
import math

import numpy as np

from ddms.air.drops.plane.field import PlaneField, field_outside, grid_around
from ddms.compute.arrays import Complexes, Floats
from ddms.compute.jit import kernel, vectorised

NEAR = 2.5  # panel lengths within which a panel is more than a point vortex


def has_trailing_edge(outline: Floats) -> bool:
    """Whether a body ends thin enough to fix its circulation; a cylinder does not."""
    length = np.ptp(outline[:, 0])
    return bool(np.ptp(outline[outline[:, 0] > outline[0, 0] - 0.03 * length, 1]) < 0.1 * length)


def surface_speeds(outlines: Floats, stream: complex, lift: float | Floats) -> Floats:
    """The speed at each vertex, positive anticlockwise, in a stream u + iv.

    `outlines` is (vertices, 2), or (elements, vertices, 2). `lift` is each one's circulation over
    Kutta's, at which no air flows round the trailing edge.
    """
    points, size = outlines.reshape(-1, 2), outlines.shape[-2]
    scaled = np.ascontiguousarray((points - points[0]) / np.ptp(points, axis=0).max())
    count, elements = len(points), len(points) // size
    system, causes = np.zeros((count + elements, count + elements)), np.zeros((count + elements, 1 + elements))
    for element in range(elements):
        own = slice(element * size, (element + 1) * size)
        _fill_influence(scaled, scaled[own], system, own.start)
        system[own, count + element], system[count + element, own] = -1, circulation_weights(scaled[own])
    causes[:count, 0], causes[count:, 1:] = scaled[:, 0] * stream.imag - scaled[:, 1] * stream.real, np.eye(elements)
    modes = np.linalg.solve(system, causes)[:count]
    circulations = lift * np.linalg.solve(modes[::size, 1:], -modes[::size, 0])
    return (modes[:, 0] + modes[:, 1:] @ circulations).reshape(outlines.shape[:-1])


def circulation_weights(outline: Floats) -> Floats:
    """Times the surface speeds, these sum to the anticlockwise circulation."""
    lengths = np.linalg.norm(np.roll(outline, -1, axis=0) - outline, axis=1)
    return (lengths + np.roll(lengths, 1)) / 2


def velocity_field(outlines: Floats, stream: complex, speeds: Floats) -> PlaneField:
    outlines = outlines.reshape(-1, *outlines.shape[-2:])
    x, y = grid_around(outlines)
    velocity = np.full((len(x), len(y)), stream, dtype=complex)
    for outline, own_speeds in zip(outlines, speeds.reshape(len(outlines), -1), strict=True):
        start = outline[:, 0] + 1j * outline[:, 1]
        end = np.roll(start, -1)
        middles, lengths = (start + end) / 2, np.abs(end - start)
        strengths = lengths * (own_speeds + np.roll(own_speeds, -1)) / (4 * np.pi)
        _add_far_panels(x, y, middles.real.copy(), middles.imag.copy(), (NEAR * lengths) ** 2, strengths, velocity)
        _add_near_panels(x, y, start, own_speeds, velocity)
    return field_outside(outlines, x, y, velocity)


@kernel
def _fill_influence(places: Floats, outline: Floats, system: Floats, first: int) -> None:
    """The stream function at each place of unit anticlockwise vorticity at each vertex, from column `first` on."""
    count = len(outline)
    for vertex in range(len(places)):
        x1, y1 = places[vertex, 0] - outline[-1, 0], places[vertex, 1] - outline[-1, 1]
        square1 = x1**2 + y1**2
        log1 = math.log(square1 + 1e-300) / 2
        for end in range(count):
            x2, y2 = places[vertex, 0] - outline[end, 0], places[vertex, 1] - outline[end, 1]
            square2 = x2**2 + y2**2
            log2 = math.log(square2 + 1e-300) / 2
            length = math.sqrt((x1 - x2) ** 2 + (y1 - y2) ** 2) + 1e-150
            sine, cosine = x1 * y2 - y1 * x2, x1 * x2 + y1 * y2
            along, off = (square1 - cosine) / length, sine / length
            plain = along * log1 + (length - along) * log2 - length + off * _angle(sine, cosine)
            rising = (along * plain + (square2 * log2 - square1 * log1) / 2 - (square2 - square1) / 4) / length
            system[vertex, first + (end or count) - 1] -= (plain - rising) / (2 * math.pi)
            system[vertex, first + end] -= rising / (2 * math.pi)
            x1, y1, square1, log1 = x2, y2, square2, log2


@kernel
def _angle(sine: float, cosine: float) -> float:
    """atan2, by its series for the small angles at which most panels are seen."""
    if abs(sine) >= 0.03 * cosine:
        return math.atan2(sine, cosine)
    tangent = sine / cosine
    return tangent * (1 - tangent**2 * (1 / 3 - tangent**2 * (1 / 5 - tangent**2 / 7)))


@vectorised
def _add_far_panels(
    x: Floats,
    y: Floats,
    middle_x: Floats,
    middle_y: Floats,
    near: Floats,
    strengths: Floats,
    velocity: Complexes,
) -> None:
    for i in range(len(x)):
        for j in range(len(y)):
            u = v = 0.0
            for panel in range(len(strengths)):
                dx, dy = x[i] - middle_x[panel], y[j] - middle_y[panel]
                square = dx * dx + dy * dy
                swirl = strengths[panel] / max(square, near[panel])
                u, v = u - swirl * dy, v + swirl * dx
            velocity[i, j] += complex(u, v)


@kernel
def _add_near_panels(x: Floats, y: Floats, corners: Complexes, speeds: Floats, velocity: Complexes) -> None:
    """Within each panel's core, put its exact velocity in place of the vortex's solid rotation."""
    for end in range(len(corners)):
        side, middle = corners[end] - corners[end - 1], (corners[end] + corners[end - 1]) / 2
        first, last, reach = speeds[end - 1], speeds[end], NEAR * abs(side)
        for i in range(len(x)):
            for j in range(len(y) if abs(x[i] - middle.real) < reach else 0):
                offset = complex(x[i], y[j]) - middle
                if offset.real**2 + offset.imag**2 < reach**2:
                    local = offset / side + (0.5 + 1e-9j)
                    integral = (first + (last - first) * local) * cmath.log(local / (local - 1)) - (last - first)
                    exact = (integral / side).conjugate()
                    velocity[i, j] += 1j * abs(side) / (2 * math.pi) * (exact - (first + last) / 2 * offset / reach**2)
