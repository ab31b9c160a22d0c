"""From a mesh file to the surface that ices."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ddms.case.units import convert
from ddms.compute.arrays import Floats, Ints, in_three_dimensions
from ddms.errors import InputError
from ddms.geometry.axes import Axes
from ddms.geometry.outline import closed_at_tail, opened_at_tail
from ddms.geometry.readers.formats import check_count, read_soup
from ddms.geometry.readers.mending import mended
from ddms.geometry.readers.soup import SOLID_FACES, Piece, Soup
from ddms.geometry.surface import Surface
from ddms.geometry.topology import bodies

LARGEST_BODY = 100.0  # m; a larger mesh with no unit given is taken to be a mistake


def read_surface(
    path: Path, unit: str | None = None, marker: str | Sequence[str] | None = None, axes: Axes | None = None
) -> Surface:
    """Read, pick, mend and turn into body axes. The order of the file's points and cells has no effect."""
    soup = read_soup(path)
    pieces, of_volume = _wall_pieces(path, soup, [marker] if isinstance(marker, str) else marker)
    cells = np.vstack([simplices(piece, soup.points)[0] for piece in pieces])
    check_count(path, len(cells))
    points = in_three_dimensions(soup.points) * convert(1, unit or "m", "m")
    if cells.shape[1] == 2:
        points = in_xy_plane(path, points, cells)
    surface = mended(path, points, cells)
    if surface.dimension == 3 and not np.ptp(surface.points[:, 2]):
        surface, of_volume = _holes_or_plate(path, surface)
    if of_volume:
        surface = _without_far_field(path, surface)
    if unit is None and (size := np.ptp(surface.points, axis=0).max()) > LARGEST_BODY:
        raise InputError(f'{path}: the body is {size:g} m across; add mesh_unit = "mm", or "m" if that is so.')
    if axes is not None and not axes.are_body_axes:
        if surface.dimension == 2:
            _check_plane(path, in_three_dimensions(soup.points)[np.unique(cells)], axes)
            axes = axes.in_plane()
        surface = mended(path, axes.to_body(surface.points), surface.cells)
    return _as_ring(surface)


def _check_plane(path: Path, points: Floats, axes: Axes) -> None:
    extents = np.ptp(points, axis=0)
    across = "z" if extents[2] <= 1e-6 * extents.max() else "y"
    named = {axes.downstream[1], axes.up[1]}
    if "x" not in named or (across == "z" and "z" in named):
        plane = "xyz".replace(across, "")
        raise InputError(f"{path}: this 2-D mesh lies in the {plane} plane; geometry.downstream and up must, too.")


def simplices(piece: Piece, points: Floats) -> tuple[Ints, Ints]:
    """Segments or triangles, and the cell that each came from. Quadrilaterals part at the short diagonal."""
    cells, size = piece.cells, piece.cells.shape[1]
    if piece.kind == "line":
        parts = [(k, k + 1) for k in range(size - 1)]
        return cells[:, parts].reshape(-1, 2), np.repeat(np.arange(len(cells)), len(parts))
    if size == 4:
        first, second = (np.linalg.norm(points[cells[:, k]] - points[cells[:, k + 2]], axis=1) for k in (0, 1))
        cells = np.where((second < first * (1 - 1e-6))[:, None], np.roll(cells, -1, axis=1), cells)
    fan = np.array([(0, k, k + 1) for k in range(1, size - 1)], dtype=int)
    return cells[:, fan].reshape(-1, 3), np.repeat(np.arange(len(cells)), len(fan))


def in_xy_plane(path: Path, points: Floats, cells: Ints) -> Floats:
    """A section that lies in xy or in xz, laid in xy."""
    extents = np.ptp(points[np.unique(cells)], axis=0)
    flat = extents <= 1e-6 * extents.max()
    if not (flat[1] or flat[2]):
        raise InputError(f"{path}: a mesh of lines must lie in the xy or the xz plane.")
    return np.column_stack([points[:, 0], points[:, 1 if flat[2] else 2], np.zeros(len(points))])


def _wall_pieces(path: Path, soup: Soup, markers: Sequence[str] | None) -> tuple[list[Piece], bool]:
    """The pieces to ice, and whether they are the skin of a volume."""
    if not soup.pieces:
        raise InputError(f"{path}: the file holds no lines, faces or cells.")
    top = max(piece.dimension for piece in soup.pieces)
    flat = soup.points.shape[1] == 2 or not np.ptp(soup.points, axis=0)[1:].all()
    has_lines = any(piece.dimension == 1 for piece in soup.pieces)
    is_volume = top == 3 or (top == 2 and flat and (has_lines or soup.points.shape[1] == 2))
    names = ", ".join(sorted({p.marker for p in soup.pieces if p.marker and p.dimension == top - is_volume}))
    if markers is not None:
        for marker in markers:
            if all(piece.marker.lower() != marker.lower() for piece in soup.pieces):
                raise InputError(f"{path}: no marker is called '{marker}'; it has {names or 'no markers'}.")
        pieces = [piece for piece in soup.pieces if piece.marker.lower() in map(str.lower, markers)]
        top = max(piece.dimension for piece in pieces)
        is_volume = top == 3
    elif ", " in names and (is_volume or path.is_dir() or path.suffix == ".foam"):
        raise InputError(f"{path}: say which boundary ices, with geometry.marker: one or a list of {names}.")
    else:
        pieces = soup.pieces
    pieces = [piece for piece in pieces if piece.dimension == top]
    return (_skin(pieces) if is_volume else pieces), is_volume


def _skin(pieces: list[Piece]) -> list[Piece]:
    """The faces, or in 2-D the edges, that belong to one cell only."""
    sides: dict[int, list[Ints]] = {}
    for piece in pieces:
        size = piece.cells.shape[1]
        for side in SOLID_FACES.get(piece.kind, [(k, (k + 1) % size) for k in range(size)]):
            sides.setdefault(len(side), []).append(piece.cells[:, side])
    skin = []
    for size, blocks in sides.items():
        cells = np.vstack(blocks)
        _, first, count = np.unique(np.sort(cells, axis=1), axis=0, return_index=True, return_counts=True)
        skin.append(Piece("line" if size == 2 else "polygon", cells[first[count == 1]]))
    return skin


def _holes_or_plate(path: Path, flat: Surface) -> tuple[Surface, bool]:
    """Triangles in the xy plane are a 2-D flow mesh if they have holes, and else a plate."""
    (edges,) = _skin([Piece("polygon", flat.cells)])
    rim = mended(path, flat.points * [1, 1, 0], edges.cells)
    has_holes = bodies(rim.cells, len(rim.points)).max() > bodies(flat.cells, len(flat.points)).max()
    return (rim, True) if has_holes else (flat, False)


def _without_far_field(path: Path, surface: Surface) -> Surface:
    """Of the boundaries of a volume of air, drop the one that surrounds all others."""
    body = bodies(surface.cells, len(surface.points))
    points = surface.points[:, : surface.dimension]
    outer = body == body[np.argmin(points[:, 0])]
    if outer.all():
        return surface
    inner = points[~outer]
    if (inner > points[outer].min(axis=0)).all() and (inner < points[outer].max(axis=0)).all():
        return mended(path, surface.points, surface.cells[~outer[surface.cells[:, 0]]])
    return surface


def _as_ring(surface: Surface) -> Surface:
    """A 2-D surface that is one closed loop becomes a ring, which the panel method can take."""
    count = len(surface.points)
    is_loop = surface.dimension == 2 and (np.bincount(surface.cells.ravel()) == 2).all()
    if not is_loop or bodies(surface.cells, count).any():
        return surface
    following = dict(surface.cells.tolist())
    order = [0]
    while len(order) < count:
        order.append(following[order[-1]])
    return Surface.from_outline(closed_at_tail(opened_at_tail(surface.points[order, :2])))
