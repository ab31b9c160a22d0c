"""Carrying fields from a load file's points to the body's vertices."""

import numpy as np

from ddms.air.file.samples import Samples
from ddms.compute.arrays import Floats, Ints, sum_by
from ddms.errors import InputError
from ddms.geometry.axes import Axes
from ddms.geometry.nearest import nearest
from ddms.geometry.surface import Surface

WIDEST_MISMATCH = 0.2  # body thicknesses between the file's points and the body


class Mapping:
    """Linear interpolation on the file's cells; on bare points, along the outline or among the nearest."""

    def __init__(self, samples: Samples, body: Surface, turn: Axes) -> None:
        points, cells = samples.points, samples.cells
        self._body, self._axes, self._turn = body, [0, 1, 2], turn
        if body.dimension == 2:
            self._axes = [0, 2, 1] if np.ptp(points[:, 1]) == 0 < np.ptp(points[:, 2]) else self._axes
            points = points[:, self._axes] * [1, 1, 0]
        points = turn.to_body(points)
        self._landing = nearest(body, points)
        if (gap := self._landing.distances.max()) > WIDEST_MISMATCH * body.thickness:
            raise InputError(
                f"{samples.path}: its points lie up to {gap:.3g} m from the body; check air.file.unit, "
                "and that it holds this body's wall alone."
            )
        if cells is None and body.elements:
            cells = self._along_outline()
        self._areas = None if cells is None else self._point_areas(samples, cells)
        if cells is None:
            self._sources, self._weights, distances = _nearest_points(points, body)
        else:
            used, renumbered = np.unique(cells, return_inverse=True)
            found = nearest(Surface(points[used], renumbered.reshape(cells.shape)), body.points)
            self._sources, self._weights, distances = cells[found.cells], found.weights, found.distances
        self._covered = distances <= (np.inf if cells is None else WIDEST_MISMATCH * body.thickness)
        if self._areas is None and samples.has("area"):
            self._areas = samples.field("area", "path")

    def values(self, values: Floats) -> Floats:
        mapped = np.einsum("ij,ij...->i...", self._weights, values[self._sources])
        return np.ascontiguousarray(self._turn.to_body(mapped[:, self._axes]) if mapped.ndim == 2 else mapped)

    def flux(self, values: Floats) -> Floats:
        """A flux whose total is kept. A peak that falls between the body's vertices is handed to them."""
        flux, body = self.values(values) * self._covered, self._body
        if self._areas is None:
            return flux
        given, got = float(np.sum(values * self._areas)), float(np.sum(flux * body.areas))
        if got > 0 and abs(got - given) <= 0.05 * given:
            return flux * (given / got)
        return body.spread(values * self._areas, self._landing.cells, self._landing.weights) / body.areas

    def _along_outline(self) -> Ints:
        order = np.argsort(self._landing.cells + self._landing.weights[:, 1], kind="stable")
        elements = self._landing.cells[order] * self._body.elements // len(self._body.cells)
        loops = np.split(order, np.flatnonzero(np.diff(elements)) + 1)
        return np.vstack([np.column_stack([loop, np.roll(loop, -1)]) for loop in loops])

    def _point_areas(self, samples: Samples, cells: Ints) -> Floats:
        """The area that each point stands for; in 2-D, per metre of the file's depth."""
        corners = samples.points[:, self._axes][cells]
        sides = corners[:, 1:] - corners[:, :1]
        if cells.shape[1] == 2:
            areas = np.linalg.norm(sides[:, 0, :2], axis=1)
        else:
            depth = float(np.ptp(corners[..., 2])) if self._body.dimension == 2 else 1.0
            if not depth:
                raise InputError(f"{samples.path}: this is a 2-D flow field; export the wall alone.")
            areas = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1) / (2 * depth)
        if cells.shape[1] < self._body.dimension:
            raise InputError(f"{samples.path}: it holds a 2-D outline, but the body is 3-D.")
        return sum_by(cells.ravel(), np.repeat(areas / cells.shape[1], cells.shape[1]), len(samples.points))


def _nearest_points(points: Floats, body: Surface) -> tuple[Ints, Floats, Floats]:
    from scipy.spatial import KDTree

    distances, sources = KDTree(points).query(body.points, k=range(1, min(4, len(points)) + 1))
    weights = 1 / (distances + 1e-9 * body.thickness) ** 2
    return sources, weights / weights.sum(axis=1, keepdims=True), distances[:, 0]
