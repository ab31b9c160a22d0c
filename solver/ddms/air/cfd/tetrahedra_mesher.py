"""Gmsh's part in 3-D, run as a program of its own. It reads body.npz in the working folder and writes mesh.npz."""

import math
from collections.abc import Mapping
from typing import Any

import gmsh
import numpy as np
from scipy.spatial import KDTree

from ddms.arrays import Floats, Ints

SIZE_GROWTH = 0.2  # of the wall's triangles, per distance from the front
FAR_CELLS = 10  # along the domain
_TRIANGLE, _TETRAHEDRON = 2, 4
_HXT = 10


def main() -> None:
    given = dict(np.load("body.npz"))
    gmsh.initialize(readConfigFiles=False)
    wall = _add_body(given)
    far_field, symmetry = _add_box(given["box"], int(given["wall_axis"]), given["wall_places"], wall)
    geo, mesh = gmsh.model.geo, gmsh.model.mesh
    geo.addVolume([geo.addSurfaceLoop(far_field + symmetry + wall)])
    geo.synchronize()

    _size_by_distance(given, set(wall))
    gmsh.option.setNumber("Mesh.MeshSizeMax", np.ptp(given["box"][:, 0]) / FAR_CELLS)
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
    mesh.generate(2)
    mesh.removeSizeCallback()
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 1)
    gmsh.option.setNumber("Mesh.Algorithm3D", _HXT)
    mesh.generate(3)
    np.savez("mesh.npz", allow_pickle=False, **_mesh_arrays(wall=wall, far_field=far_field, symmetry=symmetry))


def _add_body(given: Mapping[str, Any]) -> list[int]:
    """The body as patches that Gmsh can lay flat, and so mesh anew."""
    mesh, tag = gmsh.model.mesh, gmsh.model.addDiscreteEntity(2)
    mesh.addNodes(2, tag, np.arange(len(given["points"])) + 1, given["points"].ravel())
    mesh.addElementsByType(tag, _TRIANGLE, [], given["cells"].ravel() + 1)
    angle = math.radians(given["crease_angle"])
    mesh.classifySurfaces(angle, boundary=True, forReparametrization=True, curveAngle=angle)
    mesh.createGeometry()
    return [tag for _, tag in gmsh.model.getEntities(2)]


def _add_box(box: Floats, axis: int, places: Floats, wall: list[int]) -> tuple[list[int], list[int]]:
    """The faces of the far field, and those of the planes of symmetry, in which the body's rims cut holes."""
    geo = gmsh.model.geo
    rims = [abs(tag) for _, tag in gmsh.model.getBoundary([(2, tag) for tag in wall], oriented=False)]
    corners = {ends: geo.addPoint(*box[ends, (0, 1, 2)]) for ends in np.ndindex(2, 2, 2)}
    lines: dict[tuple[int, int], int] = {}

    def line(start: int, end: int) -> int:
        if (start, end) not in lines:
            lines[start, end] = geo.addLine(start, end)
            lines[end, start] = -lines[start, end]
        return lines[start, end]

    far_field, symmetry = list[int](), list[int]()
    for across, end in np.ndindex(3, 2):
        square = [corners[(*ends[:across], end, *ends[across:])] for ends in ((0, 0), (0, 1), (1, 1), (1, 0))]
        loops = [geo.addCurveLoop([line(square[k - 1], square[k]) for k in range(4)])]
        is_wall = across == axis and box[end, across] in places
        if is_wall:
            gaps = {rim: np.abs(gmsh.model.getBoundingBox(1, rim)[axis] - box[:, axis]) for rim in rims}
            loops += geo.addCurveLoops([rim for rim in rims if gaps[rim][end] < gaps[rim][1 - end]]).tolist()
        (symmetry if is_wall else far_field).append(geo.addPlaneSurface(loops))
    return far_field, symmetry


def _size_by_distance(given: Mapping[str, Any], wall: set[int]) -> None:
    """Sizes grow from the front to a limit on the body, and from the body without limit on the box."""
    front, body = KDTree(given["front"]), KDTree(given["points"])
    curves = gmsh.model.getBoundary([(2, tag) for tag in wall], combined=False)
    of_body = {(2, tag) for tag in wall} | {(1, abs(tag)) for _, tag in curves}

    def size(dimension: int, tag: int, x: float, y: float, z: float, _: float) -> float:
        distance, nearest = front.query((x, y, z), eps=0.2)
        off_body = 0.0 if (dimension, tag) in of_body else body.query((x, y, z), eps=0.2)[0]
        by_front = given["front_sizes"][nearest] + SIZE_GROWTH * distance
        return float(min(by_front, given["rear_sizes"][nearest] + SIZE_GROWTH * off_body))

    gmsh.model.mesh.setSizeCallback(size)


def _mesh_arrays(**boundaries: list[int]) -> dict[str, Floats | Ints]:
    mesh = gmsh.model.mesh
    tags, coordinates, _ = mesh.getNodes()
    used, cells = np.unique(mesh.getElementsByType(_TETRAHEDRON)[1], return_inverse=True)
    if not len(cells):
        raise SystemExit("Exception: it made no tetrahedra")
    order = np.argsort(tags)
    arrays = {"points": coordinates.reshape(-1, 3)[order[np.searchsorted(tags, used, sorter=order)]]}
    for name, surfaces in boundaries.items():
        nodes = np.concatenate([used[:0], *(mesh.getElementsByType(_TRIANGLE, tag)[1] for tag in surfaces)])
        arrays[name] = np.searchsorted(used, nodes).reshape(-1, 3)
    return arrays | {"cells": cells.reshape(-1, 4)}


if __name__ == "__main__":
    main()
