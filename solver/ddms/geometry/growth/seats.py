"""Handing what the vertices hold to their successors, when they slide along a ring.

A vertex's seat is where it now lies in the ring's earlier numbering: 7.25 is a quarter of the way
from the old vertex 7 to the old vertex 8. Vertex 0 never slides.
"""

import numpy as np

from ddms.compute.arrays import Floats
from ddms.compute.jit import kernel, routine
from ddms.compute.threads import in_chunks


def first_seats(rings: int, count: int) -> Floats:
    """The seats of vertices that have not slid."""
    return np.arange(count, dtype=float) % (count // max(rings, 1))


def hand_over(amounts: Floats, seats: Floats, rings: int) -> Floats:
    """Share amounts, of shape (vertices,) or (vertices, k), among the slid vertices. Totals are kept."""
    if not rings:
        return amounts
    given = np.ascontiguousarray(amounts).reshape(rings, len(seats) // rings, -1)
    taken = np.empty_like(given)
    in_chunks(_hand_over_rings, rings, given, seats.reshape(rings, -1), taken, least=8)
    return taken.reshape(amounts.shape)


def hand_over_profiles(masses: Floats, profiles: Floats, seats: Floats, rings: int) -> Floats:
    """Hand over the masses of layers, (vertices, layers), and mix their temperatures in place."""
    shape = (rings, len(seats) // rings, -1)
    taken = hand_over(masses, seats, rings)
    layers = (masses.reshape(shape), taken.reshape(shape), profiles.reshape(shape))
    in_chunks(_mix_rings, rings, *layers, seats.reshape(rings, -1), least=8)
    return taken


def values_at(values: Floats, seats: Floats, rings: int) -> Floats:
    """Values at the old vertices, interpolated to the seats."""
    given = np.ascontiguousarray(values).reshape(rings, len(seats) // rings, -1)
    taken = np.empty_like(given)
    in_chunks(_interpolate_rings, rings, given, seats.reshape(rings, -1), taken, least=64)
    return taken.reshape(values.shape)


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
