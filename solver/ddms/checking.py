"""Checking all that a case refers to, without running it."""

import logging

import tomli_w

from ddms.air.sources import air_source
from ddms.air.validity import range_warnings
from ddms.case import Case
from ddms.geometry.body import clean_surface
from ddms.ice.wall import Wall
from ddms.results.result import section_stations
from ddms.shots import shot_times


def checked_text(case: Case) -> str:
    """The case as a case file in SI units, under comments that say what follows from it."""
    clean, air = clean_surface(case.geometry), case.conditions_at(0)
    section_stations(case, clean)
    if case.heater:
        Wall(case, clean)
    if case.source in ("panel", "file"):
        air_source(case, clean)
    for warning in range_warnings(case):
        logging.getLogger("ddms").warning(warning)
    notes = (
        "SI units, and angles in degrees.",
        f"{clean.dimension}-D, {len(clean.points):,} vertices, {len(shot_times(case, clean))} shots.",
        f"Mach {air.mach:.3f}, static {air.temperature:.2f} K, "
        f"total {air.total_temperature:.2f} K, {air.pressure:.0f} Pa.",
    )
    tables = {key: value for key, value in case.as_dict().items() if value not in ([], "")}
    return "".join(f"# {note}\n" for note in notes) + tomli_w.dumps(tables)
