"""The processes that run a sweep's cases or a rotor's stations: local ones, or MPI's ranks."""

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ddms.case import Case
from ddms.case.rotor import RotorCase
from ddms.compute.launchers import task_count
from ddms.errors import InputError, RunError


@contextmanager
def workers(count: int | None, uses_ranks: bool = True) -> Iterator[Executor | None]:
    """Under MPI, ranks other than 0 serve it and then get None."""
    if task_count() > 1 and uses_ranks:
        try:
            from mpi4py.futures import MPICommExecutor
        except ImportError:
            raise InputError(
                "The result folder has no file locks, so the tasks need mpi4py: pip install mpi4py"
            ) from None
        with MPICommExecutor() as executor:
            yield executor
        return
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    pool = ProcessPoolExecutor(count or cores, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        yield pool
    except BaseException:
        for child in multiprocessing.active_children():
            child.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it does, however it ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=wait, daemon=True).start()


def run_case(case: Case | RotorCase, folder: Path, allow_commands: bool) -> dict[str, Any]:
    """One case's summary and outlines, or its error. Only a driven source writes into `folder`."""
    from ddms.results.stations import main_outline, middle_station
    from ddms.rotor.running import run_rotor
    from ddms.runner import run_body

    logging.getLogger("ddms").setLevel(logging.ERROR)  # warnings go into the table
    try:
        if isinstance(case, RotorCase):
            rotor = run_rotor(case, None)
            shapes = {"ice_shape": rotor.ice_shapes[-1].tolist(), "clean_shape": rotor.clean_shapes[-1].tolist()}
            return {"summary": rotor.summary} | shapes
        result = run_body(case, folder if case.is_driven else None, allow_commands=allow_commands)
    except (InputError, RunError, MemoryError) as error:
        return {"error": str(error) or "out of memory"}
    clean, iced = (main_outline(body, middle_station(case, result.clean)) for body in (result.clean, result.iced))
    return {"summary": result.summary, "ice_shape": iced.tolist(), "clean_shape": clean.tolist()}
