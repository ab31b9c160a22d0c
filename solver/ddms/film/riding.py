"""Droplets that ride on the ice above a wall: the paper's surface points and position correction."""

import numpy as np

from ddms.arrays import Flags
from ddms.film.droplets import CarryingDroplets, wall_normals
from ddms.film.kernel import Pairs, neighbours
from ddms.geometry.nearest import nearest
from ddms.geometry.surface import Surface
from ddms.ice.carried import advected_heights


def mesh_spacing(wall: Surface) -> float:
    """The one spacing that the kernel is sized by: the side of a typical cell."""
    area = float(np.median(wall.cell_areas))
    return area if wall.dimension == 2 else (2 * area) ** 0.5


def slide(droplets: CarryingDroplets, wall: Surface, length: float, duration: float) -> Flags:
    """Move the droplets over the ice, in place, and say which have left the wall's edge."""
    pairs = neighbourhoods(droplets, wall, length)
    before = wall.interpolate(wall.points, droplets.cells, droplets.weights)
    droplets.positions = droplets.positions + duration * droplets.velocities

    droplets.cells, droplets.weights, _ = nearest(wall, droplets.positions)
    surface_points = wall.interpolate(wall.points, droplets.cells, droplets.weights)

    droplets.ice_heights = advected_heights(pairs, droplets.ice_heights, surface_points - before)

    normals, offsets = wall_normals(wall, droplets), droplets.positions - surface_points
    heights = np.einsum("ij,ij->i", offsets, normals)
    droplets.positions += (droplets.ice_heights - heights)[:, None] * normals

    at_edge = ((wall.topology.across[droplets.cells] < 0) & (droplets.weights < 1e-12)).any(axis=1)
    return at_edge & (np.linalg.norm(offsets - heights[:, None] * normals, axis=1) > 1e-6 * length)


def neighbourhoods(droplets: CarryingDroplets, wall: Surface, length: float) -> Pairs:
    """The droplets near each droplet, measured between their surface points."""
    places = wall.interpolate(wall.points, droplets.cells, droplets.weights), wall_normals(wall, droplets)
    return neighbours(places, places, length, wall.dimension)
