"""Seeking the worst ice between the points of an envelope, by a compass search from the worst point so far."""

from collections.abc import Callable
from typing import Any

from ddms.commands.sweep.jobs import Encounter, Job

STEPS = (2.5, 1.25)  # in kelvins and in micrometres
MOST_ROUNDS = 8

Outcome = dict[str, Any]
_MEASURES: tuple[Callable[[Outcome], float], ...] = (
    lambda outcome: outcome["summary"]["max_ice_thickness"],
    lambda outcome: outcome["summary"]["mass"]["ice"],
)


def further_jobs(jobs: list[Job], outcomes: list[Outcome]) -> list[Job]:
    """The untried neighbours of the highest horn and of the heaviest ice, for each encounter and each spectrum."""
    families: dict[tuple[Encounter, str], list[tuple[Job, Outcome]]] = {}
    for job, outcome in zip(jobs, outcomes, strict=True):
        if job.encounter and job.point and "summary" in outcome:
            spectrum = job.point.drops if isinstance(job.point.drops, str) else ""
            families.setdefault((job.encounter, spectrum), []).append((job, outcome))
    tried, further = {(job.encounter, job.point) for job in jobs}, []
    for (encounter, _), family in families.items():
        wanted = []
        for measure in _MEASURES:
            worst = max(family, key=lambda pair: measure(pair[1]))[0].point
            assert worst is not None
            untried = ([near for near in worst.neighbours(step) if (encounter, near) not in tried] for step in STEPS)
            wanted += next(filter(None, untried), [])
        further += [encounter.job_at(point) for point in dict.fromkeys(wanted)]
    return further
