"""Running another program so that it never outlives us."""

import os
import shutil
import signal
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from ddms.compute.children import end_with_parent
from ddms.errors import InputError, RunError


def find_program(name: str, install_page: str) -> str:
    if not (path := shutil.which(name)):
        raise InputError(f"{name} is not on the PATH; install it ({install_page}) or choose another air.source.")
    return path


def on_ranks(ranks: int, command: Sequence[str]) -> list[str]:
    if ranks == 1:
        return list(command)
    return [find_program("mpiexec", "https://www.open-mpi.org"), "-n", str(ranks), *command]


def run_logged(command: Sequence[str], log: Path, time_limit: float, settings: Mapping[str, str] | None = None) -> None:
    """Run in the log's folder. A failure names the log, and takes all the program's children with it."""
    name = log.name.removeprefix("log.")
    # Open MPI's runs share one scratch folder unless told otherwise, and one that ends removes it under another.
    with log.open("w") as output, TemporaryDirectory(prefix="ddms-", ignore_cleanup_errors=True) as scratch:
        settings = {"PWD": str(log.parent.resolve()), "OMPI_MCA_orte_tmpdir_base": scratch, **(settings or {})}
        process = subprocess.Popen(
            command,
            cwd=log.parent,
            env={**os.environ, **settings},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
            start_new_session=True,
            preexec_fn=end_with_parent(),
        )
        try:
            status = process.wait(time_limit)
        except subprocess.TimeoutExpired:
            raise RunError(f"{name} ran past air.cfd.time_limit, {time_limit:g} s; see {log}.") from None
        finally:
            _end_group(process)
    if status:
        raise RunError(f"{name} failed or diverged (exit status {status}); see {log}.")


def _end_group(process: "subprocess.Popen[bytes]") -> None:
    """mpiexec needs a moment after SIGTERM to end its ranks, which have groups of their own."""
    for number in (signal.SIGTERM, signal.SIGKILL):
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, number)
        with suppress(subprocess.TimeoutExpired):
            process.wait(5)
