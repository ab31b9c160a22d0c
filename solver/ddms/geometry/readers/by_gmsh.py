"""The formats that Gmsh reads. Call this through `apart.read_apart`."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from ddms.geometry.readers.soup import Piece, Soup

_KINDS = {"Line": "line", "Triangle": "polygon", "Quadrilateral": "polygon", "Quadrangle": "polygon"} | {
    "Tetrahedron": "tetra",
    "Hexahedron": "hexahedron",
    "Prism": "wedge",
    "Pyramid": "pyramid",
}


def read_with_gmsh(path: Path) -> Soup:
    """Gmsh would run a script that lies beside the file, so it is given a copy that stands alone."""
    try:
        import gmsh
    except OSError as error:  # its wheel loads libraries of the system
        raise ImportError(str(error)) from None

    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Verbosity", 1)
    with TemporaryDirectory() as scratch:
        copy = str(shutil.copyfile(path, Path(scratch) / f"mesh{path.suffix.lower()}"))
        try:
            gmsh.merge(copy)
        except Exception as error:
            raise ValueError(str(error).replace(copy, path.name)) from None
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    order, pieces = np.argsort(tags), []
    for dimension, entity in gmsh.model.getEntities():
        for code, _, nodes in zip(*gmsh.model.mesh.getElements(dimension, entity), strict=True):
            name, _, _, size, _, corners = gmsh.model.mesh.getElementProperties(code)
            if kind := _KINDS.get(name.split()[0]):
                cells = order[np.searchsorted(tags, nodes, sorter=order)].reshape(-1, size)[:, :corners]
                pieces += [Piece(kind, cells, marker) for marker in _groups(gmsh.model, dimension, entity)]
    return Soup(coordinates.reshape(-1, 3), pieces)


def _groups(model: Any, dimension: int, entity: int) -> list[str]:
    groups = model.getPhysicalGroupsForEntity(dimension, entity)
    return [model.getPhysicalName(dimension, group).strip() or str(group) for group in groups] or [""]
