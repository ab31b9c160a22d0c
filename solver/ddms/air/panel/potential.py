"""Potential flow about an outline, from vortex panels of linear strength.

The stream function is made equal at all vertices. That leaves the air inside at rest, so the
vortex strength is the surface speed, and it stays well posed on horns and thin trailing edges.
"""

import cmath
import math
from functools import cache
from typing import Any

import numpy as np

from ddms.air.field import VelocityField, field_outside, grid_around
from ddms.arrays import Complexes, Floats
from ddms.jit import kernel, vectorised

NEAR = 2.5  # panel lengths within which a panel is more than a point vortex


def has_trailing_edge(outline: Floats) -> bool:
    """Whether a body ends thin enough to fix its circulation; a cylinder does not."""
    length = np.ptp(outline[:, 0])
    return bool(np.ptp(outline[outline[:, 0] > outline[0, 0] - 0.03 * length, 1]) < 0.1 * length)


def surface_speeds(outline: Floats, stream: complex, lift: float) -> Floats:
    """The speed at each vertex, positive anticlockwise, in a stream u + iv.

    `lift` is the circulation over Kutta's, at which no air flows round the trailing edge.
    """
    count = len(outline)
    scaled = (outline - outline[0]) / np.ptp(outline, axis=0).max()
    system, causes = np.zeros((count + 1, count + 1)), np.zeros((count + 1, 2))
    _fill_influence(np.ascontiguousarray(scaled), system)
    system[:count, count], system[count, :count] = -1, circulation_weights(scaled)
    causes[:count, 0], causes[count, 1] = scaled[:, 0] * stream.imag - scaled[:, 1] * stream.real, 1
    streaming, circling = np.linalg.solve(system, causes)[:count].T
    return streaming - lift * streaming[0] / circling[0] * circling


def one_blas_thread() -> Any:
    """A context in which the solve gives the same bits however many threads there are."""
    return _blas().limit(limits=1, user_api="blas")


@cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def circulation_weights(outline: Floats) -> Floats:
    """Times the surface speeds, these sum to the anticlockwise circulation."""
    lengths = np.linalg.norm(np.roll(outline, -1, axis=0) - outline, axis=1)
    return (lengths + np.roll(lengths, 1)) / 2


def velocity_field(outline: Floats, stream: complex, speeds: Floats) -> VelocityField:
    x, y = grid_around(outline)
    start = outline[:, 0] + 1j * outline[:, 1]
    end = np.roll(start, -1)
    middles, lengths = (start + end) / 2, np.abs(end - start)
    strengths = lengths * (speeds + np.roll(speeds, -1)) / (4 * np.pi)
    velocity = np.full((len(x), len(y)), stream, dtype=complex)
    _add_far_panels(x, y, middles.real.copy(), middles.imag.copy(), (NEAR * lengths) ** 2, strengths, velocity)
    _add_near_panels(x, y, start, speeds, velocity)
    return field_outside(outline, x, y, velocity)


@kernel
def _fill_influence(outline: Floats, system: Floats) -> None:
    """The stream function at each vertex of unit anticlockwise vorticity at each other."""
    count = len(outline)
    for vertex in range(count):
        x1, y1 = outline[vertex, 0] - outline[-1, 0], outline[vertex, 1] - outline[-1, 1]
        square1 = x1**2 + y1**2
        log1 = math.log(square1 + 1e-300) / 2
        for end in range(count):
            x2, y2 = outline[vertex, 0] - outline[end, 0], outline[vertex, 1] - outline[end, 1]
            square2 = x2**2 + y2**2
            log2 = math.log(square2 + 1e-300) / 2
            length = math.sqrt((x1 - x2) ** 2 + (y1 - y2) ** 2) + 1e-150
            sine, cosine = x1 * y2 - y1 * x2, x1 * x2 + y1 * y2
            along, off = (square1 - cosine) / length, sine / length
            plain = along * log1 + (length - along) * log2 - length + off * _angle(sine, cosine)
            rising = (along * plain + (square2 * log2 - square1 * log1) / 2 - (square2 - square1) / 4) / length
            system[vertex, (end or count) - 1] -= (plain - rising) / (2 * math.pi)
            system[vertex, end] -= rising / (2 * math.pi)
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
