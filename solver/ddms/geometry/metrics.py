"""Areas, normals and gradients on a surface."""

from typing import NamedTuple

import numpy as np

from ddms.arrays import Floats, Ints
from ddms.geometry.topology import Topology
from ddms.geometry.vectors import Vector, cross, minus, norm, plus, put, row, times, unit
from ddms.jit import kernel, prange, threaded


class Metrics(NamedTuple):
    cell_areas: Floats
    cell_normals: Floats
    areas: Floats
    normals: Floats


@kernel
def area_vector(points: Floats, cells: Ints, cell: int) -> Vector:
    """A cell's outward normal times its area."""
    first = row(points, cells[cell, 0])
    side = minus(row(points, cells[cell, 1]), first)
    if cells.shape[1] == 2:
        return side[1], -side[0], 0.0
    return times(0.5, cross(side, minus(row(points, cells[cell, 2]), first)))


@kernel
def weight_gradient(points: Floats, cells: Ints, metrics: Metrics, cell: int, corner: int) -> Vector:
    """Gradient in a cell of the linear weight that is 1 at one corner and 0 at the others."""
    area = metrics.cell_areas[cell]
    if cells.shape[1] == 2:
        side = minus(row(points, cells[cell, corner]), row(points, cells[cell, 1 - corner]))
        return times(1 / area**2, side)
    side = minus(row(points, cells[cell, (corner + 2) % 3]), row(points, cells[cell, (corner + 1) % 3]))
    return times(0.5 / area, cross(row(metrics.cell_normals, cell), side))


@threaded
def measure(points: Floats, cells: Ints, topology: Topology) -> Metrics:
    """Areas and normals of the cells, and their area-weighted means at the vertices."""
    size = cells.shape[1]
    cell_areas, cell_normals = np.empty(len(cells)), np.empty((len(cells), 3))
    areas, normals = np.empty(len(points)), np.empty((len(points), 3))
    start, corners = topology.corner_start, topology.corners
    for cell in prange(len(cells)):
        vector = area_vector(points, cells, np.int64(cell))
        cell_areas[cell] = max(norm(vector), 1e-150)
        put(cell_normals, np.int64(cell), unit(vector))
    for vertex in prange(len(points)):
        area, total = 0.0, (0.0, 0.0, 0.0)
        for entry in range(start[vertex], start[vertex + 1]):
            own = corners[entry] // size
            area += cell_areas[own]
            total = plus(total, cell_areas[own], row(cell_normals, own))
        areas[vertex] = area / size
        put(normals, np.int64(vertex), unit(total))
    return Metrics(cell_areas, cell_normals, areas, normals)
