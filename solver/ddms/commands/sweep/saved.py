"""The finished cases of a sweep, which are saved at once and not run again."""

import hashlib
import json
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import ddms
from ddms.case import Case
from ddms.case.rotor import Rotor
from ddms.commands.sweep.jobs import AnyCase
from ddms.errors import InputError
from ddms.files.atomic import write_text

FORMAT_VERSION = 1


class SavedCases:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def file_of(self, case: AnyCase) -> Path:
        """Its name changes with the case, the files that it reads, and the version of ddms."""
        files = [(file.stat().st_size, file.stat().st_mtime_ns) for file in self._inputs(case)]
        digest = hashlib.sha256(json.dumps([case.as_dict(), files, ddms.__version__]).encode()).hexdigest()
        return self._folder / f"{digest[:20]}.json"

    def save(self, case: AnyCase, outcome: dict[str, Any]) -> None:
        write_text(self.file_of(case), json.dumps({"format_version": FORMAT_VERSION} | outcome))

    def outcome_of(self, case: AnyCase) -> dict[str, Any] | None:
        return _read(self.file_of(case))

    def older_outcome_of(self, case: AnyCase) -> dict[str, Any] | None:
        """What another version saved for the same case, if its input files have not changed since."""
        changed = max((file.stat().st_mtime for file in self._inputs(case)), default=0)
        for file in self._older.get(_fingerprint(case.as_dict()), []):
            if file.stat().st_mtime >= changed:
                return _read(file)
        return None

    def _inputs(self, case: AnyCase) -> list[Path]:
        """A folder stands for the files in it and in its own folders, but for those of this sweep."""
        files, own = [], self._folder.resolve()
        for place in [*case.input_files, *_blade_files(case)]:
            if place.is_dir():
                inner = sorted([*place.glob("*"), *place.glob("*/*")])
                files += [file for file in inner if file.is_file() and file.parent not in (own, own.parent)]
            else:
                files.append(place)
        return files

    @property
    def older_count(self) -> int:
        return sum(map(len, self._older.values()))

    @cached_property
    def _older(self) -> dict[str, list[Path]]:
        older: dict[str, list[Path]] = {}
        for file in sorted(self._folder.glob("*.json")):
            with suppress(KeyError, TypeError):
                summary = (_read(file) or {})["summary"]
                if summary["versions"]["ddms"] != ddms.__version__:
                    older.setdefault(_fingerprint(summary["case"]), []).append(file)
        return older


def _blade_files(case: AnyCase) -> list[Path]:
    return [] if isinstance(case, Case) else _files_of(case.rotor)


@cache
def _files_of(rotor: Rotor) -> list[Path]:
    """A fault in them is the run's to tell."""
    from ddms.rotor.blade import read_blade_file

    with suppress(InputError):
        return sorted(set(read_blade_file(rotor).files))
    return []


def _fingerprint(tables: dict[str, Any]) -> str:
    """The same for numbers that differ only by the rounding of their units. A mesh's default air has changed."""
    tables = json.loads(json.dumps(tables), parse_float=lambda text: float(f"{float(text):.9g}"))
    if "mesh" in tables.get("geometry", ()) and tables["air"]["source"] == "analytic":
        tables["air"]["source"] = "panel"
    return json.dumps(tables, sort_keys=True)


def _read(file: Path) -> dict[str, Any] | None:
    with suppress(OSError, ValueError, TypeError):
        outcome = dict(json.loads(file.read_text(encoding="utf-8")))
        return outcome if outcome.keys() >= {"summary", "ice_shape", "clean_shape"} else None
    return None
