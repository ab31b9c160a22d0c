"""Fortran namelists, as LEWICE's decks have them."""

import contextlib
import io
import re
import warnings
from pathlib import Path
from typing import Any

import f90nml

from ddms.errors import InputError

LONGEST_GROUP = 20_000  # characters
_START = re.compile(r"(?im)^[ \t]*[&$](?!END\b)([A-Z]\w*)")


def split_groups(path: Path, text: str) -> tuple[str, dict[str, str]]:
    """The text before the first group, and that of each group by its name in capitals."""
    title, *parts = _START.split(text)
    names = [name.upper() for name in parts[::2]]
    if len(set(names)) < len(names):
        twice = next(name for number, name in enumerate(names) if name in names[:number])
        raise InputError(f"{path}: &{twice} comes twice; keep one case in a deck.")
    return title, dict(zip(names, parts[1::2], strict=True))


def read_group(path: Path, name: str, text: str) -> dict[str, Any]:
    """A group's values by their names in capitals. Its &END may be missing."""
    text = re.split(r"(?i)[&$]END\b", re.sub(r"!.*", "", text))[0]
    if len(text) > LONGEST_GROUP or re.search(r"\d{4}\s*[*):]|\([^)]*[,:]", text):
        raise InputError(f"{path}: &{name} is far longer than any of LEWICE's, or has an array that none has.")
    try:
        with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
            group = f90nml.reads(f"&group\n{text}\n/\n")["group"]
        return {key.upper(): _from_first(value, group.start_index.get(key)) for key, value in group.items()}
    except Exception:  # f90nml fails on a broken group in many ways
        raise InputError(f"{path}: &{name} cannot be read; write each setting as NAME = value.") from None


def _from_first(value: Any, start: list[int | None] | None) -> Any:
    """An array that is given from a later index on, as in DPD(2) = 20, is filled up in front."""
    return [None] * ((start[0] or 1) - 1) + value if start and isinstance(value, list) else value
