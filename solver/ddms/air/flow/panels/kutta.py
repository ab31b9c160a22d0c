"""Kutta's condition: the air leaves both sides of a trailing edge equally fast.

The last panels are uneven, so the speeds are taken over two fixed distances ahead of the edge. Over a
distance d their difference is a / sqrt(d) + b sqrt(d). The first term is flow round the edge, and is made nil.
"""

import numpy as np

from ddms.air.flow.panels.paneling import Panels
from ddms.air.flow.panels.wake import Cuts
from ddms.arrays import Floats, unit_rows
from ddms.geometry.rays import first_hit
from ddms.geometry.surface import Surface

NEARER = 0.15  # thicknesses; the other distance is four times this


def kutta_conditions(panels: Panels, cuts: Cuts, modes: Floats) -> Floats:
    """One row for each vertex of a cut: what each mode of the potential adds to a quantity that must be nil."""
    surface, conditions = panels.surface, {}
    at_corners, ends = modes[cuts.nodes], surface.cells.ravel()[cuts.edges.left]
    lefts, rights = (cuts.nodes.ravel()[side] for side in cuts.edges)
    for edge, end in np.argwhere(lefts != rights):
        vertex, neighbour = ends[edge, end], ends[edge, 1 - end]
        left, right = modes[lefts[edge]], modes[rights[edge]]
        if cuts.carried.get(vertex) == neighbour:  # behind a root the jump stays as it came
            conditions[vertex] = np.diff(left - right, axis=0)[0] / panels.thickness[vertex]
        elif vertex not in cuts.carried and vertex not in conditions:
            start, stop = surface.points[ends[edge]]
            leftward = unit_rows(np.cross([1.0, 0, 0], stop - start))
            place = 0.999 * surface.points[vertex] + 0.001 * surface.points[neighbour]
            distance = NEARER * panels.thickness[ends[edge]].min()
            conditions[vertex] = sum(
                sign * weight * _speed(surface, at_corners, potential, place, sign * leftward, reach)
                for sign, potential in ((1, left[end]), (-1, right[end]))
                for weight, reach in ((2, distance), (-1, 4 * distance))
            )
    return np.array(list(conditions.values())).reshape(len(conditions), modes.shape[1])


def _speed(surface: Surface, at_corners: Floats, at_edge: Floats, place: Floats, side: Floats, reach: float) -> Floats:
    """The mean speed of each mode on one side, over the last `reach` along x, or less if the chord is shorter."""
    for _ in range(20):
        origin = place + reach * (2 * side - [1, 0, 0])
        cell, u, v = first_hit(surface.boxes, tuple(origin), tuple(-side), 4 * reach)
        if cell >= 0:
            weights = np.array([1 - u - v, u, v])
            distance = np.linalg.norm(weights @ surface.points[surface.cells[cell]] - place)
            return (at_edge - weights @ at_corners[cell]) / distance
        reach /= 2
    return 0 * at_edge
