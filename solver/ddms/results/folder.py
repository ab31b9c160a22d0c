"""A result folder, in which one run's files take the place of another's only once all are written."""

import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ddms.errors import InputError, RunError
from ddms.files.atomic import PARTIAL, write_text

STAGE = ".ddms-stage"
MANIFEST = ".ddms-files"
_RESULT_NAMES = ("ice_shape.csv", "ice_shape.dat", "clean_shape.csv", "surface.csv", "iced.stl")
_RESULT_FOLDERS = ("sections", "clean_sections", "series")


def check_folder(folder: Path, inputs: list[Path], also_written: tuple[str, ...] = ()) -> None:
    """Refuse a folder that is a file, or whose results would take the place of the case's own input.

    `also_written` names a job's own files and folders in it.
    """
    if any(place.exists() and not place.is_dir() for place in (folder, *folder.parents)):
        raise InputError(f"{folder}: a file is in the way of the result folder; choose another with --out.")
    home = folder.resolve()
    for file in inputs:
        is_result = file.parent == home and file.name in _RESULT_NAMES
        is_result |= file.parent.parent == home / "elements" and file.name in _RESULT_NAMES
        is_result |= any(file.is_relative_to(home / name) for name in also_written)
        if is_result or (file.parent.parent == home and file.parent.name in _RESULT_FOLDERS):
            raise InputError(f"{file} is an input that the results would replace; choose another folder with --out.")


def holds_complete_result(folder: Path) -> bool:
    with suppress(OSError, ValueError, AttributeError):
        return bool(json.loads((folder / "summary.json").read_text(encoding="utf-8")).get("complete"))
    return False


def add_to_run(folder: Path, names: Iterable[str]) -> None:
    """Count more files among those of the folder's run, so that they do not outlive its ice."""
    write_text(folder / MANIFEST, "\n".join(sorted({*_listed(folder), *names})))


def _listed(folder: Path) -> list[str]:
    return (folder / MANIFEST).read_text(encoding="utf-8").splitlines() if (folder / MANIFEST).is_file() else []


def publish(stage: Path, folder: Path, kept: list[str]) -> None:
    """Move the staged files into the folder, and remove those that only an earlier run wrote there."""
    staged = [file for file in sorted(stage.rglob("*")) if file.is_file() and file.suffix != PARTIAL]
    names = sorted((file.relative_to(stage).as_posix() for file in staged), key=lambda name: name == "summary.json")
    manifest, earlier = folder / MANIFEST, _listed(folder)
    write_text(manifest, "\n".join(sorted({*earlier, *names, *kept})))
    try:
        for name in names:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (stage / name).replace(folder / name)
        for name in set(earlier) - {*names, *kept}:
            if (folder / name).resolve().is_relative_to(folder.resolve()):
                (folder / name).unlink(missing_ok=True)
    except OSError as error:
        raise RunError(f"{error.filename}: cannot be put in place ({error.strerror}).") from None
    write_text(manifest, "\n".join(sorted({*names, *kept})))
