"""A copy of a rotor's AeroDyn files in which each node has its iced polar."""

import os
import re
from contextlib import suppress
from pathlib import Path

from ddms.errors import InputError
from ddms.files.atomic import write_text
from ddms.files.openfast import VALUE, OpenFastFile
from ddms.polars.coefficients import Coefficients
from ddms.polars.formats import aerodyn_text

_COLUMNS = {"InCol_Alfa": 1, "InCol_Cl": 2, "InCol_Cd": 3, "InCol_Cm": 4, "InCol_Cpmin": 0, "AFTabMod": 1}
_OTHER_FILES = ("AA_InputFile", "OLAFInputFileName", "TFinFile")
_BLADE_KEYS = ("ADBlFile", "ADBlFile(1)", "ADBlFile(2)", "ADBlFile(3)")


def write_iced_copy(main_path: Path, polars: list[tuple[Coefficients, float]], folder: Path, home: Path) -> None:
    """`polars` has each node's, with its Reynolds number. `home` is where the folder will lie in the end."""
    main = OpenFastFile(main_path)
    blade_keys = [key for key in _BLADE_KEYS if main.has(key)]
    names = [f"Airfoils/iced_{number:03d}.dat" for number in range(1, len(polars) + 1)]
    for number, (name, (polar, reynolds)) in enumerate(zip(names, polars, strict=True), 1):
        write_text(folder / name, aerodyn_text(polar, f"Iced section at node {number}", reynolds))
    write_text(folder / "iced_blade.dat", _with_own_airfoils(OpenFastFile(main.file(blade_keys[0]))))

    values = {key: str(value) for key, value in _COLUMNS.items() if main.has(key)}
    values |= dict.fromkeys(blade_keys, '"iced_blade.dat"') | {
        "NumAFfiles": str(len(names)),
        "AFNames": f'"{names[0]}"',
    }
    for key in _OTHER_FILES:
        with suppress(InputError):
            values[key] = f'"{Path(os.path.relpath(main.file(key), home.resolve())).as_posix()}"'
    lines = list(main.lines)
    for key, value in values.items():
        lines[main.place(key)] = f"{value:22} " + re.sub(rf"^\s*(?:{VALUE})\s*", "", lines[main.place(key)])
    first = main.place("AFNames")
    lines[first + 1 : first + int(main.number("NumAFfiles"))] = [f'"{name}"' for name in names[1:]]
    write_text(folder / main_path.name, "\n".join(lines))


def _with_own_airfoils(blade: OpenFastFile) -> str:
    lines = list(blade.lines)
    column = lines[blade.place("NumBlNds") + 1].lower().split().index("blafid")
    for number, line in enumerate(blade.table("NumBlNds", ("BlAFID",)), 1):
        words = lines[line - 1].replace(",", " ").split()
        lines[line - 1] = "  ".join([*words[:column], str(number), *words[column + 1 :]])
    return "\n".join(lines)
