"""Time series for ParaView."""

import base64
from pathlib import Path

import numpy as np

from ddms.compute.arrays import Floats, Ints
from ddms.files.atomic import replacing, write_text
from ddms.results.fields import droplet_fields, surface_fields
from ddms.simulation import Simulation

SERIES = ("surface", "droplets")
_CELL_TYPES = {1: 1, 2: 3, 3: 5}  # corners -> VTK's vertex, line and triangle
_TYPE_NAMES = {"<f4": "Float32", "<f8": "Float64", "<i4": "Int32", "|u1": "UInt8"}


def frame_name(series: str, number: int) -> str:
    return f"{series}_{number:04d}.vtu"


def write_frame(folder: Path, number: int, simulation: Simulation) -> None:
    surface = simulation.surface
    _write_vtu(folder / frame_name("surface", number), surface.points, surface.cells, surface_fields(simulation))
    places, fields = droplet_fields(simulation)
    places, fields["velocity"] = (simulation.axes.to_own(vectors) for vectors in (places, fields["velocity"]))
    _write_vtu(folder / frame_name("droplets", number), places, np.arange(len(places))[:, None], fields)


def write_collection(path: Path, times: list[float]) -> None:
    """The .pvd file that lists one series's frames."""
    entries = (
        f'<DataSet timestep="{time!r}" file="series/{frame_name(path.stem, number)}"/>\n'
        for number, time in enumerate(times)
    )
    write_text(path, f'<VTKFile type="Collection"><Collection>\n{"".join(entries)}</Collection></VTKFile>\n')


def _write_vtu(path: Path, points: Floats, cells: Ints, fields: dict[str, Floats]) -> None:
    """meshio cannot write a frame with no droplets, and takes longer to import than a run's frames to write."""
    size = cells.shape[1]
    groups = {
        "Points": {"points": points.astype("<f8")},
        "Cells": {
            "connectivity": cells.ravel().astype("<i4"),
            "offsets": size * np.arange(1, len(cells) + 1, dtype="<i4"),
            "types": np.full(len(cells), _CELL_TYPES[size], dtype="u1"),
        },
        "PointData": {name: values.astype("<f4") for name, values in fields.items()},
    }
    with replacing(path) as file:
        file.write(b'<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian"><UnstructuredGrid>\n')
        file.write(f'<Piece NumberOfPoints="{len(points)}" NumberOfCells="{len(cells)}">\n'.encode())
        for group, arrays in groups.items():
            file.write(f"<{group}>\n".encode())
            for name, values in arrays.items():
                width = f' NumberOfComponents="{values.shape[1]}"' if values.ndim > 1 else ""
                file.write(
                    f'<DataArray type="{_TYPE_NAMES[values.dtype.str]}" Name="{name}"{width} format="binary">'.encode()
                )
                file.write(base64.b64encode(values.nbytes.to_bytes(4, "little") + values.tobytes()))
                file.write(b"</DataArray>\n")
            file.write(f"</{group}>\n".encode())
        file.write(b"</Piece></UnstructuredGrid></VTKFile>\n")
