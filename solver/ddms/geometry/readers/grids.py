"""Structured blocks as cells, and several zones as one mesh."""

import numpy as np

from ddms.compute.arrays import Ints, in_three_dimensions
from ddms.geometry.readers.soup import Piece, Soup


def structured_piece(shape: tuple[int, ...], name: str) -> Piece:
    """The cells of a block whose first index runs fastest. Of a volume, only the six sides are needed."""
    counts = [count for count in shape if count > 1]
    index = np.arange(np.prod(counts, dtype=int)).reshape(counts, order="F")
    if len(counts) < 2:
        return Piece("line", np.column_stack([index.ravel()[:-1], index.ravel()[1:]]), name)
    if len(counts) == 2:
        return Piece("polygon", _quadrilaterals(index), name)
    sides = [np.take(index, end, axis) for axis in range(3) for end in (0, -1)]
    return Piece("skin", np.vstack([_quadrilaterals(side) for side in sides]), name)


def _quadrilaterals(index: Ints) -> Ints:
    corners = index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]
    return np.column_stack([corner.ravel(order="F") for corner in corners])


def joined(soups: list[Soup]) -> Soup:
    """Zones that share points are welded later."""
    starts = np.cumsum([0, *(len(soup.points) for soup in soups)])
    pieces = [
        Piece(piece.kind, piece.cells + start, piece.marker, piece.data)
        for soup, start in zip(soups, starts, strict=False)
        for piece in soup.pieces
        if len(piece.cells)
    ]
    is_plane = all(soup.points.shape[1] == 2 for soup in soups)
    points = np.vstack([soup.points if is_plane else in_three_dimensions(soup.points) for soup in soups])
    shared = [name for name in soups[0].data if all(name in soup.data for soup in soups)]
    return Soup(points, pieces, {name: np.concatenate([soup.data[name] for soup in soups]) for name in shared})
