"""Files and OpenFOAM cases as VTK's own data sets."""

import re
from pathlib import Path
from typing import Any

from vtkmodules import vtkCommonCore, vtkFiltersCore, vtkFiltersGeometry, vtkIOLegacy, vtkIOXML
from vtkmodules.util.numpy_support import vtk_to_numpy

from ddms.compute.arrays import Floats, Ints


def load_grid(path: Path, patch: str | None = None) -> Any:
    """All blocks of a file as one grid. Of an OpenFOAM case, the cells or else a patch, at the latest time."""
    data = load(path, patch)
    joined = vtkFiltersCore.vtkAppendFilter()
    for block in _blocks(data):
        joined.AddInputData(block)
    joined.Update()
    return joined.GetOutput()


def read_patch(case: Path, name: str) -> tuple[Floats, Ints, dict[str, Floats]]:
    """A patch of a solved OpenFOAM case as points and triangles, and its own values at their vertices."""
    skin = through(vtkFiltersGeometry.vtkDataSetSurfaceFilter(), load_grid(case, name))
    skin.GetPointData().Initialize()
    triangles = through(vtkFiltersCore.vtkTriangleFilter(), through(vtkFiltersCore.vtkCellDataToPointData(), skin))
    cells = vtk_to_numpy(triangles.GetPolys().GetConnectivityArray()).astype(int).reshape(-1, 3)
    points = vtk_to_numpy(triangles.GetPoints().GetData()).astype(float)
    return points, cells, fields_of(triangles.GetPointData())


def named_blocks(data: Any) -> list[tuple[str, Any]]:
    """The blocks that have points. The cells of a CGNS zone take the zone's name."""
    if not data.IsA("vtkCompositeDataSet"):
        return [("", data)] if data.GetNumberOfPoints() else []
    if not data.IsA("vtkMultiBlockDataSet"):
        return [block for n in range(data.GetNumberOfPartitions()) for block in named_blocks(data.GetPartition(n))]
    blocks = []
    for number in range(data.GetNumberOfBlocks()):
        if (block := data.GetBlock(number)) is not None:
            name = (data.HasMetaData(number) and data.GetMetaData(number).Get(data.NAME())) or str(number + 1)
            blocks += [(name if own in ("", "Internal") else own, inner) for own, inner in named_blocks(block)]
    return blocks


def _blocks(data: Any) -> list[Any]:
    """Those of the highest dimension: a volume's file may hold its boundaries too."""
    blocks = [block for _, block in named_blocks(data) if block.GetNumberOfCells()]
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


def load(path: Path, patch: str | None = None) -> Any:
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
        if path.suffix.lower() == ".cgns":
            _ask_for_all(reader)
        reader.Update()
    data = reader.GetOutputDataObject(0)
    if messages.GetOutput() or data is None or not data.GetNumberOfPoints():
        lines = [*messages.GetOutput().strip().split("\n")[1:], "it holds no points"]
        raise ValueError(re.sub(r"^.*\(0x\w+\): ", "", lines[0]))
    return data


def _ask_for_all(cgns_reader: Any) -> None:
    cgns_reader.UpdateInformation()
    cgns_reader.SetLoadBndPatch(True)
    cgns_reader.EnableAllBases()
    cgns_reader.EnableAllFamilies()
    cgns_reader.EnableAllPointArrays()
    cgns_reader.EnableAllCellArrays()


def _file_reader(path: Path) -> Any:
    if path.suffix.lower() == ".cgns":
        from vtkmodules import vtkIOCGNSReader

        return vtkIOCGNSReader.vtkCGNSReader()
    if path.suffix.lower() == ".vtm":
        return vtkIOXML.vtkXMLMultiBlockDataReader()
    if path.suffix.lower() != ".vtk":
        return vtkIOXML.vtkXMLGenericDataObjectReader()
    reader = vtkIOLegacy.vtkDataSetReader()
    reader.ReadAllScalarsOn()
    reader.ReadAllVectorsOn()
    return reader


def through(algorithm: Any, data: Any) -> Any:
    algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutput()


def fields_of(data: Any) -> dict[str, Floats]:
    arrays = (data.GetArray(number) for number in range(data.GetNumberOfArrays()))
    return {array.GetName(): vtk_to_numpy(array).astype(float) for array in arrays if array is not None}
