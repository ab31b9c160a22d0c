"""The files of a result."""

import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ddms.files.atomic import write_text
from ddms.geometry.sections import outlines
from ddms.results import exports
from ddms.results.checkpoint import Frame
from ddms.results.pictures import shape_picture, write_picture
from ddms.results.report import report
from ddms.results.result import Result, main_outline


def write_result(folder: Path, result: Result, frames: Sequence[Frame]) -> None:
    """Write all but the ParaView series. summary.json comes last, so it vouches for the rest."""
    title = result.case.title

    def write_section(shape: Path, clean_shape: Path, z: float) -> None:
        iced, clean = main_outline(result.iced, z), main_outline(result.clean, z)
        exports.write_outline(shape, np.vstack(outlines(result.iced)) if result.iced.dimension == 2 else iced)
        exports.write_outline(clean_shape, clean)
        if len(clean) > 3 and np.ptp(clean, axis=0).all():
            exports.write_selig(shape.with_suffix(".dat"), title, iced, clean)

    if result.iced.dimension == 2:
        write_section(folder / "ice_shape.csv", folder / "clean_shape.csv", 0.0)
    else:
        exports.write_stl(folder / "iced.stl", result.iced)
        for section in result.summary["sections"]:
            write_section(folder / section["file"], folder / f"clean_{section['file']}", section["z"])
    exports.write_columns(folder / "surface.csv", dict(zip("xyz", result.points.T, strict=True)) | result.fields)
    picture = shape_picture(result, frames)
    write_picture(folder / "ice_shape.png", picture)
    write_text(folder / "report.html", report(result, picture))
    write_text(folder / "summary.json", json.dumps(result.summary, indent=2, allow_nan=False) + "\n")
