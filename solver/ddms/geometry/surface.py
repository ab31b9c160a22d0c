"""One type for 2-D outlines and 3-D triangle meshes."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ddms.arrays import Floats, Ints
from ddms.geometry.metrics import Metrics, measure
from ddms.geometry.topology import Topology, connect


@dataclass(frozen=True, eq=False)
class Surface:
    """A surface in body axes, in metres. In 2-D, z is zero and all is per metre of span.

    Normals point into the air: outlines run anticlockwise, and so do triangles seen from outside.
    """

    points: Floats
    """(vertices, 3), float64."""
    cells: Ints
    """(cells, 2) for segments or (cells, 3) for triangles, int64."""
    rings: int = 0
    """How many equal closed loops the vertices form, each at one z and starting at its trailing
    edge: 1 for an airfoil or cylinder, one per station for a generated wing, else 0."""
    _shared: dict[str, Topology] = field(default_factory=dict, repr=False)

    @classmethod
    def from_outline(cls, outline: Floats) -> "Surface":
        """Close (n, 2) points, which run anticlockwise from the trailing edge, into one ring."""
        index = np.arange(len(outline))
        points = np.column_stack([outline[:, 0], outline[:, 1], np.zeros(len(outline))])
        return cls(points, np.column_stack([index, np.roll(index, -1)]), rings=1)

    def moved_to(self, points: Floats) -> "Surface":
        """The same connections on new points."""
        return Surface(np.ascontiguousarray(points), self.cells, self.rings, self._shared)

    @property
    def dimension(self) -> int:
        return int(self.cells.shape[1])

    @property
    def topology(self) -> Topology:
        if "topology" not in self._shared:
            self._shared["topology"] = connect(self.cells, len(self.points))
        return self._shared["topology"]

    @cached_property
    def metrics(self) -> Metrics:
        return measure(self.points, self.cells, self.topology)

    @property
    def areas(self) -> Floats:
        """The area that each vertex stands for: an equal share of each of its cells."""
        return self.metrics.areas

    @property
    def normals(self) -> Floats:
        """Unit normals at the vertices."""
        return self.metrics.normals

    @property
    def cell_areas(self) -> Floats:
        return self.metrics.cell_areas

    @property
    def cell_normals(self) -> Floats:
        return self.metrics.cell_normals

    @property
    def cell_centres(self) -> Floats:
        return self.points[self.cells].mean(axis=1)

    def share_to_vertices(self, cell_amounts: Floats) -> Floats:
        """Share out an amount per cell equally among the cell's vertices, keeping the total."""
        shares = np.repeat(cell_amounts / self.dimension, self.dimension)
        return np.bincount(self.cells.ravel(), shares, len(self.points)).astype(float)

    def tangential(self, vectors: Floats) -> Floats:
        """Vectors at the vertices, less their parts along the normals."""
        return vectors - np.einsum("ij,ij->i", vectors, self.normals)[:, None] * self.normals
