"""What the benchmarks share: timing whole commands, and reporting figures against their targets."""

import compileall
import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parent.parent
OUT = ROOT / "out"
BIN = Path(sys.executable).parent
_missed: list[str] = []


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    cpu_seconds: float


def timed(*command: object, threads: int = 2, folder: Path | None = None, answers: str = "", **settings: str) -> Cost:
    """The cost of a whole process, start-up included. It runs in `folder`, and reads `answers` as its input."""
    environment = os.environ | {"NUMBA_NUM_THREADS": str(threads), "OPENBLAS_NUM_THREADS": str(threads)} | settings
    environment["PATH"] = f"{BIN}{os.pathsep}{environment['PATH']}"
    start = time.perf_counter()
    process = subprocess.Popen(
        list(map(str, command)), cwd=folder, env=environment, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL
    )
    with process.stdin as keyboard:
        keyboard.write(answers.encode())
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command} failed")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / 1e3, usage.ru_utime + usage.ru_stime)


def checked_out(commit: str | None, scratch: Path) -> Path:
    """The folder that holds the package as it was at a commit, or as it is now, with its byte code made."""
    if commit:
        archive = subprocess.run(["git", "archive", commit, "solver"], cwd=ROOT, capture_output=True, check=True)
        subprocess.run(["tar", "-x", "-C", scratch], input=archive.stdout, check=True)
    source = (scratch if commit else ROOT) / "solver"
    compileall.compile_dir(source, quiet=1)
    return source


def run_cost(case: Path, out: Path, settings: dict[str, Any] | None = None, threads: int = 2) -> Cost:
    flags = [f"--set={key}={value}" for key, value in (settings or {}).items()]
    return timed("ddms", "run", case, "--out", out, *flags, threads=threads)


def report(label: str, value: float, unit: str = "", most: float | None = None, least: float | None = None) -> None:
    target = f"at most {most:g}" if most is not None else f"at least {least:g}" if least is not None else ""
    missed = (most is not None and not value <= most) or (least is not None and not value >= least)
    print(f"{label:62}{value:10.4g} {unit:4}{target}{'  MISSED' * missed}", flush=True)
    _missed.extend([label] * missed)


def picture_path(name: str) -> Path:
    """Where a benchmark leaves a picture to be looked at."""
    OUT.mkdir(exist_ok=True)
    print(f"Picture: out/{name}.png")
    return OUT / f"{name}.png"


def run_chosen(benchmarks: list[Callable[[Path], None]], names: list[str]) -> None:
    """Run the benchmarks named, or all, each in a scratch folder. Exit with 1 if a target is missed."""
    known = {benchmark.__name__: benchmark for benchmark in benchmarks}
    if unknown := set(names) - set(known):
        raise SystemExit(f"There is no benchmark {unknown.pop()}; choose from {', '.join(known)}.")
    for name in names or known:
        print(f"\n{name}: {known[name].__doc__}")
        with TemporaryDirectory() as scratch:
            known[name](Path(scratch))
    sys.exit(bool(_missed))
