"""Fill a box around an STL surface with tetrahedra, and print how many: python mesh_around.py iced.stl"""

import sys

import gmsh


def main() -> None:
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Verbosity", 2)
    gmsh.merge(sys.argv[1])
    geo, lines = gmsh.model.geo, dict[tuple[int, int], int]()

    def line(start: int, end: int) -> int:
        if (start, end) not in lines:
            lines[start, end] = geo.addLine(start, end)
            lines[end, start] = -lines[start, end]
        return lines[start, end]

    low, high = ([geo.addPoint(x, y, z, 1) for x, y in ((-2, -2), (3, -2), (3, 2), (-2, 2))] for z in (-2, 3))
    faces = [low, high, *([low[k - 1], low[k], high[k], high[k - 1]] for k in range(4))]
    loops = [geo.addCurveLoop([line(face[k - 1], face[k]) for k in range(4)]) for face in faces]
    box = [geo.addPlaneSurface([loop], 2 + number) for number, loop in enumerate(loops)]
    geo.addVolume([geo.addSurfaceLoop(box), geo.addSurfaceLoop([1])])
    geo.synchronize()
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
    gmsh.option.setNumber("Mesh.Optimize", 0)
    gmsh.option.setNumber("Mesh.Algorithm3D", 10)  # HXT; the default takes minutes to refine round thin triangles
    gmsh.model.mesh.generate(3)
    print(len(gmsh.model.mesh.getElementsByType(4)[0]))


if __name__ == "__main__":
    main()
