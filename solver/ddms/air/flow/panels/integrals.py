"""What one flat triangle induces, in closed form.

The loops that call these run on the processor's vector units, which the library's logarithm and
arctangent would prevent. So both are written out here as series.
"""

import math
from typing import TypeAlias

import numpy as np

from ddms.compute.arrays import Floats, Ints
from ddms.compute.jit import inlined
from ddms.geometry.vectors import Vector, cross, dot, minus, norm, row, unit

Three: TypeAlias = tuple[Vector, Vector, Vector]


@inlined
def frame_of(points: Floats, cells: Ints, cell: int) -> tuple[Three, Vector, Three, Vector]:
    """A triangle's corners and normal; and the outward normal and length of the side opposite each corner."""
    a, b, c = row(points, cells[cell, 0]), row(points, cells[cell, 1]), row(points, cells[cell, 2])
    sides = minus(c, b), minus(a, c), minus(b, a)
    normal = unit(cross(sides[1], sides[2]))
    outward = unit(cross(sides[0], normal)), unit(cross(sides[1], normal)), unit(cross(sides[2], normal))
    return (a, b, c), normal, outward, (norm(sides[0]), norm(sides[1]), norm(sides[2]))


@inlined
def seen_from(place: Vector, corners: Three, lengths: Vector, doubled_volume: float) -> tuple[float, Vector]:
    """The solid angle, by Van Oosterom and Strackee (1983), and the integral of 1 / r along each side.

    `doubled_volume` is twice the triangle's area times the place's height above it.
    """
    a, b, c = minus(corners[0], place), minus(corners[1], place), minus(corners[2], place)
    ra, rb, rc = math.sqrt(dot(a, a)), math.sqrt(dot(b, b)), math.sqrt(dot(c, c))
    angle = 2 * arctangent(doubled_volume, ra * rb * rc + dot(a, b) * rc + dot(b, c) * ra + dot(c, a) * rb)
    sides = _along_side(rb + rc, lengths[0]), _along_side(rc + ra, lengths[1]), _along_side(ra + rb, lengths[2])
    return angle, sides


@inlined
def _along_side(distances: float, length: float) -> float:
    return logarithm((distances + length) / max(distances - length, 1e-14 * length + 1e-200))


@inlined
def logarithm(value: float) -> float:
    """Of a positive number, to 1e-12: its binary exponent, and the series of atanh for the rest."""
    bits = np.float64(value).view(np.int64)
    exponent = (bits - 0x3FE6A09E667F3BCD) >> 52  # leaves a rest between the roots of 1/2 and 2
    rest = np.int64(bits - (exponent << 52)).view(np.float64)
    z = (rest - 1) / (rest + 1)
    s = z * z
    series = 1 + s * (1 / 3 + s * (1 / 5 + s * (1 / 7 + s * (1 / 9 + s * (1 / 11 + s / 13)))))
    return float(np.int32(exponent) * 0.6931471805599453 + 2 * z * series)


@inlined
def arctangent(sine: float, cosine: float) -> float:
    """atan2 to 1e-10, by its series about the nearest multiple of 45 degrees."""
    small, large = min(abs(sine), abs(cosine)), max(abs(sine), abs(cosine), 1e-300)
    is_diagonal = small > 0.41421356237 * large
    z = (small - large if is_diagonal else small) / (small + large if is_diagonal else large)
    s = z * z
    tail = 1 / 11 - s * (1 / 13 - s * (1 / 15 - s * (1 / 17 - s * (1 / 19 - s / 21))))
    angle = z * (1 - s * (1 / 3 - s * (1 / 5 - s * (1 / 7 - s * (1 / 9 - s * tail))))) + math.pi / 4 * is_diagonal
    angle = math.pi / 2 - angle if abs(sine) > abs(cosine) else angle
    return math.copysign(math.pi - angle if cosine < 0 else angle, sine)
