"""Averaging over any mesh, by diffusion along its edges."""

import math

import numpy as np

from ddms.arrays import Floats, Ints
from ddms.geometry.metrics import Metrics, weight_gradient
from ddms.geometry.surface import Surface
from ddms.geometry.topology import Topology
from ddms.geometry.vectors import dot
from ddms.jit import kernel
from ddms.threads import in_chunks

MOST_PASSES = 40  # on a mesh so fine that more would be needed, the average is narrower than asked for
LEAST_SPREAD = 0.4  # the share of its value that a vertex trades with its neighbours, however far away they are


def diffused(surface: Surface, values: Floats, lengths: Floats) -> Floats:
    """Nearly a Gaussian average of standard deviation `lengths`. It keeps both a constant and the integral."""
    topology, areas, count = surface.topology, surface.areas, len(values)
    stiffness = np.zeros(len(topology.links))
    in_chunks(_fill_stiffness, count, surface.points, surface.cells, topology, surface.metrics, stiffness)
    degrees = np.diff(topology.link_start)

    def least_of_ends(at_vertices: Floats) -> Floats:
        return np.minimum(np.repeat(at_vertices, degrees), at_vertices[topology.links])

    stiffness = np.maximum(stiffness + stiffness[topology.back_links], 0) / 2
    trades = np.maximum(stiffness * least_of_ends(lengths**2 / 2), LEAST_SPREAD * least_of_ends(areas / degrees))
    outflow = np.add.reduceat(trades, topology.link_start[:-1]) / areas
    passes = min(math.ceil(np.quantile(outflow, 0.98) / 0.6) + 1, MOST_PASSES)
    trades *= least_of_ends(np.minimum(1 / passes, 0.7 / outflow))
    before, after = np.array(values, dtype=float).reshape(count, -1), np.empty((count, values.size // count))
    for _ in range(passes):
        in_chunks(_trade, count, topology, trades, areas, before, after, least=20_000)
        before, after = after, before
    return before.reshape(values.shape)


@kernel
def _fill_stiffness(
    first: int, last: int, points: Floats, cells: Ints, topology: Topology, metrics: Metrics, stiffness: Floats
) -> None:
    """The Laplacian of linear elements, link by link."""
    size = cells.shape[1]
    for vertex in range(first, last):
        for entry in range(topology.corner_start[vertex], topology.corner_start[vertex + 1]):
            cell, own = divmod(topology.corners[entry], size)
            own_slope = weight_gradient(points, cells, metrics, cell, own)
            for corner in range(size):
                if corner != own:
                    link = topology.link_start[vertex]
                    while topology.links[link] != cells[cell, corner]:
                        link += 1
                    slope = weight_gradient(points, cells, metrics, cell, corner)
                    stiffness[link] -= metrics.cell_areas[cell] * dot(own_slope, slope)


@kernel
def _trade(
    first: int, last: int, topology: Topology, trades: Floats, areas: Floats, before: Floats, after: Floats
) -> None:
    for vertex in range(first, last):
        for column in range(before.shape[1]):
            gained = 0.0
            for link in range(topology.link_start[vertex], topology.link_start[vertex + 1]):
                gained += trades[link] * (before[topology.links[link], column] - before[vertex, column])
            after[vertex, column] = before[vertex, column] + gained / areas[vertex]
