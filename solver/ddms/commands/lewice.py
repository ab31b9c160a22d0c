"""Turning a LEWICE input deck into a case."""

import contextlib
import io
import os
import re
import warnings
from pathlib import Path
from typing import Any

import f90nml
import numpy as np

from ddms.case.case import Case
from ddms.case.reading import validate
from ddms.errors import InputError
from ddms.files.text import read_text

# Namelist, variable -> table, key, unit.
_SETTINGS = {
    ("ice1", "chord"): ("geometry", "chord", "m"),
    ("ice1", "vinf"): ("air", "speed", "m/s"),
    ("ice1", "tinf"): ("air", "temperature", "K"),
    ("ice1", "pinf"): ("air", "pressure", "Pa"),
    ("ice1", "aoa"): ("air", "angle_of_attack", "deg"),
    ("ice1", "rh"): ("air", "humidity", "%"),
    ("ice1", "lwc"): ("cloud", "lwc", "g/m^3"),
    ("lew20", "tstop"): ("run", "duration", "s"),
}
_OPTIONAL = ("pinf", "aoa", "rh")


def import_deck(deck: Path, geometry: Path, destination: Path) -> tuple[dict[str, Any], list[str]]:
    """The checked tables of a case to be saved at `destination`, and the settings that were left behind."""
    title, settings = _read_deck(deck)
    airfoil = Path(os.path.relpath(geometry.resolve(), destination.resolve().parent)).as_posix()
    tables: dict[str, Any] = {
        "title": title,
        "geometry": {"airfoil": f"./{airfoil}"},
        "air": {},
        "cloud": {},
        "run": {},
    }
    for (group, name), (table, key, unit) in _SETTINGS.items():
        if (group, name) in settings:
            tables[table][key] = f"{settings.pop((group, name))} {unit}"
        elif name not in _OPTIONAL:
            raise InputError(f"{deck}: &{group.upper()} does not set {name.upper()}; add it.")
    if shots := settings.pop(("lew20", "iflo"), None):
        tables["run"]["shots"] = shots
    tables["cloud"] |= _cloud(deck, settings.pop(("dist", "flwc"), 1.0), settings.pop(("dist", "dpd"), None))
    validate(Case, tables | {"geometry": tables["geometry"] | {"airfoil": str(geometry.resolve())}}, deck)
    return tables, [f"&{group.upper()} {name.upper()} = {value}" for (group, name), value in settings.items()]


def _read_deck(path: Path) -> tuple[str, dict[tuple[str, str], Any]]:
    text = read_text(path)
    start = re.search(r"(?im)^\s*[&$](LEW20|DIST|ICE1|LPRNT|RDATA|BOOT)\b", text)
    if start is None:
        raise InputError(f"{path}: found no namelist &LEW20, &DIST or &ICE1; give a LEWICE input deck.")
    try:
        with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
            groups = f90nml.reads(text[start.start() :] + "\n")
    except Exception:  # f90nml fails on a broken deck in many ways
        raise InputError(f"{path}: its namelists cannot be read; close each with &END.") from None
    settings = {(group, name): value for group, values in groups.items() for name, value in values.items()}
    return " ".join(text[: start.start()].split())[:500], settings


def _cloud(deck: Path, fractions: Any, diameters: Any) -> dict[str, Any]:
    if diameters is None:
        raise InputError(f"{deck}: &DIST does not set DPD; add it.")
    try:
        shares, sizes = (np.nan_to_num(np.atleast_1d(np.array(v, dtype=float))) for v in (fractions, diameters))
        bins = sorted((float(sizes[k]), float(shares[k])) for k in np.flatnonzero(shares))
        sizes, shares = np.array(bins).T
    except (ValueError, IndexError):
        raise InputError(f"{deck}: &DIST needs a diameter DPD for each fraction FLWC above zero.") from None
    if abs(shares.sum() - 1) > 0.02:
        raise InputError(f"{deck}: the fractions FLWC add up to {shares.sum():g}; make them add up to 1.")
    median = np.interp(0.5, (np.cumsum(shares) - shares / 2) / shares.sum(), sizes)
    spectrum = [[share, f"{size:g} um"] for size, share in bins]
    return {"mvd": f"{median:.4g} um", "spectrum": spectrum if len(bins) > 1 else "monodisperse"}
