"""What drives the film, and how fast it goes."""

from typing import NamedTuple

import numpy as np

from ddms.arrays import Floats
from ddms.geometry.surface import Surface
from ddms.physics.conditions import Conditions
from ddms.physics.constants import GRAVITY, WATER_DENSITY, WATER_VISCOSITY

WALL_DRAG = {"paper": 1.0, "icing": 3.0}
"""c in the drag c eta V / H: the paper's, and lubrication theory's."""


class Forces(NamedTuple):
    """Forces at the vertices of a surface, or at droplets."""

    shear: Floats
    """Of the air, Pa."""
    body: Floats
    """rho g - grad p of the air, N/m^3. Its part along the normal presses the film to the wall."""
    drag: float


def film_forces(surface: Surface, air: Conditions, shear: Floats, pressure: Floats, physics: str) -> Forces:
    body = WATER_DENSITY * GRAVITY * air.down - surface.gradient(pressure)
    return Forces(surface.tangential(shear), body, WALL_DRAG[physics])


def film_velocity(forces: Forces, heights: Floats) -> Floats:
    """Mean velocity of a steady film: tau H / (2 eta) + f H^2 / (c eta)."""
    heights = heights[:, None]
    return (forces.shear / 2 + forces.body * heights / forces.drag) * heights / WATER_VISCOSITY


def accelerated(
    velocities: Floats, forces: Forces, heights: Floats, slopes: Floats, normals: Floats, duration: float
) -> Floats:
    """Velocities along the ice after relaxing towards the steady film's; exact for any step.

    dV/dt = c eta (V_steady - V) / (rho H^2), with the hydrostatic pressure of the film's own slope.
    """
    weight = np.maximum(-np.einsum("ij,ij->i", forces.body, normals), 0)
    steady = film_velocity(forces._replace(body=forces.body - weight[:, None] * slopes), heights)
    rate = forces.drag * WATER_VISCOSITY / (WATER_DENSITY * np.maximum(heights, 1e-12) ** 2)
    relaxed = velocities + (velocities - steady) * np.expm1(-rate * duration)[:, None]
    return relaxed - np.einsum("ij,ij->i", relaxed, normals)[:, None] * normals
