"""One reader for each family of mesh files."""

import contextlib
import io
import re
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from ddms import limits
from ddms.errors import InputError
from ddms.files.text import check_size, marked_encoding, read_text
from ddms.geometry.readers.soup import SOLID_FACES, VTK_KINDS, Piece, Soup
from ddms.geometry.stl import STL_FACET

_CORNERS = {"line": 2, "triangle": 3, "quad": 4, "tetra": 4, "pyramid": 5, "wedge": 6, "hexahedron": 8}


def read_soup(path: Path) -> Soup:
    """Read any known format, or raise an InputError that names the file."""
    suffix = path.suffix.lower()
    try:
        if path.is_dir() or suffix == ".foam":
            from ddms.geometry.readers.openfoam import read_patches

            soup = read_patches(path)
        else:
            check_size(path, limits.MESH_BYTES)
            own_readers = {".stl": _read_stl, ".obj": _read_obj, ".su2": _read_su2}
            soup = own_readers.get(suffix, _read_with_library)(path)
    except InputError:
        raise
    except Exception as error:  # each library fails on a damaged file in its own way
        cause = " ".join(str(error).split())[:160] or "it is damaged or cut short"
        raise InputError(f"{path}: cannot be read as a mesh ({cause}); export it again.") from None
    if not np.isfinite(soup.points).all():
        raise InputError(f"{path}: some coordinates are NaN or infinite; export it again.")
    if any(piece.cells.min() < 0 or piece.cells.max() >= len(soup.points) for piece in soup.pieces):
        raise InputError(f"{path}: a cell names a point that the file does not hold; export it again.")
    return soup


def check_count(path: Path, cells: int) -> None:
    if cells > limits.CELLS:
        raise InputError(f"{path}: {cells:,} or more cells are over the limit of {limits.CELLS:,}; coarsen the mesh.")


def _count_lines(path: Path, mark: bytes) -> None:
    """Refuse a text file with too many faces by counting them, which is far quicker than reading them."""
    count = 0
    with path.open("rb") as file:
        while block := file.read(1 << 24):
            count += block.count(mark)
            check_count(path, count)


def _read_stl(path: Path) -> Soup:
    """meshio drops the names of the solids, and takes a cut-off binary file for text."""
    with path.open("rb") as file:
        head = file.read(1000)
    count = int.from_bytes(head[80:84], "little")
    if 0 <= path.stat().st_size - 84 - count * STL_FACET.itemsize < STL_FACET.itemsize:
        check_count(path, count)
        points = np.fromfile(path, STL_FACET, count, offset=84)["corners"].reshape(-1, 3).astype(float)
        return Soup(points, [Piece("polygon", np.arange(3 * count).reshape(-1, 3))] if count else [])
    if b"facet" not in head.replace(b"\0", b"").lower():
        raise ValueError("it is neither a whole binary STL file nor a text one")
    _count_lines(path, b"endfacet")
    text = read_text(path, limits.MESH_BYTES)
    if "endsolid" not in text[-500:].lower():
        raise ValueError("it ends before 'endsolid'")
    rows: list[tuple[str, ...]] = []
    pieces = []
    for solid in re.split(r"(?im)^[ \t]*solid", text):
        if corners := re.findall(r"(?im)^\s*vertex\s+(\S+)\s+(\S+)\s+(\S+)", solid):
            cells = len(rows) + np.arange(len(corners)).reshape(-1, 3)
            pieces.append(Piece("polygon", cells, solid.partition("\n")[0].strip()))
            rows += corners
    return Soup(np.array(rows, dtype=float), pieces)


def _read_obj(path: Path) -> Soup:
    """meshio refuses files whose normals do not pair with their points, which is most of them."""
    _count_lines(path, b"\nf ")
    points: list[list[str]] = []
    groups: dict[tuple[str, str, int], list[list[int]]] = {}
    name = ""
    for line in read_text(path, limits.MESH_BYTES).replace("\\\n", " ").split("\n"):
        key, *words = line.partition("#")[0].split() or [""]
        if key == "v":
            points.append(words[:3])
        elif key in ("g", "o"):
            name = " ".join(words)
        elif key in ("f", "l"):
            numbers = [int(word.partition("/")[0]) for word in words]
            cell = [number - 1 if number > 0 else len(points) + number for number in numbers]
            groups.setdefault(("polygon" if key == "f" else "line", name, len(cell)), []).append(cell)
    pieces = [Piece(kind, np.array(cells), name) for (kind, name, _), cells in groups.items()]
    return Soup(np.array(points, dtype=float), pieces)


def _read_su2(path: Path) -> Soup:
    """meshio loses the names of the markers."""
    text = re.sub(r"%.*", "", read_text(path, limits.MESH_BYTES))
    parts = re.split(r"(?m)^\s*(\w+)\s*=(.*)$", text)
    dimension, marker, points, pieces = 3, "", np.empty((0, 3)), []
    for key, value, body in zip(parts[1::3], parts[2::3], parts[3::3], strict=True):
        rows = [words for line in body.split("\n") if (words := line.split())]
        if key in ("NPOIN", "NELEM", "MARKER_ELEMS") and len(rows) != int(value.split()[0]):
            raise ValueError(f"{key} announces {value.split()[0]} lines, but {len(rows)} follow")
        if key == "NDIME":
            dimension = int(value)
        elif key == "NPOIN":
            points = np.array([words[:dimension] for words in rows], dtype=float)
        elif key == "MARKER_TAG":
            marker = value.strip()
        elif key in ("NELEM", "MARKER_ELEMS"):
            for code in sorted({int(words[0]) for words in rows}):
                size = {5: 3, 9: 4}.get(code) or _CORNERS[VTK_KINDS[code]]
                cells = np.array([words[1 : 1 + size] for words in rows if int(words[0]) == code], dtype=int)
                pieces.append(Piece(VTK_KINDS[code], cells, "" if key == "NELEM" else marker))
    return Soup(points, pieces)


def _read_with_library(path: Path) -> Soup:
    """The libraries take plain UTF-8 only, so a file that an editor has saved otherwise is copied first."""
    with path.open("rb") as file, TemporaryDirectory() as scratch:
        if marked_encoding(file.read(400)) and path.suffix.lower() in (".msh", ".ply", ".vtk"):
            text, path = read_text(path, limits.MESH_BYTES), Path(scratch) / path.name
            path.write_text(text, encoding="utf-8", newline="\n")
        if path.suffix.lower() not in (".vtk", ".vtu", ".vtp"):
            return _read_meshio(path)
        from ddms.geometry.readers.vtk import read_vtk

        return read_vtk(path)


def _read_meshio(path: Path) -> Soup:
    import meshio

    known = ["gmsh"] if path.suffix.lower() == ".msh" else meshio.extension_to_filetypes.get(path.suffix.lower())
    if not known:
        raise ValueError(f"'{path.suffix}' is no known format; STL, OBJ, PLY, Gmsh, VTK and SU2 are")
    if known == ["ply"]:
        _check_ply_header(path)
    with warnings.catch_warnings(action="ignore"), contextlib.redirect_stderr(io.StringIO()):
        mesh = getattr(meshio, known[0]).read(str(path))  # meshio.read would end the process on failure
    names = {(int(tag[0]), int(tag[1])): name for name, tag in mesh.field_data.items() if len(tag) == 2}
    pieces = []
    for number, block in enumerate(mesh.cells):
        shape = block.type.rstrip("0123456789")
        if shape in _CORNERS or shape == "polygon":
            kind = shape if shape in (*SOLID_FACES, "line") else "polygon"
            cells = np.asarray(block.data, dtype=int)[:, : _CORNERS.get(shape)]
            physical = mesh.cell_data.get("gmsh:physical")
            tags = physical[number] if physical else np.zeros(len(cells), dtype=int)
            for tag in np.unique(tags):
                pieces.append(Piece(kind, cells[tags == tag], names.get((tag, block.dim), str(tag or ""))))
    return Soup(np.asarray(mesh.points, dtype=float), pieces)


def _check_ply_header(path: Path) -> None:
    """meshio reads for ever when the header has no end."""
    with path.open("rb") as file:
        head = file.read(100_000)
    if b"end_header" not in head:
        raise ValueError("its header has no end")
    if faces := re.search(rb"element face (\d+)", head):
        check_count(path, int(faces[1]))
