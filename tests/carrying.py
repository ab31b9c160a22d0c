"""Droplets that carry ice, set out by hand and moved without freezing."""

import numpy as np

from ddms.geometry.nearest import nearest
from ddms.meshfree.advection import advect_ice, standing_ice
from ddms.meshfree.droplets import empty_droplets
from ddms.meshfree.layout import layout_of
from ddms.meshfree.patches import find_patches, keep_spacing
from ddms.meshfree.riding import correct_positions, find_surface_points, move_droplets


def droplets_at(wall, places, ice_heights, mass):
    cells, weights, _ = nearest(wall, places)
    droplets = empty_droplets(wall, cells, weights, 2)
    droplets.masses[:], droplets.ice_heights[:] = mass, ice_heights
    correct_positions(droplets)
    return droplets


def tiled(wall, droplets, size):
    layout = layout_of(wall, size)
    return layout, find_patches(droplets, layout)


def slide(droplets, patches, wall, layout, duration):
    """Lines 4 to 7 of Algorithm 1."""
    ice = standing_ice(droplets, patches)
    paths = move_droplets(droplets, duration, np.inf)
    find_surface_points(droplets, wall, paths)
    droplets, patches = keep_spacing(droplets, patches, paths > 0, patches.owners >= 0, wall, layout)
    advect_ice(droplets, patches, ice, layout)
    correct_positions(droplets)
    return droplets, patches
