"""VTK's formats, legacy and XML, through VTK itself: meshio reads no polygon data."""

import re
from pathlib import Path
from typing import Any

import numpy as np
from vtkmodules import vtkCommonCore, vtkFiltersCore, vtkFiltersGeometry, vtkIOLegacy, vtkIOXML
from vtkmodules.util.numpy_support import vtk_to_numpy

from ddms.arrays import Floats
from ddms.geometry.readers.soup import VTK_KINDS, Piece, Soup

_VERTICES = {1, 2}  # VTK's cell types that are no more than points


def read_vtk(path: Path) -> Soup:
    grid = _as_plain_grid(_load(path))
    corners = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).astype(int)
    offsets = vtk_to_numpy(grid.GetCells().GetOffsetsArray())
    codes, sizes = _cell_types(grid), np.diff(offsets)
    cell_fields = _fields(grid.GetCellData())
    pieces = []
    for code, size in np.unique(np.column_stack([codes, sizes]), axis=0):
        if code in VTK_KINDS:
            chosen = (codes == code) & (sizes == size)
            cells = corners[offsets[:-1][chosen, None] + np.arange(size)]
            pieces.append(Piece(VTK_KINDS[code], cells, data={n: v[chosen] for n, v in cell_fields.items()}))
    return Soup(vtk_to_numpy(grid.GetPoints().GetData()).astype(float), pieces, _fields(grid.GetPointData()))


def _load(path: Path) -> Any:
    """VTK reports a bad file only as a message in its output window."""
    messages = vtkCommonCore.vtkStringOutputWindow()
    vtkCommonCore.vtkOutputWindow.SetInstance(messages)
    vtkCommonCore.vtkLogger.SetStderrVerbosity(vtkCommonCore.vtkLogger.VERBOSITY_OFF)
    reader: Any
    if path.suffix.lower() == ".vtk":
        reader = vtkIOLegacy.vtkDataSetReader()
        reader.ReadAllScalarsOn()
        reader.ReadAllVectorsOn()
    else:
        reader = vtkIOXML.vtkXMLGenericDataObjectReader()
    reader.SetFileName(str(path))
    reader.Update()
    data = reader.GetOutputDataObject(0)
    if messages.GetOutput() or data is None or not data.GetNumberOfPoints():
        lines = [*messages.GetOutput().strip().split("\n")[1:], "it holds no points"]
        raise ValueError(re.sub(r"^.*\(0x\w+\): ", "", lines[0]))
    return data


def _as_plain_grid(data: Any) -> Any:
    """Cells of the plain kinds only; a grid with others (polyhedra, curved cells) gives its skin."""
    grid = _through(vtkFiltersCore.vtkAppendFilter(), data)
    if set(np.unique(_cell_types(grid))) <= set(VTK_KINDS) | _VERTICES:
        return grid
    skin = _through(vtkFiltersGeometry.vtkDataSetSurfaceFilter(), grid)
    return _through(vtkFiltersCore.vtkAppendFilter(), _through(vtkFiltersCore.vtkTriangleFilter(), skin))


def _through(algorithm: Any, data: Any) -> Any:
    algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutput()


def _cell_types(grid: Any) -> Any:
    return np.fromiter(map(grid.GetCellType, range(grid.GetNumberOfCells())), dtype=int)


def _fields(data: Any) -> dict[str, Floats]:
    arrays = (data.GetArray(number) for number in range(data.GetNumberOfArrays()))
    return {array.GetName(): vtk_to_numpy(array).astype(float) for array in arrays if array is not None}
