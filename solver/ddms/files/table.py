"""Tables with a header, as CSV or as spreadsheets export them."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ddms import limits
from ddms.compute.arrays import Floats
from ddms.errors import InputError
from ddms.files.text import COMMENT, read_text, to_number


@dataclass(frozen=True)
class Table:
    path: Path
    header: list[str]
    rows: dict[int, list[str]]
    """By line number."""

    def numbers(self, column: int) -> Floats:
        values = [to_number(row[column]) for row in self.rows.values()]
        if None in values:
            line, row = list(self.rows.items())[values.index(None)]
            raise InputError(
                f"{self.path}, line {line}: '{row[column]}' under '{self.header[column]}' is not a number."
            )
        return np.array(values, dtype=float)


def read_table(path: Path, limit: int = limits.TEXT_BYTES) -> Table:
    """Read cells parted by commas, semicolons, tabs, bars or spaces. Titles and comments are passed over."""
    lines = {
        number: line
        for number, line in enumerate(read_text(path, limit).split("\n"), 1)
        if line.strip(' \t,;|"') and not re.match(rf"\s*({COMMENT}|sep=)", line)
    }
    if len(lines) < 2:
        raise InputError(f"{path}: a table needs a header line and at least one row.")
    last = lines[max(lines)]
    delimiter = next((mark for mark in "\t;|," if sum(mark in line for line in (last, *lines.values())) > 2), "")
    try:
        rows = {number: _cells(line, delimiter, last) for number, line in lines.items()}
    except csv.Error as error:
        raise InputError(f"{path}: cannot be read as a table ({error}).") from None
    width = min(2, max(map(len, rows.values())))
    first = next(number for number, row in rows.items() if sum(map(bool, row)) >= width or number == max(rows))
    header = rows[first]
    body = {number: row for number, row in rows.items() if number > first and row != header}
    if not body:
        raise InputError(f"{path}: the table has no rows under its header.")
    for number, row in body.items():
        if len(row) > len(header):
            raise InputError(
                f"{path}, line {number}: {len(row)} cells under {len(header)} names (line {first}). "
                "With decimal commas, part the cells by semicolons."
            )
        row += [""] * (len(header) - len(row))
    kept = [column for column, name in enumerate(header) if name or any(row[column] for row in body.values())]
    return Table(path, [header[c] for c in kept], {n: [row[c] for c in kept] for n, row in body.items()})


def _cells(line: str, delimiter: str, last: str) -> list[str]:
    if not delimiter:
        all_numbers = all(to_number(word) is not None for word in last.split())
        return line.split() if all_numbers else [line.strip().strip('"')]
    if line.count('"') % 2:
        raise csv.Error(f"a quoted cell runs over the end of the line {line[:40]!r}")
    cells = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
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
