"""Commands that mpiexec or srun has started several times over."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ddms.compute.launchers import task_count
from ddms.files.locks import has_locks, locked


@contextmanager
def by_one_task(folder: Path, job: str) -> Iterator[None]:
    """Of the tasks that are given one job in one result folder, the first does it and the others end."""
    if task_count() == 1 or not has_locks(folder):
        yield
        return
    with locked(folder / f".{Path(job).name}.lock") as is_first:
        if not is_first:
            logging.getLogger("ddms").info("Another task is writing %s. It uses threads, so this one ends.", folder)
            sys.exit(0)
        yield
