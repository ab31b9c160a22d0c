"""Handing what the vertices hold to their successors, when they slide along a ring.

A vertex's seat is where it now lies in the ring's earlier numbering: 7.25 is a quarter of the way
from the old vertex 7 to the old vertex 8. Vertex 0 never slides.
"""

from typing import NamedTuple

import numpy as np

from ddms.compute.arrays import Floats
from ddms.compute.jit import kernel, routine
from ddms.compute.threads import in_chunks
from ddms.geometry.surface import Surface


def first_seats(surface: Surface) -> Floats:
    """The seats of vertices that have not slid."""
    return np.arange(len(surface.points), dtype=float) % (len(surface.points) // max(surface.rings, 1))


class Slides(NamedTuple):
    """The handover on rings."""

    seats: Floats
    """(rings, vertices of a ring)."""

    def amounts(self, amounts: Floats) -> Floats:
        given = self._by_ring(amounts)
        taken = np.empty_like(given)
        in_chunks(_hand_over_rings, len(given), given, self.seats, taken, least=8)
        return taken.reshape(amounts.shape)

    def values(self, values: Floats) -> Floats:
        given = self._by_ring(values)
        taken = np.empty_like(given)
        in_chunks(_interpolate_rings, len(given), given, self.seats, taken, least=64)
        return taken.reshape(values.shape)

    def layers(self, masses: Floats, profiles: Floats) -> Floats:
        taken = self.amounts(masses)
        layers = self._by_ring(masses), self._by_ring(taken), profiles.reshape(*self.seats.shape, -1)
        in_chunks(_mix_rings, len(self.seats), *layers, self.seats, least=8)
        return taken

    def seats_on_wall(self, earlier: Floats) -> Floats:
        drift = earlier.reshape(self.seats.shape) - np.arange(self.seats.shape[1])
        return self.seats.ravel() + self.values(drift.ravel())

    def _by_ring(self, values: Floats) -> Floats:
        return np.ascontiguousarray(values).reshape(*self.seats.shape, -1)


@kernel
def _interpolate_rings(first: int, last: int, given: Floats, seats: Floats, taken: Floats) -> None:
    count = seats.shape[1]
    for ring in range(first, last):
        for vertex in range(count):
            old = min(int(seats[ring, vertex]), count - 1)
            for column in range(given.shape[2]):
                rise = given[ring, old + 1 - count, column] - given[ring, old, column]
                taken[ring, vertex, column] = given[ring, old, column] + (seats[ring, vertex] - old) * rise


@routine
def _mix_rings(first: int, last: int, given: Floats, taken: Floats, profiles: Floats, seats: Floats) -> None:
    count, width = profiles.shape[1:]
    cells = width // given.shape[2]
    heat, handed = np.empty((count, width)), np.empty((count, width))
    for ring in range(first, last):
        for vertex in range(count):
            for entry in range(width):
                heat[vertex, entry] = profiles[ring, vertex, entry] * given[ring, vertex, entry // cells]
        hand_over_ring(heat, seats[ring], handed)
        for vertex in range(count):
            for entry in range(width):
                if taken[ring, vertex, entry // cells] > 0:
                    profiles[ring, vertex, entry] = handed[vertex, entry] / taken[ring, vertex, entry // cells]


@kernel
def _hand_over_rings(first: int, last: int, given: Floats, seats: Floats, taken: Floats) -> None:
    for ring in range(first, last):
        hand_over_ring(given[ring], seats[ring], taken[ring])


@kernel
def hand_over_ring(given: Floats, seats: Floats, taken: Floats) -> None:
    """Old vertex k held the stretch from k - 1/2 to k + 1/2; each new one takes what it now covers."""
    count = len(seats)
    for vertex in range(count):
        low = (seats[vertex] + (seats[vertex - 1] if vertex else seats[-1] - count)) / 2
        high = (seats[vertex] + (seats[vertex + 1] if vertex + 1 < count else count)) / 2
        for column in range(given.shape[1]):
            taken[vertex, column] = 0.0
        for old in range(int(np.floor(low + 0.5)), int(np.ceil(high + 0.5))):
            overlap = min(high, old + 0.5) - max(low, old - 0.5)
            for column in range(given.shape[1]):
                taken[vertex, column] += overlap * given[old % count, column]
