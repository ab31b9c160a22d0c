"""Tables with a header, as CSV or as spreadsheets export them."""

import csv
import io
import itertools
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ddms.compute.arrays import Floats
from ddms.errors import InputError
from ddms.files.text import COMMENT, NUMBER, to_number

_CELL = r'(?: *"(?:[^"]|"")*+" *|[^"\n,;\t]*+)'
_BROKEN_RECORD = re.compile(rf"(?m)^(?=.*\"){_CELL}(?:[,;\t]{_CELL})*+$")
_UNIT = r"(?i)(?!nan$|inf|n/?a$|null$|none$)[\[(]?(?:1/|[^\W\d]|[°%]).{0,15}"
_NO_UNIT = r"(?i)[\[(]?-*[\])]?"


@dataclass(frozen=True)
class Table:
    path: Path
    header: list[str]
    rows: dict[int, list[str]]
    """By line number."""
    repeats: tuple[int, ...] = ()
    """The lines on which the header comes again, as where tables have been joined."""

    def numbers(self, column: int) -> Floats:
        values = [to_number(row[column]) for row in self.rows.values()]
        if None in values:
            line, row = list(self.rows.items())[values.index(None)]
            raise InputError(
                f"{self.path}, line {line}: '{row[column]}' under '{self.header[column]}' is not a number."
            )
        return np.array(values, dtype=float)


def read_table(path: Path, text: str) -> Table:
    """Read cells parted by commas, semicolons, tabs, bars or spaces. Titles and comments are passed over."""
    lines = _with_header(_records(text))
    if len(lines) < 2:
        raise InputError(f"{path}: a table needs a header line and at least one row.")
    last = lines[max(lines)]
    delimiter = next((mark for mark in "\t;|," if sum(mark in line for line in (last, *lines.values())) > 2), "")
    if not delimiter and _is_all_numbers(last):
        rows = {number: _spaced_cells(line) for number, line in lines.items()}
    else:
        rows = {number: _cells(f"{path}, line {number}", line, delimiter) for number, line in lines.items()}
    first = _header_line(rows)
    header = rows[first]
    body = {number: row for number, row in rows.items() if number > first and row != header}
    repeats = tuple(number for number, row in rows.items() if number > first and row == header)
    if units := _units_in_first_row(body):
        del body[min(body)]
        header = [_with_unit(name, units[column]) if column in units else name for column, name in enumerate(header)]
    if not body:
        raise InputError(f"{path}: the table has no rows under its header.")
    for number, row in body.items():
        if len(row) > len(header):
            raise InputError(
                f"{path}, line {number}: {len(row)} cells under {len(header)} names (line {first}). Name each column, "
                "and put quotes round a cell with a comma in it. With decimal commas, part the cells by semicolons."
            )
        row += [""] * (len(header) - len(row))
    kept = [column for column, name in enumerate(header) if name or any(row[column] for row in body.values())]
    return Table(path, [header[c] for c in kept], {n: [row[c] for c in kept] for n, row in body.items()}, repeats)


def _records(text: str) -> list[str]:
    """The lines. A quoted cell with breaks in it is joined up on its first line, and leaves empty ones behind."""

    def joined(found: re.Match[str]) -> str:
        return re.sub(r" *\n *", " ", found[0]) + "\n" * found[0].count("\n")

    return _BROKEN_RECORD.sub(joined, text).split("\n")


def _units_in_first_row(body: dict[int, list[str]]) -> dict[int, str]:
    """By column, if that row has no number, but words above the columns of numbers."""
    first, *others = body.values() or [[]]
    if any(re.match(NUMBER, cell) and not cell.startswith("1/") for cell in first):
        return {}
    has_numbers = {column for row in others for column, cell in enumerate(row) if to_number(cell) is not None}
    units = {c: cell for c, cell in enumerate(first) if c in has_numbers and not re.fullmatch(_NO_UNIT, cell)}
    return units if all(re.fullmatch(_UNIT, unit) for unit in units.values()) else {}


def _with_unit(name: str, unit: str) -> str:
    return f"{name} {unit}" if unit[0] in "[(" else f"{name} [{unit}]"


def _with_header(lines: list[str]) -> dict[int, str]:
    """The lines that count. A header may be the last comment above the numbers, as OpenFOAM and NumPy write it."""
    filled = {number: line for number, line in enumerate(lines, 1) if line.strip(' \t,;|"')}
    kept = {number: line for number, line in filled.items() if not re.match(rf"\s*({COMMENT}|sep=|```)", line)}
    first = min(kept, default=0)
    above = [number for number in filled if number < first]
    if above and _is_all_numbers(re.sub("[,;|]", " ", kept[first])):
        header = filled[above[-1]]
        return {
            n: line.strip().lstrip("#") if line == header else line
            for n, line in filled.items()
            if n in kept or line == header
        }
    return kept


def _is_all_numbers(line: str) -> bool:
    return all(to_number(word) is not None for word in line.split())


def _header_line(rows: dict[int, list[str]]) -> int:
    """The first line of two cells or more, unless that is a title of another width above a header and its numbers."""
    widest = max(map(len, rows.values()))
    lines = [number for number, row in rows.items() if sum(map(bool, row)) >= min(2, widest)] or [max(rows)]
    for above, number in itertools.pairwise(lines):
        if all(to_number(cell) is not None for cell in rows[number]):
            is_header = len(rows[above]) == len(rows[number]) and all(to_number(cell) is None for cell in rows[above])
            return above if is_header and len(rows[above]) != len(rows[lines[0]]) else lines[0]
    return lines[0]


def _spaced_cells(line: str) -> list[str]:
    """A name in quotes may hold spaces, and a unit in brackets belongs to the name before it."""
    if not any(mark in line for mark in '"[('):
        return line.split()
    return [cell.strip('"') for cell in re.findall(r'"[^"]*"|[^\s"]+(?: [\[(][^\[\]]{0,30}?[\])](?!\S))?', line)]


def _cells(place: str, line: str, delimiter: str) -> list[str]:
    if not delimiter:
        return [line.strip().strip('"')]
    try:
        reader = csv.reader([line + delimiter + "end"], delimiter=delimiter, skipinitialspace=True)
        *cells, end = (cell.strip() for cell in next(reader))
    except csv.Error as error:
        raise InputError(f"{place}: cannot be read as a row of a table ({error}).") from None
    if end != "end":
        raise InputError(f"{place}: a quote is opened and never closed.")
    while cells and not cells[-1]:
        cells.pop()
    return cells


def table_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """CSV in which a user's words stay words: spreadsheets run a cell that starts with = + - or @."""

    def inert(cell: object) -> object:
        risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{cell}" if risky else cell

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([map(inert, row) for row in (header, *rows)])
    return text.getvalue()
