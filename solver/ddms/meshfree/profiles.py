"""Temperature profiles in the water of columns that ride on droplets: the paper's sections 2.4.2 and 2.4.4.

Temperatures are counted from the melting point, as means over equal cells from the ice outward.
"""

from ddms.compute.arrays import Floats
from ddms.compute.jit import kernel


@kernel
def fill_first_profile(profile: Floats, biot: float, air: float, mean: float) -> None:
    """A parabola at the melting point at the front, convecting to the air, with a given mean; biot = h_a H_l / k_l."""
    face = (biot * air / 4 + 1.5 * mean) / (1 + biot / 4)
    rise, count = -biot * (face - air), len(profile)
    for cell in range(count):
        middle = (cell + 0.5) / count
        profile[cell] = 1.5 * (rise / 2 - mean) * (middle**2 + 1 / (12 * count**2)) + (3 * mean - rise / 2) * middle


@kernel
def project_profile(profile: Floats, face_gradient: float, rise: float, mean: float) -> None:
    """After the film has risen by `rise`: keep the gradient at the face, and shift the whole to a given mean."""
    count, total = len(profile), 0.0
    for cell in range(count):
        profile[cell] += face_gradient * rise * (cell + 0.5) / count
        total += profile[cell]
    for cell in range(count):
        profile[cell] += mean - total / count
