"""Reading a sweep file into the list of its cases."""

import difflib
import itertools
import math
import re
from pathlib import Path
from typing import Any, Literal, NamedTuple

from pydantic import Field

from ddms import limits
from ddms.case import Case
from ddms.case.reading import dotted_keys, overridden, read_toml, validate
from ddms.case.values import File, Table
from ddms.commands.sweep.envelopes import EXTENTS, envelope_points
from ddms.errors import InputError
from ddms.files.table import read_table
from ddms.files.text import has_ambiguous_comma, to_number

Envelope = Literal["continuous-maximum", "intermittent-maximum"]
Row = tuple[str, dict[str, Any]]


class Sweep(Table):
    case: File | None = None
    grid: dict[str, Any] = Field(default_factory=dict)
    table: File | None = None
    envelope: Envelope | tuple[Envelope, ...] = ()


class _SweepFile(Table):
    sweep: Sweep


class Job(NamedTuple):
    """One case of a sweep, or the reason why its conditions make none."""

    name: str
    settings: dict[str, Any]
    case: Case | str


def plan_sweep(path: Path, given: dict[str, Any] | None = None) -> list[Job]:
    """Every combination of the grid's values, the table's rows and the envelopes' points, in the file or as `given`."""
    tables = read_toml(path) if given is None else dict(given)
    sweep = validate(_SweepFile, {"sweep": tables.pop("sweep")} if "sweep" in tables else {}, path).sweep
    if sweep.case:
        tables = overridden(read_toml(sweep.case), _flattened(tables, ""))
    axes = [_grid_axis(path, key, values) for key, values in _flattened(sweep.grid, "").items()]
    if sweep.table:
        axes.append(_table_axis(sweep.table))
    if names := (sweep.envelope,) if isinstance(sweep.envelope, str) else sweep.envelope:
        axes.append([(name, point | {"extent": EXTENTS[name]}) for name in names for point in envelope_points(name)])
    if not axes:
        raise InputError(f"{path}: [sweep] needs a grid, a table or an envelope.")
    if (count := math.prod(map(len, axes))) > limits.SWEEP_CASES:
        raise InputError(f"{path}: {count:,} cases are over the limit of {limits.SWEEP_CASES:,}; split the sweep.")

    jobs = [_job(number, rows, tables, sweep.case or path) for number, rows in enumerate(itertools.product(*axes), 1)]
    if all(isinstance(job.case, str) for job in jobs):
        raise InputError(str(jobs[0].case))
    return jobs


def _job(number: int, rows: tuple[Row, ...], tables: dict[str, Any], path: Path) -> Job:
    name = " ".join(name for name, _ in rows if name) or f"case {number}"
    settings = {key: value for _, row in rows for key, value in row.items()}
    extent = settings.pop("extent", None)
    try:
        merged = overridden(tables, settings)
        if extent and "duration" not in merged.get("run", {}):
            speed = validate(Case, overridden(merged, {"run.duration": 1}), path).air.speed
            settings["run.duration"] = f"{extent / speed:.1f} s"
        return Job(name, settings, validate(Case, overridden(tables, settings), path))
    except InputError as error:
        return Job(name, settings, str(error))


def _flattened(tables: dict[str, Any], prefix: str) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in tables.items():
        flat |= _flattened(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
    return flat


def _grid_axis(path: Path, key: str, values: Any) -> list[Row]:
    if not isinstance(values, list) or not values:
        raise InputError(f'{path}: sweep.grid.{key} must be a list of values, such as ["10 um", "20 um"].')
    key = _case_key(path, key)
    return [("", {key: value}) for value in values]


def _table_axis(path: Path) -> list[Row]:
    """Columns are keys, with a unit in brackets or in each cell. An empty cell keeps the case's value."""
    table = read_table(path)
    columns = []
    for title in table.header:
        key, unit = re.split(r"\s*[\[(]|$", title, maxsplit=1)
        columns.append(("name" if key.strip().lower() == "name" else _case_key(path, key), unit[:-1]))
    if len({key for key, _ in columns}) < len(columns):
        raise InputError(f"{path}: two columns set the same key; remove one.")
    rows = []
    for cells in table.rows.values():
        row = {key: _value(key, cell, unit) for (key, unit), cell in zip(columns, cells, strict=True) if cell}
        rows.append((row.pop("name", ""), row))
    return rows


def _value(key: str, cell: str, unit: str) -> Any:
    if key == "name" or to_number(cell) is None:
        return cell
    return f"{cell if has_ambiguous_comma(cell) else format(to_number(cell), '.15g')} {unit}".strip()


def _case_key(path: Path, name: str) -> str:
    """The dotted key, which may be given by its last part alone."""
    name, keys = name.strip().lower().replace(" ", "_"), dotted_keys(Case)
    for key in keys:
        if re.sub(r"\.\d+\.", ".", name) == key:
            return name
    for key in keys:
        if key.endswith(f".{name}") and key.count(".") == 1:
            return key
    nearest = max(
        keys,
        key=lambda key: difflib.SequenceMatcher(None, name.rpartition(".")[2], key.rpartition(".")[2]).ratio(),
    )
    raise InputError(f"{path}: '{name}' is no key of a case; did you mean '{nearest}'?")
