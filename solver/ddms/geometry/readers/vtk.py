"""VTK's formats, legacy and XML, through VTK itself: meshio reads no polygon data."""

from pathlib import Path
from typing import Any

import numpy as np
from vtkmodules import vtkFiltersCore, vtkFiltersGeometry
from vtkmodules.util.numpy_support import vtk_to_numpy

from ddms.geometry.readers.soup import VTK_KINDS, Piece, Soup
from ddms.geometry.readers.vtk_data import fields_of, load, through

_VERTICES = {1, 2}  # VTK's cell types that are no more than points


def read_vtk(path: Path) -> Soup:
    grid = _as_plain_grid(load(path))
    corners = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).astype(int)
    offsets = vtk_to_numpy(grid.GetCells().GetOffsetsArray())
    codes, sizes = _cell_types(grid), np.diff(offsets)
    cell_fields = fields_of(grid.GetCellData())
    pieces = []
    for code, size in np.unique(np.column_stack([codes, sizes]), axis=0):
        if code in VTK_KINDS:
            chosen = (codes == code) & (sizes == size)
            cells = corners[offsets[:-1][chosen, None] + np.arange(size)]
            pieces.append(Piece(VTK_KINDS[code], cells, data={n: v[chosen] for n, v in cell_fields.items()}))
    return Soup(vtk_to_numpy(grid.GetPoints().GetData()).astype(float), pieces, fields_of(grid.GetPointData()))


def _as_plain_grid(data: Any) -> Any:
    """Cells of the plain kinds only; a grid with others (polyhedra, curved cells) gives its skin."""
    grid = through(vtkFiltersCore.vtkAppendFilter(), data)
    if set(np.unique(_cell_types(grid))) <= set(VTK_KINDS) | _VERTICES:
        return grid
    skin = through(vtkFiltersGeometry.vtkDataSetSurfaceFilter(), grid)
    return through(vtkFiltersCore.vtkAppendFilter(), through(vtkFiltersCore.vtkTriangleFilter(), skin))


def _cell_types(grid: Any) -> Any:
    return np.fromiter(map(grid.GetCellType, range(grid.GetNumberOfCells())), dtype=int)
