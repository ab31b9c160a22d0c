"""Cutting off the loops that form where an outline passes through itself."""

import math

import numpy as np

from ddms.compute.arrays import Complexes
from ddms.compute.jit import kernel, routine


@kernel
def cross(a: complex, b: complex) -> float:
    return a.real * b.imag - a.imag * b.real


@routine
def cut_loops(ring: Complexes) -> None:
    """Move the vertices of each loop onto the two segments that cross, up to where they meet."""
    for _ in range(len(ring)):
        first, second, meeting = _first_crossing(ring)
        if first < 0:
            return
        if 2 * (second - first) > len(ring):  # the loop is the part that holds vertex 0
            first, second = second - len(ring), first
        start, end = ring[first], ring[second + 1 - len(ring)]
        for vertex in range(first + 1, second + 1):
            share = (vertex - first) / (second + 1 - first)
            ring[vertex] = (1 - share) ** 2 * start + 2 * share * (1 - share) * meeting + share**2 * end


@routine
def _first_crossing(ring: Complexes) -> tuple[int, int, complex]:
    """Two segments that cross, and where. A stretch shorter than its distance away is passed over."""
    count = len(ring)
    along = np.zeros(count + 1)
    for vertex in range(count):
        along[vertex + 1] = along[vertex] + abs(ring[vertex + 1 - count] - ring[vertex])
    for first in range(count - 2):
        step, second = ring[first + 1] - ring[first], first + 2
        while second < count - (first == 0):
            offset = ring[second] - ring[first]
            clear = along[second] + math.sqrt(offset.real**2 + offset.imag**2) - (along[first + 1] - along[first])
            if along[second + 1] >= clear:
                other = ring[second + 1 - count] - ring[second]
                turn = cross(step, other)
                is_askew = abs(turn) > 1e-9 * abs(step) * abs(other)
                if is_askew and 0 <= cross(offset, other) / turn <= 1 and 0 <= cross(offset, step) / turn <= 1:
                    return first, second, ring[first] + step * (cross(offset, other) / turn)
            leap = 1
            while second + 2 * leap <= count and along[second + 2 * leap] < clear:
                leap *= 2
            second += leap
    return -1, -1, 0j
