"""Droplets: parcels of water that ride on the surface."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from ddms.compute.arrays import Flags, Floats, Ints, sum_by
from ddms.geometry.surface import Surface


@dataclass
class Droplets:
    """Each droplet lies in a cell, at the point that the weights of the cell's corners give."""

    cells: Ints
    weights: Floats
    masses: Floats
    velocities: Floats
    temperatures: Floats
    """Above the melting point, K."""

    @classmethod
    def at_vertices(cls, surface: Surface, masses: Floats, temperatures: Floats) -> "Droplets":
        """Resting droplets that hold each vertex's water: one in the middle of each of its corners."""
        size = surface.dimension
        cells, corners = np.nonzero(masses[surface.cells] > 0)
        vertices = surface.cells[cells, corners]
        own, other = {2: (3 / 4, 1 / 4), 3: (22 / 36, 7 / 36)}[size]
        weights = np.where(corners[:, None] == np.arange(size), own, other)
        shares = surface.cell_areas[cells] / (size * surface.areas[vertices])
        return Droplets(cells, weights, masses[vertices] * shares, np.zeros((len(cells), 3)), temperatures[vertices])

    def __len__(self) -> int:
        return len(self.masses)

    def where(self, chosen: Flags | Ints) -> Self:
        return type(self)(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def joined(self, others: Self) -> Self:
        return type(self)(*(np.concatenate([getattr(self, f.name), getattr(others, f.name)]) for f in fields(self)))

    def merged(self, places: Ints) -> Self:
        """One droplet for each place, with the mass of all there and their mass-weighted properties.

        Each place must lie within one cell. Droplets of no mass count equally.
        """
        _, first, group = np.unique(places, return_index=True, return_inverse=True)
        weights = self.masses + 1e-200
        weights = weights / np.bincount(group, weights)[group]
        merged = self.where(first)
        for name in (field.name for field in fields(self) if field.name not in ("cells", "masses")):
            values = getattr(self, name)
            setattr(merged, name, sum_by(group, (weights * values.T).T, len(first)))
        merged.masses = sum_by(group, self.masses, len(first))
        return merged

    @property
    def corners(self) -> Ints:
        """The corner of its cell that each droplet is nearest to, numbered over the whole surface."""
        return self.cells * self.weights.shape[1] + np.argmax(self.weights, axis=1)
