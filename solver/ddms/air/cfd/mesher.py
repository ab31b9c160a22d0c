"""Gmsh's part, run as a program of its own so that a crash or a hang in it can be survived.

It reads outline.npz in the working folder and writes mesh.npz. Lengths are in chords.
"""

import gmsh
import numpy as np

from ddms.compute.arrays import Floats, Ints

FAR_FIELD = 25.0
LAYER_GROWTH = 1.35
SIZE_GROWTH = 0.18  # of the cells, per distance from the wall
FAN_ANGLE = 0.9  # rad; the wall layers fan out round corners that turn by more
_TRIANGLE, _QUADRANGLE = 2, 3


def main() -> None:
    given = np.load("outline.npz")
    outline = given["outline"] @ [1, 1j]
    loops = np.split(outline, given["starts"])
    steps, steps_before = (
        np.concatenate([shift * (np.roll(loop, -shift) - loop) for loop in loops]) for shift in (1, -1)
    )
    gmsh.initialize(readConfigFiles=False)
    corners, wall = _add_domain(loops)

    spacing, growth = (np.abs(steps) + np.abs(steps_before)) / 2, SIZE_GROWTH / float(given["refinement"])
    gmsh.model.mesh.setSizeCallback(lambda *at: float(np.min(spacing + growth * np.abs(outline - complex(*at[2:4])))))
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
    fields = gmsh.model.mesh.field
    layers = fields.add("BoundaryLayer")
    fields.setNumbers(layers, "CurvesList", wall)
    fields.setNumbers(layers, "FanPointsList", np.array(corners)[np.angle(steps / steps_before) > FAN_ANGLE])
    options = {
        "Size": given["heights"][0],
        "Ratio": LAYER_GROWTH,
        "Thickness": given["heights"][1],
        "Quads": 1,
    }
    for name, value in options.items():
        fields.setNumber(layers, name, float(value))
    fields.setAsBoundaryLayer(layers)
    gmsh.model.mesh.generate(2)
    np.savez("mesh.npz", allow_pickle=False, **_mesh_arrays(corners))


def _add_domain(outlines: list[Floats]) -> tuple[list[int], list[int]]:
    """The air between the outlines, each of whose segments is one wall face, and a circle."""
    geo = gmsh.model.geo
    rings = [[geo.addPoint(point.real, point.imag, 0) for point in outline] for outline in outlines]
    loops = [[geo.addLine(a, b) for a, b in zip(ring, ring[1:] + ring[:1], strict=True)] for ring in rings]
    corners, wall = np.concatenate(rings).tolist(), np.concatenate(loops).tolist()
    centre = geo.addPoint(0, 0, 0)
    compass = [geo.addPoint(FAR_FIELD * x, FAR_FIELD * y, 0) for x, y in ((1, 0), (0, 1), (-1, 0), (0, -1))]
    far = [geo.addCircleArc(compass[k], centre, compass[(k + 1) % 4]) for k in range(4)]
    geo.addPlaneSurface([geo.addCurveLoop(loop) for loop in (far, *loops)])
    for line in wall:
        geo.mesh.setTransfiniteCurve(line, 2)
    geo.synchronize()
    return corners, wall


def _mesh_arrays(corners: list[int]) -> dict[str, Floats | Ints]:
    """Points and cells, numbered so that the outline's points come first and in order."""
    mesh = gmsh.model.mesh
    tags, coordinates, _ = mesh.getNodes()
    places = np.zeros((int(tags.max()) + 1, 2))
    places[tags] = coordinates.reshape(-1, 3)[:, :2]
    triangles, quads = (mesh.getElementsByType(kind)[1].astype(int) for kind in (_TRIANGLE, _QUADRANGLE))
    on_wall = np.array([mesh.getNodes(0, corner)[0][0] for corner in corners], dtype=int)
    order = np.append(on_wall, np.setdiff1d(np.append(triangles, quads), on_wall))
    number = np.zeros(len(places), dtype=int)
    number[order] = np.arange(len(order))
    return {
        "points": places[order],
        "triangles": number[triangles].reshape(-1, 3),
        "quads": number[quads].reshape(-1, 4),
    }


if __name__ == "__main__":
    main()
