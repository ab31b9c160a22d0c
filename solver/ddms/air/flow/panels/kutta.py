"""Kutta's condition: the air leaves both sides of a trailing edge equally fast.

The last panels are uneven, so the speeds are taken over two fixed distances ahead of the edge. Over a
distance d their difference is a / sqrt(d) + b sqrt(d). The first term is flow round the edge, and is made nil.
"""

import numpy as np

from ddms.air.flow.panels.paneling import Panels
from ddms.air.flow.panels.wake import Cuts
from ddms.compute.arrays import Floats, unit_rows
from ddms.geometry.rays import first_hit
from ddms.geometry.surface import Surface

NEARER = 0.5  # thicknesses, unless that is over a twelfth of the chord; the other distance is four times this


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
            for _ in range(30):
                distance *= 1.0 if _wall_ahead(surface, place, leftward, 12 * distance)[0] >= 0 else 0.8
            conditions[vertex] = sum(
                sign * weight * _speed(surface, at_corners, potential, place, sign * leftward, reach)
                for sign, potential in ((1, left[end]), (-1, right[end]))
                for weight, reach in ((2, distance), (-1, 4 * distance))
            )
    return np.array(list(conditions.values())).reshape(len(conditions), modes.shape[1])


def _speed(surface: Surface, at_corners: Floats, at_edge: Floats, place: Floats, side: Floats, reach: float) -> Floats:
    """The mean speed of each mode on one side, over the last `reach` along x."""
    cell, u, v = _wall_ahead(surface, place, side, reach)
    if cell < 0:
        return 0 * at_edge
    weights = np.array([1 - u - v, u, v])
    distance = np.linalg.norm(weights @ surface.points[surface.cells[cell]] - place)
    return (at_edge - weights @ at_corners[cell]) / distance


def _wall_ahead(surface: Surface, place: Floats, side: Floats, reach: float) -> tuple[int, float, float]:
    """The cell that lies `reach` upstream, seen from one side, and the weights of its corners 1 and 2."""
    origin = place + reach * (side - np.array([1, 0, 0]))
    return first_hit(surface.boxes, tuple(origin), tuple(-side), 2 * reach)
