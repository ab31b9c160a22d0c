"""Droplets that carry the ice under them."""

from typing import NamedTuple

import numpy as np

from ddms.compute.arrays import Floats, Ints, unit_rows
from ddms.geometry.surface import Surface


class CarryingDroplets(NamedTuple):
    """Each rides on the ice, above its surface point on the clean wall. One of no mass rests, and keeps its ice."""

    cells: Ints
    weights: Floats
    """With `cells`, where the surface point lies in the mesh."""
    surface_points: Floats
    wall_normals: Floats
    positions: Floats
    solid_normals: Floats
    velocities: Floats
    masses: Floats
    temperatures: Floats
    """Above the melting point, K."""
    film_heights: Floats
    ice_heights: Floats
    ice_slopes: Floats
    """The gradient of the ice height along the wall."""
    profiles: Floats
    """(droplets, 2, cells): temperatures in the ice and in the water."""


def empty_droplets(wall: Surface, cells: Ints, weights: Floats, column_cells: int) -> CarryingDroplets:
    """Droplets of no mass that rest on the bare wall."""
    count = len(cells)
    points = wall.interpolate(wall.points, cells, weights)
    normals = unit_rows(wall.interpolate(wall.normals, cells, weights))
    return CarryingDroplets(
        cells,
        weights,
        surface_points=points,
        wall_normals=normals,
        positions=points.copy(),
        solid_normals=normals.copy(),
        velocities=np.zeros((count, 3)),
        masses=np.zeros(count),
        temperatures=np.zeros(count),
        film_heights=np.zeros(count),
        ice_heights=np.zeros(count),
        ice_slopes=np.zeros((count, 3)),
        profiles=np.zeros((count, 2, column_cells)),
    )
