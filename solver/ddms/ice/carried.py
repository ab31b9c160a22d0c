"""Ice height as a property of moving droplets: the paper's sections 2.6 to 2.9."""

import numpy as np

from ddms.arrays import Floats
from ddms.film.kernel import Pairs


def advected_heights(pairs: Pairs, heights: Floats, moves: Floats) -> Floats:
    """The heights after each droplet's move along the wall: dH = move . grad H.

    The ice runs backwards under a droplet, so upwind is ahead of it. The kernel's gradient over that
    half is renormalised to be exact on a slope, and no height leaves its neighbours' range.
    """
    ahead = np.maximum(np.einsum("ij,ij->i", pairs.offsets, moves[pairs.own]), 0)
    rise = pairs.total(pairs.weights * ahead * (heights[pairs.other] - heights[pairs.own]))
    squared_move = np.einsum("ij,ij->i", moves, moves)
    moment = np.maximum(pairs.total(pairs.weights * ahead**2), squared_move * pairs.total(pairs.weights * ahead))
    return heights + squared_move * rise / np.maximum(moment, 1e-300)


def solid_normals(pairs: Pairs, positions: Floats, wall_normals: Floats, dimension: int) -> Floats:
    """The eigenvector of least eigenvalue of C = sum W r r^T; the wall's normal where C is flat."""
    offsets = (positions[pairs.other] - positions[pairs.own])[:, :dimension]
    covariance = pairs.total(pairs.weights[:, None, None] * offsets[:, :, None] * offsets[:, None, :])
    values, vectors = np.linalg.eigh(covariance)
    normals = np.zeros_like(positions)
    normals[:, :dimension] = vectors[:, :, 0]
    agreement = np.einsum("ij,ij->i", normals, wall_normals)
    is_clear = (values[:, 1] > 4 * values[:, 0]) & (values[:, 1] > 1e-6 * values[:, -1]) & (np.abs(agreement) > 0.2)
    return np.where(is_clear[:, None], np.sign(agreement)[:, None] * normals, wall_normals)
