"""`ddms run` and `ddms check` for a rotor."""

import importlib.util
import logging
import os
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor
from functools import partial
from pathlib import Path
from typing import Any

from ddms.case.rotor import RotorCase
from ddms.commands.console import progress_bar
from ddms.commands.sweep.workers import workers
from ddms.commands.tasks import by_one_task
from ddms.compute.launchers import task_count
from ddms.errors import RunError


def run_in_parallel(case: RotorCase, folder: Path, resume: bool, jobs: int | None) -> None:
    """The stations go to one process a core, or to MPI's ranks if a launcher has started several."""
    threads = os.environ.get("NUMBA_NUM_THREADS", "")
    os.environ["NUMBA_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    has_ranks = task_count() > 1 and importlib.util.find_spec("mpi4py") is not None
    if task_count() > 1 and not has_ranks:
        logging.getLogger("ddms").warning("Without mpi4py, one task ices all the stations: pip install mpi4py")
    with workers(jobs or (int(threads) if threads.isdecimal() else None), has_ranks) as executor:
        if executor is None:
            return
        with by_one_task(folder, "run"), progress_bar("Icing") as progress:
            from ddms.rotor.report import sentences
            from ddms.rotor.running import run_rotor

            result = run_rotor(case, folder, resume, progress, partial(_mapped, executor))
    print(*sentences(result.summary), sep="\n")
    print(f"Picture: {folder / 'ice_shape.png'}\nReport:  {folder / 'report.html'}")


def _mapped(executor: Executor, function: Callable[[Any], Any], tasks: list[Any]) -> Iterator[Any]:
    try:
        yield from executor.map(function, tasks)
    except BrokenExecutor:
        raise RunError("A worker process died, perhaps for lack of memory; run again with fewer --jobs.") from None


def checked_rotor_text(case: RotorCase) -> str:
    """The case in SI units, under comments that give the clean rotor's loads."""
    from ddms.commands.checking import under_notes
    from ddms.rotor import validity
    from ddms.rotor.simulation import RotorSimulation

    simulation = RotorSimulation(case)
    for warning in validity.first_warnings(simulation):
        logging.getLogger("ddms").warning(warning)
    clean, blade = simulation.balance(simulation.turning[0]), simulation.blade
    notes = (
        "SI units, and angles in degrees.",
        f"{len(blade.loaded)} elements, {len(blade.stations)} stations, {len(simulation.intervals)} updates. "
        f"The tip moves at Mach {simulation.tip_mach:.2f}.",
        f"Clean, at the start: {clean.power:.5g} W, {clean.thrust:.5g} N, {clean.torque:.5g} N m.",
        *validity.assumptions(simulation),
    )
    return under_notes(notes, case.as_dict())
