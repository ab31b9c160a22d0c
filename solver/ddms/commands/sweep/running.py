"""Running a sweep."""

import logging
from concurrent.futures import BrokenExecutor, Executor, as_completed
from pathlib import Path

from ddms.commands.console import progress_bar
from ddms.commands.sweep.jobs import Job
from ddms.commands.sweep.plan import plan_sweep
from ddms.commands.sweep.ranking import write_ranking
from ddms.commands.sweep.saved import SavedCases
from ddms.commands.sweep.search import MOST_ROUNDS, Outcome, further_jobs
from ddms.commands.sweep.workers import run_case, workers
from ddms.errors import RunError


def run_sweep(path: Path, folder: Path, processes: int | None, keeps_older: bool = False) -> None:
    with workers(processes) as executor:
        if executor is None:
            return
        (jobs, searches), saved = plan_sweep(path), SavedCases(folder / "cases")
        if saved.older_count:
            logging.getLogger("ddms").warning(_about_older(saved.older_count, keeps_older))
        outcomes = _outcomes(jobs, "cases", executor, saved, keeps_older)
        for _ in range(MOST_ROUNDS * searches):
            if not (further := further_jobs(jobs, outcomes)):
                break
            outcomes += _outcomes(further, "more round the worst so far", executor, saved, keeps_older)
            jobs += further

    write_ranking(folder, jobs, outcomes)
    print(f"Table:   {folder / 'sweep.csv'}\nPicture: {folder / 'sweep.png'}")
    if failed := [number for number, outcome in enumerate(outcomes) if "error" in outcome]:
        first = f"{jobs[failed[0]].name}: {outcomes[failed[0]]['error']}"
        raise RunError(f"{len(failed)} of {len(jobs)} cases failed; the table says why. The first, {first}")


def _about_older(count: int, keeps_older: bool) -> str:
    found = f"{count} saved cases are from another version of ddms, whose ice differs"
    if keeps_older:
        return f"{found}. Those that fit are used as they are; the table's column ddms tells them apart."
    return f"{found}. They stay in their folder, but are run anew; --keep-older uses them instead."


def _outcomes(jobs: list[Job], kind: str, executor: Executor, saved: SavedCases, keeps_older: bool) -> list[Outcome]:
    outcomes: dict[int, Outcome] = {}
    futures = {}
    for number, case in enumerate(job.case for job in jobs):
        if isinstance(case, str):
            outcomes[number] = {"error": case}
        elif outcome := (keeps_older and saved.older_outcome_of(case)) or saved.outcome_of(case):
            outcomes[number] = outcome
        else:
            futures[executor.submit(run_case, case, saved.file_of(case).with_suffix(""))] = number, case
    print(f"{len(jobs)} {kind}, {len(futures)} to run.", flush=True)
    with progress_bar("Sweeping") as progress:
        for future in as_completed(futures):
            number, case = futures[future]
            if isinstance(error := future.exception(), BrokenExecutor):
                raise RunError("A worker process died, perhaps for lack of memory; run again with fewer --jobs.")
            outcomes[number] = {"error": repr(error)} if error else future.result()
            if "summary" in outcomes[number]:
                saved.save(case, outcomes[number])
            progress(len(outcomes) / len(jobs))
    return [outcomes[number] for number in range(len(jobs))]
