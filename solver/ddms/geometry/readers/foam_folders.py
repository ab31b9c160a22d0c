"""Where an OpenFOAM case keeps its latest solution: whole, in a folder for each processor, or collated."""

import gzip
import re
import shutil
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from ddms.errors import InputError

_HEADER = re.compile(rb"FoamFile\s*\{[^}]*\}")
_BLOCK = re.compile(rb"(?:\s|//[^\n]*\n)*(\d+)\s*\(")


def times_in(folder: Path) -> list[Path]:
    """Those that hold a velocity, earliest first."""
    named = (time for time in folder.glob("[0-9]*") if re.fullmatch(r"\d+\.?\d*(e[+-]?\d+)?", time.name))
    return sorted((time for time in named if plain_or_gzipped(time / "U")), key=lambda time: float(time.name))


def latest_time(case: Path) -> Path | None:
    """The folder of the latest time, or of a processor's part of it. Of two at one time, the whole one comes first."""
    homes = [case, case / "processor0", *sorted(case.glob("processors[0-9]*"))]
    return max((time for home in homes for time in times_in(home)), key=lambda time: float(time.name), default=None)


def plain_or_gzipped(path: Path) -> Path | None:
    return next((file for file in (path, path.with_name(f"{path.name}.gz")) if file.is_file()), None)


def content_of(path: Path) -> bytes:
    """Of a file that may be gzipped; empty if there is none."""
    if (file := plain_or_gzipped(path)) is None:
        return b""
    try:
        return gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes()
    except (EOFError, gzip.BadGzipFile, zlib.error):
        raise InputError(f"{file}: this gzip file is damaged or cut short.") from None


@contextmanager
def uncollated(case: Path) -> Iterator[Path]:
    """The case itself. If its latest time is collated, a copy of that time with a folder for each processor."""
    latest = latest_time(case)
    if latest is None or not latest.parent.name.startswith("processors"):
        yield case
        return
    with TemporaryDirectory(prefix="ddms-") as scratch:
        copy = Path(scratch)
        (copy / "system").mkdir()
        (copy / "constant").mkdir()
        shutil.copy(case / "system" / "controlDict", copy / "system")
        for home in case.glob(latest.parent.name.partition("_")[0] + "*"):
            first = int(ranks[1]) if (ranks := re.search(r"_(\d+)-\d+$", home.name)) else 0
            for part in ("constant/polyMesh", latest.name, f"{latest.name}/polyMesh"):
                for file in (file for file in (home / part).glob("*") if file.is_file()):
                    for rank, content in enumerate(_blocks(file), first):
                        (folder := copy / f"processor{rank}" / part).mkdir(parents=True, exist_ok=True)
                        (folder / file.name.removesuffix(".gz")).write_bytes(content)
        yield copy


def _blocks(file: Path) -> list[bytes]:
    """Each processor's file. The outer header, or else the first block's, says what all of them hold."""
    content, blocks = content_of(file), []
    if not (outer := _HEADER.search(content)) or b"decomposedBlockData" not in outer[0]:
        return []
    end = outer.end()
    while block := _BLOCK.match(content, end):
        end = block.end() + int(block[1]) + 1
        blocks.append(content[block.end() : end - 1])
    if blocks and (inner := _HEADER.search(blocks[0][:2000])):
        header = inner[0]
    else:
        header = re.sub(rb"(?m)^\s*(format|class)\s[^;]*;", b"", outer[0]).replace(b"data.", b"")
    return [block if _HEADER.search(block[:2000]) else header + b"\n" + block for block in blocks]
