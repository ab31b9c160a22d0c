"""Choosing among the named parts of a file, and finding the files that it names."""

import difflib
from collections.abc import Iterable, Sequence
from pathlib import Path

from ddms.errors import InputError


def listed(names: Iterable[str], most: int = 30) -> str:
    """Names for a message, each once."""
    unique = [name[:60] for name in dict.fromkeys(names)]
    return ", ".join(unique[:most]) + f" and {len(unique) - most} more" * (len(unique) > most)


def chosen(path: Path, names: Sequence[str], wanted: str | Sequence[str], kind: str) -> list[int]:
    """The places in `names` of the parts that are wanted, by name in any case of letters, or by number from 1."""
    places = []
    for name in [wanted] if isinstance(wanted, str) else wanted:
        found = [place for place, known in enumerate(names) if known.strip().lower() == name.strip().lower()]
        if not found and name in map(str, range(1, len(names) + 1)):
            found = [int(name) - 1]
        if not found:
            raise InputError(f"{path}: no {kind} is called '{name}'; it has {listed(names)}.")
        places += found
    return list(dict.fromkeys(places))


def named_file(folder: Path, name: str, subject: str) -> Path:
    """The file that another names, perhaps as on Windows: with backslashes, and with any case of letters."""
    path = folder
    try:
        for part in Path(name.strip().replace("\\", "/")).parts:
            alike = (own for own in sorted(path.iterdir()) if own.name.lower() == part.lower())
            path = path / part if (path / part).exists() else next(alike)
        if path.is_file():
            return path.resolve()
    except (OSError, ValueError, StopIteration):
        pass
    raise InputError(f"{subject} '{name[:100]}' is missing; there is no such file, from {folder}.")


def likeness(name: str, other: str) -> float:
    """From 0 to 1 for the same name."""
    return difflib.SequenceMatcher(None, name.lower()[:100], other.lower()[:100]).ratio()


def is_misspelling(name: str, of: str) -> bool:
    """Whether a name that might be another program's is so near one of ours that it must be a slip."""
    return likeness(name, of) >= 0.75
