"""The Gaussian kernel that turns droplets into a film."""

import math
from typing import NamedTuple

import numpy as np

from ddms.arrays import Floats, Ints, sum_by

CUT_OFF = 3.0  # smoothing lengths


def gaussian(distances: Floats, length: float, dimension: int) -> Floats:
    """exp(-r^2 / h^2), scaled to integrate to 1 within its cut-off on an outline (2) or a surface (3)."""
    on_line = math.sqrt(math.pi) * length * math.erf(CUT_OFF)
    on_surface = math.pi * length**2 * -math.expm1(-(CUT_OFF**2))
    ratio = distances / length
    return np.exp(-(ratio**2)) * (ratio <= CUT_OFF) / (on_line if dimension == 2 else on_surface)


class Pairs(NamedTuple):
    """Each place with each droplet in its neighbourhood."""

    own: Ints
    other: Ints
    offsets: Floats
    """From the place to the droplet."""
    weights: Floats
    length: float
    places: int

    def total(self, values: Floats) -> Floats:
        """For each place, the sum over its pairs."""
        return sum_by(self.own, values, self.places)

    def height(self, volumes: Floats) -> Floats:
        """H_i = sum W_ij V_j."""
        return self.total(self.weights * volumes[self.other])

    def height_gradient(self, volumes: Floats) -> Floats:
        """grad H_i = sum V_j grad W_ij."""
        return self.total((2 / self.length**2 * self.weights * volumes[self.other])[:, None] * self.offsets)

    def mean(self, values: Floats, otherwise: Floats) -> Floats:
        """sum W_ij f_j / sum W_ij, or `otherwise` at a place with no droplet near."""
        weights = self.total(self.weights)
        return np.divide(
            self.total(self.weights * values[self.other]), weights, out=otherwise.copy(), where=weights > 0
        )


def neighbours(places: tuple[Floats, Floats], droplets: tuple[Floats, Floats], length: float, dimension: int) -> Pairs:
    """Pair two sets of (surface points, wall normals). Normals that oppose lie across a thin body."""
    from scipy.spatial import KDTree

    near = KDTree(places[0]).sparse_distance_matrix(KDTree(droplets[0]), CUT_OFF * length, output_type="ndarray")
    near = near[np.einsum("ij,ij->i", places[1][near["i"]], droplets[1][near["j"]]) > 0]
    own, other = near["i"], near["j"]
    weights = gaussian(near["v"], length, dimension)
    return Pairs(own, other, droplets[0][other] - places[0][own], weights, length, len(places[0]))
