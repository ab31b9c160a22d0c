"""OpenFAST's input files, in which a line holds a value, then its key, and then a remark."""

import itertools
import re
from pathlib import Path

from ddms.errors import InputError
from ddms.files.choosing import named_file
from ddms.files.text import read_text, to_number

VALUE = r"""@?"[^"]*"|@?'[^']*'|[^\s!#]\S*"""


class OpenFastFile:
    def __init__(self, path: Path) -> None:
        self.path, self.lines = path, read_text(path).split("\n")
        entries = ((n, re.match(rf"\s*(?:{VALUE})\s+(\w+(?:\(\d\))?)", line)) for n, line in enumerate(self.lines))
        self._places = dict(reversed([(entry[1].lower(), n) for n, entry in entries if entry]))

    def has(self, key: str) -> bool:
        return key.lower() in self._places

    def place(self, key: str) -> int:
        """The index of its line."""
        if not self.has(key):
            raise InputError(f"{self.path}: it has no entry {key}.")
        return self._places[key.lower()]

    def text(self, key: str) -> str:
        return _first_word(self.lines[self.place(key)])

    def number(self, key: str) -> float:
        if (number := to_number(self.text(key))) is None or abs(number) > 1e6:
            raise InputError(f"{self.path}, line {self.place(key) + 1}: {key} is no number that makes sense.")
        return number

    def file(self, key: str) -> Path:
        return named_file(self.path.parent, self.text(key).lstrip("@"), f"{self.path}: its {key}")

    def list_from(self, key: str, count: int) -> list[str]:
        """Its value, and those that stand alone on the lines after it."""
        return [_first_word(line) for line in self.lines[self.place(key) :][:count]]

    def rows_after(self, key: str, count: int, width: int, skipped: int = 0) -> dict[int, list[float]]:
        """By line number, the first numbers of each. Comments do not count."""
        start = self.place(key) + 1 + skipped
        later = ((n, line) for n, line in enumerate(self.lines[start:], start + 1) if re.match(r"\s*[^\s!#]", line))
        rows = {}
        for number, line in itertools.islice(later, max(count, 0)):
            values = [to_number(word) for word in line.replace(",", " ").split()[:width]]
            rows[number] = [value for value in values if value is not None]
            if len(rows[number]) < width:
                raise InputError(f"{self.path}, line {number}: a row of {width} numbers should stand here.")
        if not 0 < len(rows) == count:
            raise InputError(f"{self.path}: {key} announces {count} rows, but {len(rows)} follow.")
        return rows

    def table(self, count_key: str, names: tuple[str, ...]) -> dict[int, list[float]]:
        """The named columns of the table that follows its count, under a line of names and one of units."""
        titles = "".join(self.lines[self.place(count_key) + 1 :][:1]).lower().split()
        if missing := [name for name in names if name.lower() not in titles]:
            raise InputError(f"{self.path}: the table after {count_key} has no column {missing[0]}.")
        columns = [titles.index(name.lower()) for name in names]
        rows = self.rows_after(count_key, int(self.number(count_key)), max(columns) + 1, skipped=2)
        return {line: [row[column] for column in columns] for line, row in rows.items()}


def _first_word(line: str) -> str:
    found = re.match(rf"\s*({VALUE})", line)
    return re.sub("[\"']", "", found[1]) if found else ""
