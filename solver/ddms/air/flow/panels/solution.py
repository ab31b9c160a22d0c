"""The potential on the panels.

The doublets and the free stream together leave no potential inside the body. The air there is then
at rest, the doublets' strength is the potential outside, and its gradient is the surface velocity.
"""

import math
from typing import NamedTuple

import numpy as np

from ddms.air.flow.panels.images import with_images
from ddms.air.flow.panels.integrals import frame_of, seen_from
from ddms.air.flow.panels.kutta import kutta_conditions
from ddms.air.flow.panels.paneling import Panels
from ddms.air.flow.panels.wake import Cuts, Sheet, cuts_of, sheet_with_wake
from ddms.compute.arrays import Floats, Ints, sum_by
from ddms.compute.jit import vectorised
from ddms.compute.threads import each, one_blas_thread
from ddms.geometry.metrics import corner_slopes
from ddms.geometry.surface import Surface
from ddms.geometry.vectors import cross, dot, minus, norm
from ddms.geometry.walls import Walls

BLOCK = 128  # vertices whose equations are filled together


class Solution(NamedTuple):
    """In a stream of unit speed."""

    sheet: Sheet
    """The body with its wakes and images."""
    strengths: Floats
    """(cells of the sheet, 3)."""
    corner_velocities: Floats
    """(panels, 3, 3): on the wall."""
    jumps: Floats
    """(cut edges, 2): the circulation shed at the ends of each."""


class Equations(NamedTuple):
    """Filling them in is shared among the threads. Solving them is not."""

    panels: Panels
    cuts: Cuts
    sheet: Sheet
    vertex_of: Ints
    """For each node."""
    influence: Floats


def equations_of(panels: Panels, walls: Walls, wind: Floats) -> Equations:
    surface, cuts = panels.surface, cuts_of(panels)
    sheet = with_images(sheet_with_wake(surface, cuts, wind), walls, float(np.ptp(surface.points[:, 0])))
    vertex_of = np.zeros(cuts.nodes.max() + 1, dtype=int)
    vertex_of[cuts.nodes] = surface.cells
    return Equations(panels, cuts, sheet, vertex_of, _influence(sheet, surface.points, vertex_of))


def solve(equations: Equations, wind: Floats) -> Solution:
    """The circulation is Kutta's, at which the air leaves both sides of a trailing edge equally fast."""
    panels, cuts, sheet, vertex_of, influence = equations
    surface = panels.surface
    first_nodes = np.unique(vertex_of, return_index=True)[1]
    others = np.setdiff1d(np.arange(len(vertex_of)), first_nodes)

    # The unknowns are one potential at each vertex, and the jump to it from each other side of a cut.
    of_vertices, of_jumps = influence[first_nodes], influence[others]
    np.add.at(of_vertices, vertex_of[others], of_jumps)
    causes = np.column_stack([(surface.points - surface.points.mean(axis=0)) @ wind, of_jumps.T])
    with one_blas_thread():
        modes = np.linalg.solve(of_vertices.T, -causes)[vertex_of]
        modes[others, 1 + np.arange(len(others))] += 1
        conditions = kutta_conditions(panels, cuts, modes)
        jumps = np.linalg.lstsq(conditions[:, 1:], -conditions[:, 0])[0]
        potentials = np.append(modes[:, 0] + modes[:, 1:] @ jumps, 0)

    left, right = (potentials[cuts.nodes.ravel()[side]] for side in cuts.edges)
    velocities = _node_gradients(surface, cuts.nodes, potentials)
    return Solution(sheet, potentials[sheet.plus] - potentials[sheet.minus], velocities[cuts.nodes], left - right)


def _node_gradients(surface: Surface, nodes: Ints, potentials: Floats) -> Floats:
    """The mean over each node's cells, by area."""
    gradients = np.einsum("ck,ckj->cj", potentials[nodes], corner_slopes(surface.points, surface.cells))
    weights, count = np.repeat(surface.cell_areas, 3), int(nodes.max()) + 1
    totals = sum_by(nodes.ravel(), weights[:, None] * np.repeat(gradients, 3, axis=0), count)
    return totals / sum_by(nodes.ravel(), weights, count)[:, None]


def _influence(sheet: Sheet, places: Floats, vertex_of: Ints) -> Floats:
    """(nodes, vertices): the potential just inside each vertex of unit strength at each node.

    A closed sheet of unit strength has a potential of -1 inside it, which gives each vertex's own term.
    """
    influence, totals = np.empty((len(vertex_of), len(places))), np.empty(len(places))

    def fill(first: int) -> None:
        block = np.ascontiguousarray(places[first : first + BLOCK].T)
        sums = np.zeros((len(vertex_of) + 1, block.shape[1]))
        _add_triangles(sheet, block, np.empty_like(block), sums)
        influence[:, first : first + BLOCK] = sums[:-1]
        totals[first : first + BLOCK] = sums[:-1].sum(axis=0)

    each(fill, range(0, len(places), BLOCK))
    own_terms = (-1 - totals) / np.bincount(vertex_of)
    influence[np.arange(len(vertex_of)), vertex_of] += own_terms[vertex_of]
    return influence


@vectorised
def _add_triangles(sheet: Sheet, places: Floats, parts: Floats, sums: Floats) -> None:
    """4 pi phi = mu(x) omega - h sum of (grad mu . nu) L over the sides. A triangle gives its own corners none."""
    for cell in range(len(sheet.cells)):
        corners, normal, outward, lengths = frame_of(sheet.points, sheet.cells, cell)
        doubled_area = norm(cross(minus(corners[1], corners[0]), minus(corners[2], corners[0])))
        scale = 1 / (4 * math.pi * doubled_area) if doubled_area > 0 else 0.0
        for target in range(places.shape[1]):
            place = places[0, target], places[1, target], places[2, target]
            a, b, c = minus(corners[0], place), minus(corners[1], place), minus(corners[2], place)
            height = -dot(a, normal)
            angle, sides = seen_from(place, corners, lengths, doubled_area * height)
            swept = (
                height * (sides[0] * outward[0][0] + sides[1] * outward[1][0] + sides[2] * outward[2][0]),
                height * (sides[0] * outward[0][1] + sides[1] * outward[1][1] + sides[2] * outward[2][1]),
                height * (sides[0] * outward[0][2] + sides[1] * outward[1][2] + sides[2] * outward[2][2]),
            )
            factor = scale if min(dot(a, a), dot(b, b), dot(c, c)) > 0 else 0.0
            parts[0, target] = factor * lengths[0] * (angle * dot(b, outward[0]) + dot(swept, outward[0]))
            parts[1, target] = factor * lengths[1] * (angle * dot(c, outward[1]) + dot(swept, outward[1]))
            parts[2, target] = factor * lengths[2] * (angle * dot(a, outward[2]) + dot(swept, outward[2]))
        for corner in range(3):
            gaining, losing = sums[sheet.plus[cell, corner]], sums[sheet.minus[cell, corner]]
            for target in range(places.shape[1]):
                gaining[target] += parts[corner, target]
            for target in range(places.shape[1] if sheet.minus[cell, corner] >= 0 else 0):
                losing[target] -= parts[corner, target]
