"""An air mesh as OpenFOAM's polyMesh, one cell deep."""

from pathlib import Path

import numpy as np
from foamlib import FoamFile

from ddms.air.cfd.domain import FAR_FIELD, WALL
from ddms.air.cfd.mesh import AirMesh
from ddms.compute.arrays import Floats, Ints

SIDES = "frontAndBack"
DEPTH = 0.1  # m


def write_polymesh(mesh: AirMesh, case_folder: Path) -> None:
    """Cells keep the mesh's numbering, and the wall's face k joins its vertices k and k + 1."""
    folder, count = case_folder / "constant" / "polyMesh", len(mesh.points)
    folder.mkdir(parents=True, exist_ok=True)
    ends, owners, neighbours = mesh.edges
    inner, cells = int(np.sum(neighbours >= 0)), np.arange(len(mesh.triangles) + len(mesh.quads))
    points = np.vstack([np.column_stack([mesh.points, np.full(count, z)]) for z in (0, DEPTH)])
    back, front = (mesh.triangles[:, ::-1], mesh.quads[:, ::-1]), (mesh.triangles + count, mesh.quads + count)
    _write_list(folder / "points", "vectorField", "({!r} {!r} {!r})", points)
    _write_list(folder / "faces", "faceList", "", np.column_stack([ends, ends[:, ::-1] + count]), *back, *front)
    _write_list(folder / "owner", "labelList", "{}", np.concatenate([owners, cells, cells])[:, None])
    _write_list(folder / "neighbour", "labelList", "{}", neighbours[:inner, None])

    far = inner + mesh.wall_count
    patches = (
        (WALL, "wall", inner, mesh.wall_count),
        (FAR_FIELD, "patch", far, len(ends) - far),
        (SIDES, "empty", len(ends), 2 * len(cells)),
    )
    (folder / "boundary").unlink(missing_ok=True)
    with FoamFile(folder / "boundary") as boundary:
        boundary[None] = [
            (name, {"type": kind, "nFaces": size, "startFace": start}) for name, kind, start, size in patches
        ]
        boundary.class_ = "polyBoundaryMesh"


def _write_list(path: Path, kind: str, pattern: str, *blocks: Floats | Ints) -> None:
    """foamlib takes seconds over lists of this length. With no pattern, each row is a face."""
    lines = []
    for block in blocks:
        row_pattern = pattern or f"{block.shape[1]}({' '.join(['{}'] * block.shape[1])})"
        lines += [row_pattern.format(*row) for row in block.tolist()]
    header = f"FoamFile {{ version 2.0; format ascii; class {kind}; object {path.name}; }}"
    path.write_text("\n".join([header, str(len(lines)), "(", *lines, ")", ""]))
