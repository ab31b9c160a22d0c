"""A load file as points with named fields, and the cells between them if it has any."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ddms import limits
from ddms.case.units import convert
from ddms.compute.arrays import Floats, Ints, in_three_dimensions, sum_by
from ddms.errors import InputError
from ddms.files.table import Table, read_table
from ddms.geometry.readers.formats import read_soup
from ddms.geometry.readers.mesh import in_xy_plane, simplices
from ddms.geometry.surface import Surface

_COORDINATES = (("x", "y", "z"), ("points:0", "points:1", "points:2"), ("x_coord", "y_coord", "z_coord"))


class Samples(NamedTuple):
    path: Path
    points: Floats
    cells: Ints | None
    fields: dict[str, Floats] | Table

    def field(self, name: str | tuple[str, ...], key: str, width: int = 1) -> Floats:
        """A scalar, or a vector under one name, a name with suffixes, or a name for each component."""
        if not isinstance(name, str):
            values = np.column_stack([self.field(part, key) for part in name])
        elif (whole := self._column(name)) is not None:
            values = whole
        else:
            spellings = [
                [name + mark + axis for axis in axes] for mark in ("_", ":", "", " ") for axes in ("xyz", "012")
            ]
            parts = max(([c for c in map(self._column, names) if c is not None] for names in spellings), key=len)
            if not parts:
                known = ", ".join(self.fields.header if isinstance(self.fields, Table) else self.fields) or "none"
                raise InputError(f"{self.path}: no field '{name}'; set air.file.{key} to one of its fields: {known}.")
            values = np.column_stack(parts)
        if not (values.ndim == 1 if width == 1 else values.ndim == 2 and width <= values.shape[1] <= 3):
            kind = "scalar" if width == 1 else f"vector of {width} components"
            raise InputError(f"{self.path}: '{name}' is no {kind}, which air.file.{key} must be.")
        if not np.isfinite(values).all():
            raise InputError(f"{self.path}: '{name}' holds NaN or infinite values; the CFD run may have diverged.")
        return values if width == 1 else in_three_dimensions(values)

    def has(self, name: str) -> bool:
        return self._column(name) is not None

    def _column(self, name: str) -> Floats | None:
        if isinstance(self.fields, Table):
            names = [title.lower() for title in self.fields.header]
            return self.fields.numbers(names.index(name.lower())) if name.lower() in names else None
        return next((values for known, values in self.fields.items() if known.lower() == name.lower()), None)


def read_samples(path: Path, unit: str) -> Samples:
    try:
        scale = convert(1, unit, "m")
    except ValueError as error:
        raise InputError(f"air.file.unit: {error}.") from None
    samples = _read_table(path) if path.suffix.lower() in (".csv", ".tsv", ".txt", ".dat") else _read_mesh(path)
    return samples._replace(points=samples.points * scale)


def _read_table(path: Path) -> Samples:
    table = read_table(path, limits.MESH_BYTES // 10)
    names = [re.sub(r"\s*[\[(]m[\])]$", "", title.lower()) for title in table.header]
    for axes in _COORDINATES:
        if axes[0] in names and axes[1] in names:
            columns = [
                table.numbers(names.index(axis)) if axis in names else np.zeros(len(table.rows)) for axis in axes
            ]
            return Samples(path, np.column_stack(columns), None, table)
    raise InputError(f"{path}: found no columns x and y among {', '.join(table.header)[:200]}; name them so.")


def _read_mesh(path: Path) -> Samples:
    """Values on cells go to the points as area-weighted means, which keeps their integral."""
    soup = read_soup(path)
    if not soup.pieces:
        return Samples(path, soup.points, None, soup.data)
    top = max(piece.dimension for piece in soup.pieces)
    if top == 3:
        raise InputError(f"{path}: this is a volume; export the wall's surface alone.")
    pieces = [(piece, *simplices(piece, soup.points)) for piece in soup.pieces if piece.dimension == top]
    cells = np.ascontiguousarray(np.vstack([cells for _, cells, _ in pieces]))
    areas = Surface(in_xy_plane(path, soup.points, cells) if top == 1 else soup.points, cells).cell_areas
    corners, weights = cells.ravel(), np.repeat(areas, cells.shape[1])
    weights = weights / sum_by(corners, weights, len(soup.points))[corners]
    fields = dict(soup.data)
    for name in pieces[0][0].data:
        values = np.repeat(
            np.concatenate([piece.data[name][origin] for piece, _, origin in pieces]), cells.shape[1], axis=0
        )
        fields[name] = sum_by(corners, (weights * values.T).T, len(soup.points))
    return Samples(path, soup.points, cells, fields)
