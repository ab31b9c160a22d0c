"""A clean polar, as XFOIL, XFLR5, AeroDyn or a spreadsheet saves it."""

import itertools
import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ddms.compute.arrays import Floats
from ddms.errors import InputError
from ddms.files.columns import plain, split_unit
from ddms.files.table import Table, read_table
from ddms.files.text import NUMBER, read_text, to_number
from ddms.polars.coefficients import Coefficients

_NAMES = {
    "angle": r"(alpha|alfa|aoa|a_o_a|\u03b1|a|angle(_of_attack)?|incidence)(_?(deg(rees?)?|rad(ians?)?))?",
    "cl": r"c_?l|c_?z|lift(_coeff?(icient)?)?(_c_?l)?",
    "cd": r"c_?d|c_?x|drag(_coeff?(icient)?)?(_c_?d)?",
    "cm": r"c_?m(_?(c_?4|0?_?25|qc))?|(pitching_)?moment(_coeff?(icient)?)?(_c_?m)?",
    "reynolds": r"re|reynolds(_number)?",
}
FEWEST_ROWS = 3
LEAST_DRAG = -0.02  # some published polars dip below 0 where they were blended
OTHER_REYNOLDS = 2.0  # the ratio to the case's at which a polar's Reynolds number is worth a warning


class StatedPolar(NamedTuple):
    table: Coefficients
    reynolds: float | None
    has_moment: bool


class _Rows(NamedTuple):
    values: Floats
    """Angle, lift, drag and moment. A moment that is not given is NaN."""
    reynolds: float | None


def read_polar(path: Path, reynolds: float, warn: Callable[[str], None]) -> StatedPolar:
    """Of a file's polars, that which is nearest to a Reynolds number."""
    polars = read_polars(path)
    polar = nearest_in_reynolds(polars, reynolds)
    if polar.reynolds and abs(math.log(polar.reynolds / reynolds)) > math.log(OTHER_REYNOLDS):
        warn(f"{path.name} is for a Reynolds number of {polar.reynolds:.2g}, but the case's is {reynolds:.2g}.")
    elif len(polars) > 1:
        warn(f"{path.name} holds {len(polars)} polars. That for a Reynolds number of {polar.reynolds:.2g} is taken.")
    return polar


def nearest_in_reynolds(polars: list[StatedPolar], reynolds: float) -> StatedPolar:
    return min(polars, key=lambda polar: abs(math.log((polar.reynolds or reynolds) / reynolds)))


def read_polars(path: Path, columns: tuple[int, ...] = (1, 2, 3, 4)) -> list[StatedPolar]:
    """One for each Reynolds number in the file. `columns` numbers those of the angle, cl, cd and cm for AeroDyn."""
    lines = read_text(path).split("\n")
    parts = (
        _aerodyn_tables(path, lines, columns)
        or _old_aerodyn_tables(path, lines)
        or _named_tables(path, lines)
        or _bare_tables(path, lines)
    )
    if not parts:
        raise InputError(f"{path}: no polar is found in it. It needs columns named alpha, cl and cd, in degrees.")
    numbers = dict.fromkeys(part.reynolds for part in parts)
    return [_checked(path, np.vstack([p.values for p in parts if p.reynolds == number]), number) for number in numbers]


def _aerodyn_tables(path: Path, lines: list[str], columns: tuple[int, ...]) -> list[_Rows]:
    """Of tables for one Reynolds number and several flap settings, AeroDyn takes the first by default."""
    tables: dict[float | None, _Rows] = {}
    reynolds = None
    for number, line in enumerate(lines):
        value, key = [*line.replace("!", " ").split(), "", ""][:2] if not line.lstrip().startswith("!") else ("", "")
        if key.lower() == "re":
            reynolds = 1e6 * (to_number(value) or 0) or None
        elif key.lower() == "numalf" and value.isdigit():
            later = (
                (n, text) for n, text in enumerate(lines[number + 1 :], number + 2) if not re.match(r"\s*(!|$)", text)
            )
            rows = list(itertools.islice(later, int(value)))
            if len(rows) < int(value):
                raise InputError(f"{path}, line {number + 1}: announces {value} rows, but {len(rows)} follow.")
            tables.setdefault(reynolds, _Rows(np.array([_row(path, *row, columns) for row in rows]), reynolds))
    return list(tables.values())


def _old_aerodyn_tables(path: Path, lines: list[str]) -> list[_Rows]:
    """Up to AeroDyn 14, a file's tables stand side by side, under a line that gives their Reynolds numbers."""
    if not (heads := [n for n, line in enumerate(lines) if re.match(r"(?i)\s*\d+\s+Number of airfoil tables", line)]):
        return []
    start = next((n for n, line in enumerate(lines) if re.search(r"(?i)\d\s+Minimum CD value", line)), heads[0] + 1) + 1
    rows = [row for line in lines[start:] if len(row := _leading_numbers(line)) >= 3]
    millions = _leading_numbers(lines[start - 1 if start == heads[0] + 2 else heads[0] + 1])
    if len(millions) < 2:
        return _bare_tables(path, [""] * start + lines[start:], _reynolds(str(millions[0])) if millions else None)
    if len({len(row) for row in rows}) != 1 or (width := (len(rows[0]) - 1) / len(millions)) not in (2, 3):
        raise InputError(f"{path}: its rows do not hold an angle and {len(millions)} tables each.")
    columns, no_moment = np.array(rows), np.full((len(rows), 3 - int(width)), np.nan)
    tables = np.hsplit(columns[:, 1:], len(millions))
    return [
        _Rows(np.hstack([columns[:, :1], t, no_moment]), 1e6 * m or None) for t, m in zip(tables, millions, strict=True)
    ]


def _row(path: Path, line: int, text: str, columns: tuple[int, ...] = (1, 2, 3, 4)) -> list[float]:
    if len(numbers := _leading_numbers(text)) < max(columns[:3]) or min(columns[:3]) < 1:
        raise InputError(f"{path}, line {line}: '{text.strip()[:40]}' is no row of an angle, a lift and a drag.")
    return [numbers[column - 1] if 0 < column <= len(numbers) else math.nan for column in columns]


def _leading_numbers(text: str) -> list[float]:
    has_decimal_commas = re.search(r"[;\t]|\d\s+[-\d]", text.strip()) and "." not in text
    words = re.split(r"[\s;|]+" if has_decimal_commas else r"[\s,;|]+", text.replace('"', "").strip(" \t,;|"))
    return [
        number for number in itertools.takewhile(lambda n: n is not None, map(to_number, words)) if number is not None
    ]


def _bare_tables(path: Path, lines: list[str], reynolds: float | None = None) -> list[_Rows]:
    """Columns with no names. Lines of words between the rows are damaged rows."""
    numbered = [(n, text) for n, text in enumerate(lines, 1) if text.strip(' \t,;"') and text.lstrip()[0] not in "#!%"]
    rows = [place for place, (_, text) in enumerate(numbered) if len(_leading_numbers(text)) >= 3]
    if len(rows) < FEWEST_ROWS:
        return []
    ends = [place for place, (_, text) in enumerate(numbered) if place > rows[0] and text.strip().upper() == "EOT"]
    values = np.array([_row(path, *row) for row in numbered[rows[0] : min([*ends, rows[-1] + 1])]])
    return [_Rows(values, reynolds or _stated_reynolds(lines[: numbered[rows[0]][0]]))]


def _named_tables(path: Path, lines: list[str]) -> list[_Rows]:
    headers = [number for number, line in enumerate(lines) if _is_header(line)]
    tables: list[_Rows] = []
    for above, start, end in zip([0, *headers], headers, [*headers[1:], len(lines)], strict=False):
        body = [line if not re.fullmatch(r"[-=\s|:+,;()\[\]]*", line) else "" for line in lines[start + 1 : end]]
        rows = [place for place, line in enumerate(body) if len(re.findall(NUMBER, line)) >= 3 and _is_row(line)]
        if rows:
            reynolds = _stated_reynolds(lines[above:start]) or (tables[-1].reynolds if tables else None)
            tables += _rows_of(_table(path, start, lines[start], body[: rows[-1] + 1]), reynolds)
    return tables


def _is_row(line: str) -> bool:
    """Not a title, and not a spreadsheet's row of totals."""
    return not re.match(r"(?i)\W*(total|sum|mean|average|max|min|mach|re\b|xtrf|ncrit|\d \d Reynolds)", line)


def _table(path: Path, lines_above: int, header: str, body: list[str]) -> Table:
    header = re.sub(r"^\s*[#!%]+", "", header)
    if re.search(r"[,;\t|]", header.strip()):
        if "," in header and not any("," in line for line in body):
            header = " ".join(re.sub(r"\s+(?![\[(])", "_", name.strip()) for name in header.split(","))
        else:
            return read_table(path, "\n" * lines_above + "\n".join([header, *body]))
    names = _titles(header)  # those after the moment may be of two words, so the rows may have fewer cells
    cells = {n: line.split() for n, line in enumerate(body, lines_above + 2) if re.match(r"\s*[^\s#!%\[(]", line)}
    return Table(path, names, {n: [*row, *[""] * len(names)][: len(names)] for n, row in cells.items()})


def _titles(line: str) -> list[str]:
    line = re.sub(r"^\s*[#!%]+", "", line).strip()
    if re.search(r"[,;\t|]", line):
        return [cell.strip(' "') for cell in re.split(r"[,;\t|]", line)]
    return re.findall(r"[^\s\[(]+(?: ?[\[(][^\])]*[\])])?", re.sub(r"(?i)angle of attack", "alpha", line))


def _columns(titles: list[str]) -> dict[str, int]:
    found = ((kind, n) for n, title in enumerate(titles) for kind in _NAMES if re.fullmatch(_NAMES[kind], plain(title)))
    return dict(reversed(list(found)))


def _is_header(line: str) -> bool:
    """Not a sentence that names the columns."""
    titles = _titles(line[:1000])
    return _columns(titles).keys() >= {"angle", "cl", "cd"} and not {"and", "versus", "vs", "of"} & set(titles)


def _rows_of(table: Table, reynolds: float | None) -> list[_Rows]:
    """A row with no lift and no drag is an angle that did not converge."""
    columns = _columns(table.header)
    if not columns.keys() >= {"angle", "cl", "cd"}:
        return []
    rows = {
        line: row
        for line, row in table.rows.items()
        if any(row[columns[kind]].lower() not in ("", "nan", "#n/a") for kind in ("cl", "cd"))
    }
    table = Table(table.path, table.header, rows)
    angles, cl, cd = (table.numbers(columns[kind]) for kind in ("angle", "cl", "cd"))
    if re.search(r"(?i)rad", split_unit(title := table.header[columns["angle"]])[1] or title):
        angles = np.degrees(angles)
    moments = [to_number(row[columns["cm"]]) if "cm" in columns else None for row in rows.values()]
    values = np.column_stack([angles, cl, cd, np.array(moments, dtype=float)])
    if "reynolds" not in columns:
        return [_Rows(values, reynolds)]
    numbers = np.array([_reynolds(row[columns["reynolds"]]) or 0 for row in rows.values()])
    return [_Rows(values[numbers == number], float(number) or reynolds) for number in np.unique(numbers)]


def _stated_reynolds(lines: list[str]) -> float | None:
    text = "\n".join(lines)
    found = re.findall(
        r"(?i)\b(?:Re *=|Reynolds(?: number)? *[=:,;\t]) *(\d+(?:\.\d*)? *(?:e *\+?\d+)?)(?![\d,]\d)", text
    )
    return _reynolds(found[-1]) if found else None


def _reynolds(text: str) -> float | None:
    number = to_number(text.replace(" ", "")) or 0
    return (1e6 * number if number < 100 else number) or None


def _checked(path: Path, values: Floats, reynolds: float | None) -> StatedPolar:
    """In order of the angle. Of rows for one angle the last counts, as a later run's does in XFOIL."""
    values = values[::-1][np.unique(values[::-1, 0], return_index=True)[1]]
    angles, cl, cd, cm = values.T
    if len(angles) < FEWEST_ROWS:
        raise InputError(f"{path}: it has {len(angles)} angles; a polar needs {FEWEST_ROWS} or more.")
    if np.abs(angles).max() > 360:
        raise InputError(f"{path}: its angles reach {np.abs(angles).max():g}; put the angle, in degrees, first.")
    if np.abs(angles).max() < 3.2 and np.ptp(cl) > 0.3 * np.ptp(angles):
        raise InputError(f"{path}: its angles, up to {np.abs(angles).max():.3g}, seem to be radians; give degrees.")
    if cd.min() < LEAST_DRAG or np.abs(cl).max() > 6 or cd.max() > 5:
        raise InputError(
            f"{path}: its drag runs from {cd.min():g} to {cd.max():g}, and its lift up to {cl.max():g}. "
            "Give coefficients, in the order angle, lift, drag."
        )
    known = np.isfinite(cm)
    cm = np.interp(angles, angles[known], cm[known]) if known.any() else np.zeros(len(angles))
    return StatedPolar(Coefficients(angles, cl, cd, cm), reynolds, bool(known.any()))
