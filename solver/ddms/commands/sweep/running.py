"""Running a sweep: each finished case is saved at once, and not run again."""

import hashlib
import json
from concurrent.futures import BrokenExecutor, as_completed
from pathlib import Path
from typing import Any

import ddms
from ddms.case import Case
from ddms.commands.console import progress_bar
from ddms.commands.sweep.plan import plan_sweep
from ddms.commands.sweep.ranking import write_ranking
from ddms.commands.sweep.workers import run_case, workers
from ddms.errors import RunError
from ddms.files.atomic import write_text

FORMAT_VERSION = 1


def run_sweep(path: Path, folder: Path, processes: int | None) -> None:
    with workers(processes) as executor:
        if executor is None:
            return
        jobs = plan_sweep(path)
        outcomes: dict[int, dict[str, Any]] = {}
        futures = {}
        for number, job in enumerate(jobs):
            if isinstance(job.case, str):
                outcomes[number] = {"error": job.case}
            elif saved := _saved(file := folder / "cases" / f"{_digest(job.case)}.json"):
                outcomes[number] = saved
            else:
                futures[executor.submit(run_case, job.case, file.with_suffix(""))] = number, file
        print(f"{len(jobs)} cases, {len(futures)} to run.", flush=True)
        with progress_bar("Sweeping") as progress:
            for future in as_completed(futures):
                number, file = futures[future]
                if isinstance(error := future.exception(), BrokenExecutor):
                    raise RunError("A worker process died, perhaps for lack of memory; run again with fewer --jobs.")
                outcomes[number] = {"error": repr(error)} if error else future.result()
                if "summary" in outcomes[number]:
                    write_text(file, json.dumps({"format_version": FORMAT_VERSION} | outcomes[number]))
                progress(len(outcomes) / len(jobs))

    write_ranking(folder, jobs, [outcomes[number] for number in range(len(jobs))])
    print(f"Table:   {folder / 'sweep.csv'}\nPicture: {folder / 'sweep.png'}")
    if failed := sorted(number for number, outcome in outcomes.items() if "error" in outcome):
        first = f"{jobs[failed[0]].name}: {outcomes[failed[0]]['error']}"
        raise RunError(f"{len(failed)} of {len(jobs)} cases failed; the table says why. The first, {first}")


def _digest(case: Case) -> str:
    """A name that changes with the case, the files that it reads, and the version of ddms."""
    files = [(file.stat().st_size, file.stat().st_mtime_ns) for file in case.input_files]
    return hashlib.sha256(json.dumps([case.as_dict(), files, ddms.__version__]).encode()).hexdigest()[:20]


def _saved(file: Path) -> dict[str, Any] | None:
    try:
        return dict(json.loads(file.read_text(encoding="utf-8")))
    except (OSError, ValueError):
        return None
