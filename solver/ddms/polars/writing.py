"""The files of a polar."""

import json
from pathlib import Path

import numpy as np

from ddms.errors import InputError
from ddms.files.atomic import write_bytes, write_text
from ddms.polars.coefficients import Coefficients
from ddms.polars.formats import aerodyn_text, xfoil_text
from ddms.polars.report import polar_page, polar_picture, polar_section
from ddms.polars.result import Polar
from ddms.results.exports import write_columns
from ddms.results.folder import add_to_run
from ddms.results.report import report
from ddms.results.result import Result

NAMES = ("polar.csv", "polar_xfoil.txt", "polar_aerodyn.dat", "polar.png", "polar.json")


def check_inputs_are_kept(folder: Path, inputs: list[Path]) -> None:
    for file in inputs:
        if file.resolve().parent == folder.resolve() and file.name in NAMES:
            raise InputError(f"{file} is an input that the results would replace; choose another folder with --out.")


def report_file(folder: Path, has_own_ice: bool) -> Path:
    """The polar of other ice does not take the place of a run's report."""
    return folder / ("report.html" if has_own_ice or not (folder / "summary.json").exists() else "polar.html")


def write_polar(folder: Path, polar: Polar, run: Result | None) -> None:
    """`run` is that whose files are in the folder, if the ice is its own. polar.json comes last."""
    summary, picture = polar.summary, polar_picture(polar)
    name = f"Iced {summary['title'] or 'section'}"
    table = Coefficients(*(polar.columns[key] for key in ("angle_deg", "cl", "cd", "cm")))
    write_columns(folder / "polar.csv", polar.columns)
    solved = table.rows(np.isfinite(table.cl) & (polar.columns.get("converged", 1) > 0))
    write_text(folder / "polar_xfoil.txt", xfoil_text(solved, name, summary["reynolds"], summary["mach"]))
    write_text(folder / "polar_aerodyn.dat", aerodyn_text(polar.whole_circle, name, summary["reynolds"]))
    write_bytes(folder / "polar.png", picture)
    if run:
        page = report(run, (folder / "ice_shape.png").read_bytes(), polar_section(polar))
        add_to_run(folder, NAMES)
    else:
        page = polar_page(polar, picture)
    write_text(report_file(folder, run is not None), page)
    write_text(folder / "polar.json", json.dumps(summary, indent=2, allow_nan=False) + "\n")
