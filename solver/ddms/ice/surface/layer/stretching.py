"""How the air just outside the boundary layer is stretched: by speeding up, or by fanning out."""

from typing import NamedTuple

import numpy as np

from ddms.compute.arrays import Floats, dot_rows
from ddms.geometry.surface import Surface

STEADY = 0.02  # of the whole stretching: a smaller gradient of the speed sets no direction apart


class Stretching(NamedTuple):
    """Rates, 1/s, that add up to the divergence of the edge velocity."""

    acceleration: Floats
    spreading: Floats


def stretching(surface: Surface, edge: Floats) -> Stretching:
    """Acceleration is the stretching along the pressure gradient, and spreading is the rest.

    On a body of revolution that is Mangler's split. On a swept wing the gradient is normal to the leading
    edge, so all of it is acceleration, as the independence principle asks, even on the attachment line.
    """
    slopes = np.stack([surface.gradient(edge[:, axis]) for axis in range(surface.dimension)], axis=1)
    divergence = np.einsum("ijj->i", slopes[:, :, : surface.dimension])
    if surface.dimension == 2:
        return Stretching(divergence, np.zeros_like(divergence))
    speed = np.sqrt(dot_rows(edge, edge))
    rise, heading = surface.gradient(speed), edge * (STEADY * divergence / (speed + 1e-300))[:, None]
    ways = surface.neighbour_mean((rise[:, :, None] * rise[:, None, :]).reshape(-1, 9)).reshape(-1, 3, 3)
    ways += heading[:, :, None] * heading[:, None, :]
    acceleration = np.einsum("ijk,ijk->i", ways, slopes) / (np.einsum("ijj->i", ways) + 1e-300)
    return Stretching(acceleration, divergence - acceleration)
