"""A sweep whose cases are shared among the tasks of mpiexec or srun, through locks in the result folder.

Every task plans the same cases, and runs those that no other has taken. So no MPI library takes part, and the cases of
a task that dies fall to the others.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress

import psutil

from ddms.commands.sweep.criteria import Outcome
from ddms.commands.sweep.jobs import AnyCase
from ddms.commands.sweep.saved import SavedCases
from ddms.files.atomic import write_text
from ddms.files.locks import locked


def shared_outcomes(
    cases: dict[int, AnyCase], run: Callable[[AnyCase], Outcome], saved: SavedCases
) -> Iterator[tuple[int, Outcome]]:
    """Take the cases that are free, and then wait for the others."""
    left = dict(cases)
    for waits in (False, True):
        for number, case in list(left.items()):
            with locked(saved.file_of(case).with_suffix(".lock"), waits) as is_held:
                if is_held:
                    yield number, _outcome(left.pop(number), run, saved)


def _outcome(case: AnyCase, run: Callable[[AnyCase], Outcome], saved: SavedCases) -> Outcome:
    """A failure is noted for the other tasks of this launch. A later launch tries the case again."""
    if outcome := saved.outcome_of(case):
        return outcome
    note = saved.file_of(case).with_suffix(".failed")
    with suppress(OSError):
        if note.stat().st_mtime > psutil.Process().create_time():
            return {"error": note.read_text(encoding="utf-8")}
    try:
        outcome = run(case)
    except Exception as error:  # as a pool of workers would report it
        outcome = {"error": repr(error)}
    if "error" in outcome:
        write_text(note, outcome["error"])
    else:
        saved.save(case, outcome)
    return outcome
