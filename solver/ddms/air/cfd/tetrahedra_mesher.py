"""Gmsh's part in 3-D, run as a program of its own. It reads body.npz in the working folder and writes mesh.npz."""

from collections.abc import Mapping
from typing import Any

import gmsh
import numpy as np
from scipy.spatial import KDTree

from ddms.compute.arrays import Floats, Ints

FAR_CELLS = 10  # along the domain
SIZE_GROWTH = 0.25  # of the triangles on a plane of symmetry, per distance from the body
_TRIANGLE, _TETRAHEDRON = 2, 4
_HXT = 10


def main() -> None:
    given = dict(np.load("body.npz"))
    gmsh.initialize(readConfigFiles=False)
    faces = {"wall": given["points"][given["cells"]]} | _box_triangles(given)
    points, cells = _filled(np.vstack(list(faces.values())))
    tree = KDTree(points)
    boundaries = {name: tree.query(corners.reshape(-1, 3))[1].reshape(-1, 3) for name, corners in faces.items()}
    np.savez("mesh.npz", allow_pickle=False, points=points, cells=cells, **boundaries)


def _box_triangles(given: Mapping[str, Any]) -> dict[str, Floats]:
    """The corners of the far field's triangles, and of those of the planes in which the body's rims cut holes."""
    geo, box, points, rims = gmsh.model.geo, given["box"], given["points"], given["rims"]
    corners = {ends: geo.addPoint(*box[ends, (0, 1, 2)]) for ends in np.ndindex(2, 2, 2)}
    on_rim = {vertex: geo.addPoint(*points[vertex]) for vertex in rims[:, 0]}
    rim_lines = np.array([geo.addLine(on_rim[start], on_rim[end]) for start, end in rims], dtype=int)
    for tag in rim_lines:
        geo.mesh.setTransfiniteCurve(tag, 2)
    lines: dict[tuple[int, int], int] = {}

    def line(start: int, end: int) -> int:
        if (start, end) not in lines:
            lines[start, end] = geo.addLine(start, end)
            lines[end, start] = -lines[start, end]
        return lines[start, end]

    faces: dict[str, list[int]] = {"far_field": [], "symmetry": []}
    for across, end in np.ndindex(3, 2):
        square = [corners[(*ends[:across], end, *ends[across:])] for ends in ((0, 0), (0, 1), (1, 1), (1, 0))]
        loops = [geo.addCurveLoop([line(square[k - 1], square[k]) for k in range(4)])]
        is_wall = across == given["wall_axis"] and box[end, across] in given["wall_places"]
        if is_wall:
            loops += list(geo.addCurveLoops(rim_lines[points[rims[:, 0], across] == box[end, across]]))
        faces["symmetry" if is_wall else "far_field"].append(geo.addPlaneSurface(loops))
    geo.synchronize()

    _size_by_distance(points, given["cells"], float(np.ptp(box[:, 0])) / FAR_CELLS)
    gmsh.model.mesh.generate(2)
    places = _node_places()
    return {
        name: places[[node for tag in tags for node in gmsh.model.mesh.getElementsByType(_TRIANGLE, tag)[1]]].reshape(
            -1, 3, 3
        )
        for name, tags in faces.items()
    }


def _size_by_distance(points: Floats, cells: Ints, largest: float) -> None:
    corners = points[cells]
    tree, sizes = (
        KDTree(corners.mean(axis=1)),
        np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).mean(axis=1),
    )

    def size(_dimension: int, _tag: int, x: float, y: float, z: float, _size: float) -> float:
        distance, nearest = tree.query((x, y, z))
        return float(min(sizes[nearest] + SIZE_GROWTH * distance, largest))

    gmsh.model.mesh.setSizeCallback(size)
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)


def _filled(corners: Floats) -> tuple[Floats, Ints]:
    """Tetrahedra between these triangles, whose sizes they take on."""
    points, triangles = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)
    gmsh.model.add("volume")
    geo, mesh, skin = gmsh.model.geo, gmsh.model.mesh, gmsh.model.addDiscreteEntity(2)
    mesh.removeSizeCallback()
    mesh.addNodes(2, skin, np.arange(len(points)) + 1, points.ravel())
    mesh.addElementsByType(skin, _TRIANGLE, [], triangles.ravel() + 1)
    geo.addVolume([geo.addSurfaceLoop([skin])])
    geo.synchronize()
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 1)
    gmsh.option.setNumber("Mesh.Algorithm3D", _HXT)
    mesh.generate(3)
    used, cells = np.unique(mesh.getElementsByType(_TETRAHEDRON)[1], return_inverse=True)
    if not len(cells):
        raise SystemExit("Exception: it made no tetrahedra")
    return _node_places()[used], cells.reshape(-1, 4)


def _node_places() -> Floats:
    """Indexed by the nodes' tags."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    places = np.zeros((int(tags.max()) + 1, 3))
    places[tags] = coordinates.reshape(-1, 3)
    return places


if __name__ == "__main__":
    main()
