"""Averaging over any mesh, by diffusion along its edges."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ddms.compute.arrays import Floats, Ints
from ddms.compute.jit import kernel
from ddms.compute.threads import in_chunks
from ddms.geometry.metrics import Metrics, weight_gradient
from ddms.geometry.surface import Surface, once_for_each_surface
from ddms.geometry.topology import Topology, cell_of, link_between
from ddms.geometry.vectors import dot

MOST_PASSES = 12
MOST_SOLVED = 40_000  # vertices; on a mesh with more tiny cells, the average is narrower than asked for at the rest
LEAST_SPREAD = 0.4  # the share of its value that a vertex trades with its neighbours, however far away they are


class Diffusion:
    """Nearly a Gaussian average of standard deviation `lengths`. It keeps both a constant and the integral.

    A few explicit passes serve most cells. Those too small for that get the rest in an implicit step.
    """

    def __init__(self, surface: Surface, lengths: Floats) -> None:
        self._topology, self._areas = topology, areas = surface.topology, surface.areas
        stiffness, degrees = np.maximum(_link_stiffness(surface), 0), np.diff(topology.link_start)

        def least_of_ends(at_vertices: Floats) -> Floats:
            return np.minimum(np.repeat(at_vertices, degrees), at_vertices[topology.links])

        trades = np.maximum(stiffness * least_of_ends(lengths**2 / 2), LEAST_SPREAD * least_of_ends(areas / degrees))
        outflow = np.add.reduceat(trades, topology.link_start[:-1]) / areas
        self._passes = min(math.ceil(np.quantile(outflow, 0.98) / 0.6) + 1, MOST_PASSES)
        self._trades = trades * least_of_ends(np.minimum(1 / self._passes, 0.7 / outflow))
        is_tiny = outflow > max(
            1.2 * self._passes, np.sort(outflow)[-MOST_SOLVED - 1] if len(areas) > MOST_SOLVED else 0
        )
        self._tiny, self._solve = np.flatnonzero(is_tiny), None
        if len(self._tiny):
            self._solve = self._implicit_step(np.maximum(trades - self._passes * self._trades, 0))

    def __call__(self, values: Floats) -> Floats:
        count = len(values)
        before, after = np.array(values, dtype=float).reshape(count, -1), np.empty((count, values.size // count))
        if self._solve:
            before[self._tiny] = self._solve(before[self._tiny] * self._areas[self._tiny, None])
        for _ in range(self._passes):
            in_chunks(_trade, count, self._topology, self._trades, self._areas, before, after, least=10_000)
            before, after = after, before
        return before.reshape(values.shape)

    def _implicit_step(self, trades: Floats) -> Callable[[Floats], Floats]:
        from scipy.sparse import csr_array, diags_array

        links = csr_array((trades, self._topology.links, self._topology.link_start), shape=(len(self._areas),) * 2)
        links = links[self._tiny][:, self._tiny]
        return symmetric_solver(diags_array(self._areas[self._tiny] + links.sum(axis=1)) - links)


def stiffness_matrix(surface: Surface) -> Any:
    """The sparse matrix that turns values at the vertices into what diffuses out of each, at unit diffusivity."""
    from scipy.sparse import csr_array, diags_array

    topology, shape = surface.topology, (len(surface.points),) * 2
    links = csr_array((_link_stiffness(surface), topology.links, topology.link_start), shape=shape)
    return diags_array(links.sum(axis=1)) - links


def symmetric_solver(system: Any) -> Callable[[Floats], Floats]:
    """Factorise a sparse matrix that is symmetric and positive definite.

    The thread that makes the solver must also be the one that drops it: SciPy books its memory by thread.
    """
    from scipy.sparse.linalg import splu

    without_pivoting = {"diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}
    column_by_column = {"panel_size": 1, "relax": 1}  # the factor of a surface has few dense blocks
    return splu(system.tocsc(), permc_spec="MMD_AT_PLUS_A", **without_pivoting, **column_by_column).solve


@once_for_each_surface
def _link_stiffness(surface: Surface) -> Floats:
    topology, stiffness = surface.topology, np.zeros(len(surface.topology.links))
    in_chunks(_fill_stiffness, len(surface.points), surface.points, surface.cells, topology, surface.metrics, stiffness)
    return (stiffness + stiffness[topology.back_links]) / 2


@kernel
def _fill_stiffness(
    first: int, last: int, points: Floats, cells: Ints, topology: Topology, metrics: Metrics, stiffness: Floats
) -> None:
    """The Laplacian of linear elements, link by link."""
    size = cells.shape[1]
    for vertex in range(first, last):
        for entry in range(topology.corner_start[vertex], topology.corner_start[vertex + 1]):
            cell = cell_of(topology.corners[entry], size)
            own = topology.corners[entry] - size * cell
            own_slope = weight_gradient(points, cells, metrics, cell, own)
            for corner in range(size):
                if corner != own:
                    link = link_between(topology, vertex, cells[cell, corner])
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
