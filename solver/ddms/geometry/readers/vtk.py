"""VTK's formats, legacy and XML, through VTK itself: meshio reads no polygon data."""

import re
from pathlib import Path
from typing import Any

import numpy as np
from vtkmodules import vtkCommonCore, vtkFiltersCore, vtkFiltersGeometry, vtkIOLegacy, vtkIOXML
from vtkmodules.util.numpy_support import vtk_to_numpy

from ddms.arrays import Floats
from ddms.geometry.readers.soup import VTK_KINDS, Piece, Soup
from ddms.geometry.surface import Surface

_VERTICES = {1, 2}  # VTK's cell types that are no more than points


def read_vtk(path: Path) -> Soup:
    grid = _as_plain_grid(_load(path))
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


def load_grid(path: Path, patch: str | None = None) -> Any:
    """All blocks of a file as one grid. Of an OpenFOAM case, the cells or else a patch, at the latest time."""
    data = _load(path, patch)
    joined = vtkFiltersCore.vtkAppendFilter()
    for block in _blocks(data):
        joined.AddInputData(block)
    joined.Update()
    return joined.GetOutput()


def read_patch(case: Path, name: str) -> tuple[Surface, dict[str, Floats]]:
    """A patch of a solved OpenFOAM case as triangles, and its own values at their vertices."""
    skin = through(vtkFiltersGeometry.vtkDataSetSurfaceFilter(), load_grid(case, name))
    skin.GetPointData().Initialize()
    triangles = through(vtkFiltersCore.vtkTriangleFilter(), through(vtkFiltersCore.vtkCellDataToPointData(), skin))
    cells = vtk_to_numpy(triangles.GetPolys().GetConnectivityArray()).astype(int).reshape(-1, 3)
    points = vtk_to_numpy(triangles.GetPoints().GetData()).astype(float)
    return Surface(points, cells), fields_of(triangles.GetPointData())


def _blocks(data: Any) -> list[Any]:
    """Those of the highest dimension: a volume's file may hold its boundaries too."""
    blocks = [data]
    if data.IsA("vtkCompositeDataSet"):
        blocks, walker = [], data.NewIterator()
        while not walker.IsDoneWithTraversal():
            blocks.append(walker.GetCurrentDataObject())
            walker.GoToNextItem()
    blocks = [block for block in blocks if block.GetNumberOfCells()]
    dimensions = [block.GetCell(0).GetCellDimension() for block in blocks]
    if not blocks:
        raise ValueError("it holds no cells")
    return [block for block, dimension in zip(blocks, dimensions, strict=True) if dimension == max(dimensions)]


def _openfoam_reader(case: Path, patch: str | None) -> Any:
    """A case that was run in parallel is read from its processors' folders, unless it has been put together."""
    from vtkmodules import vtkIOParallel

    def latest(folder: Path) -> float:
        return max(
            (float(time.name) for time in folder.glob("*") if re.fullmatch(r"\d[\d.e+-]*", time.name)), default=-1
        )

    if not (case / "system" / "controlDict").is_file():
        raise ValueError("it has no system/controlDict, so it is no OpenFOAM case")
    reader = vtkIOParallel.vtkPOpenFOAMReader()
    reader.SetCaseType(int(latest(case / "processor0") <= latest(case)))
    reader.SetFileName(str(case / "system" / "controlDict"))
    reader.UpdateInformation()
    reader.DisableAllPatchArrays()
    reader.SetPatchArrayStatus("internalMesh" if patch is None else f"patch/{patch}", 1)
    if (time := max(latest(case), latest(case / "processor0"))) <= 0:
        raise ValueError("it holds no solution after time 0")
    reader.UpdateTimeStep(time)
    return reader


def _load(path: Path, patch: str | None = None) -> Any:
    """VTK reports a bad file only as a message in its output window."""
    messages = vtkCommonCore.vtkStringOutputWindow()
    vtkCommonCore.vtkOutputWindow.SetInstance(messages)
    vtkCommonCore.vtkLogger.SetStderrVerbosity(vtkCommonCore.vtkLogger.VERBOSITY_OFF)
    reader: Any
    if path.is_dir() or path.suffix == ".foam":
        reader = _openfoam_reader(path if path.is_dir() else path.parent, patch)
    else:
        reader = _file_reader(path)
        reader.SetFileName(str(path))
        reader.Update()
    data = reader.GetOutputDataObject(0)
    if messages.GetOutput() or data is None or not data.GetNumberOfPoints():
        lines = [*messages.GetOutput().strip().split("\n")[1:], "it holds no points"]
        raise ValueError(re.sub(r"^.*\(0x\w+\): ", "", lines[0]))
    return data


def _file_reader(path: Path) -> Any:
    if path.suffix.lower() == ".vtm":
        return vtkIOXML.vtkXMLMultiBlockDataReader()
    if path.suffix.lower() != ".vtk":
        return vtkIOXML.vtkXMLGenericDataObjectReader()
    reader = vtkIOLegacy.vtkDataSetReader()
    reader.ReadAllScalarsOn()
    reader.ReadAllVectorsOn()
    return reader


def _as_plain_grid(data: Any) -> Any:
    """Cells of the plain kinds only; a grid with others (polyhedra, curved cells) gives its skin."""
    grid = through(vtkFiltersCore.vtkAppendFilter(), data)
    if set(np.unique(_cell_types(grid))) <= set(VTK_KINDS) | _VERTICES:
        return grid
    skin = through(vtkFiltersGeometry.vtkDataSetSurfaceFilter(), grid)
    return through(vtkFiltersCore.vtkAppendFilter(), through(vtkFiltersCore.vtkTriangleFilter(), skin))


def through(algorithm: Any, data: Any) -> Any:
    algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutput()


def _cell_types(grid: Any) -> Any:
    return np.fromiter(map(grid.GetCellType, range(grid.GetNumberOfCells())), dtype=int)


def fields_of(data: Any) -> dict[str, Floats]:
    arrays = (data.GetArray(number) for number in range(data.GetNumberOfArrays()))
    return {array.GetName(): vtk_to_numpy(array).astype(float) for array in arrays if array is not None}
