"""Running another program so that it never outlives us. No shell takes part."""

import os
import re
import shutil
import signal
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from ddms.compute.children import end_with_parent
from ddms.compute.launchers import own_environment
from ddms.errors import DivergedRunError, InputError, RunError

# How OpenFOAM and SU2 begin the cause of a failure in their logs.
_COMPLAINT = re.compile(
    r"FOAM FATAL [^\n]*\n(.*?)(?:\n\s*From |\nfile: |FOAM \w+ing|$)|\nError in [^\n]*\n-+\n(.*?)\n-----", re.DOTALL
)
_DIVERGED = "has diverged"
_DIVERGENCE = re.compile(r"sigFpe::sigHandler|Floating point exception(?! trap)|has diverged")


def find_program(name: str, install_page: str) -> Path:
    """Links are followed, so that the programs that were installed with it can be found beside it."""
    if not (path := shutil.which(name)):
        raise InputError(f"{name} is not on the PATH; install it ({install_page}) or choose another air.source.")
    return Path(path).resolve()


def launcher(ranks: int, program: Path) -> list[str]:
    """The words that start a program on several ranks. It needs the mpiexec of its own MPI, which may lie beside it."""
    if ranks == 1:
        return []
    if not (mpiexec := shutil.which("mpiexec", path=program.parent) or shutil.which("mpiexec")):
        raise InputError(f"air.cfd.ranks = {ranks} needs mpiexec, which is not on the PATH.")
    return [mpiexec, "-n", str(ranks)]


def run_logged(
    command: Sequence[str | Path],
    log: Path,
    time_limit: float,
    settings: Mapping[str, str] | None = None,
    name: str | None = None,
) -> None:
    """Run in the log's folder. A failure names its cause and the log, and takes all the program's children with it."""
    name = name or log.name.removeprefix("log.")
    # Open MPI's runs share one scratch folder unless told otherwise, and one that ends removes it under another.
    with log.open("w") as output, TemporaryDirectory(prefix="ddms-", ignore_cleanup_errors=True) as scratch:
        settings = {"PWD": str(log.parent.resolve()), "OMPI_MCA_orte_tmpdir_base": scratch, **(settings or {})}
        try:
            process = subprocess.Popen(
                command,
                cwd=log.parent,
                env=own_environment() | settings,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
                start_new_session=True,
                preexec_fn=end_with_parent(),
            )
        except OSError as error:
            advice = "it must exist, be executable and, if it is a script, begin with #!"
            raise RunError(f"{command[0]} cannot be started in {log.parent} ({error.strerror}); {advice}.") from None
        try:
            status = process.wait(time_limit)
        except subprocess.TimeoutExpired:
            raise RunError(f"{name} ran past air.cfd.time_limit, {time_limit:g} s; see {log}.") from None
        finally:
            _end_group(process)
    if status:
        cause = _cause(log, status)
        raise (DivergedRunError if cause == _DIVERGED else RunError)(f"{name} {cause}; see {log}.")


def first_complaint(folder: Path) -> str | None:
    """A sentence on the first step that failed. OpenFOAM's scripts go on after one, and end well."""
    for log in sorted(filter(Path.is_file, folder.glob("log.*")), key=lambda log: log.stat().st_mtime_ns):
        if _DIVERGENCE.search(tail := _tail(log)) or _COMPLAINT.search(tail):
            return f"Its step {log.name.removeprefix('log.')} {_cause(log, 0)}; see {log}."
    return None


def _tail(log: Path) -> str:
    with log.open("rb") as file:
        file.seek(max(log.stat().st_size - 50_000, 0))
        return file.read().decode(errors="replace")


def _cause(log: Path, status: int) -> str:
    if _DIVERGENCE.search(tail := _tail(log)) or status == -signal.SIGFPE:
        return _DIVERGED
    complaint = _COMPLAINT.search(tail)
    said = " ".join((complaint[1] or complaint[2] or "" if complaint else tail.strip().rpartition("\n")[2]).split())
    said = "".join(filter(str.isprintable, said))[:200]
    return "failed" + f" with exit status {status}" * bool(status) + f', saying "{said}"' * bool(said)


def _end_group(process: "subprocess.Popen[bytes]") -> None:
    """mpiexec needs a moment after SIGTERM to end its ranks, which have groups of their own."""
    for number in (signal.SIGTERM, signal.SIGKILL):
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, number)
        with suppress(subprocess.TimeoutExpired):
            process.wait(5)
