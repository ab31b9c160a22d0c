"""Temperature profiles for columns that ride on droplets: the paper's sections 2.4.2 and 2.4.4.

Temperatures are in degC at the middles of equal cells, from the wall outward.
"""

import numpy as np

from ddms.arrays import Floats


def cell_middles(count: int) -> Floats:
    return (np.arange(count) + 0.5) / count


def linear_ice_profile(biot: Floats, wall: Floats, count: int) -> Floats:
    """A line from the melting point at the front to a wall in imperfect contact; biot = h_s H_s / k_s."""
    return np.outer(wall * biot / (1 + biot), 1 - cell_middles(count))


def quadratic_water_profile(biot: Floats, air: Floats, mean: Floats, count: int) -> Floats:
    """A parabola at the melting point at the front, convecting to the air, with a given mean.

    biot = h_a H_l / k_l. Each value is its cell's mean, so the cells hold the droplet's heat exactly.
    """
    face = (biot * air / 4 + 1.5 * mean) / (1 + biot / 4)
    rise = -biot * (face - air)
    middles = cell_middles(count)
    return np.outer(1.5 * (rise / 2 - mean), middles**2 + 1 / (12 * count**2)) + np.outer(3 * mean - rise / 2, middles)


def projected_ice_profile(profile: Floats, wall_change: Floats) -> Floats:
    """After a move: the change at the wall fades linearly to nothing at the front."""
    return profile + np.outer(wall_change, 1 - cell_middles(profile.shape[1]))


def projected_water_profile(profile: Floats, face_gradient: Floats, old_height: Floats, height: Floats) -> Floats:
    """After a change of height: keep the front's temperature and the gradient at the face."""
    return profile + np.outer(face_gradient * (height - old_height), cell_middles(profile.shape[1]))
