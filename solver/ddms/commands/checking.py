"""Checking all that a case refers to, without running it."""

import logging

import tomli_w

from ddms.air.choice import assumptions, with_settled_source
from ddms.air.sources import air_source
from ddms.air.validity import range_warnings
from ddms.case import Case
from ddms.geometry.body import clean_surface, fit_for_ice, given_mesh
from ddms.geometry.plausibility import mesh_warnings, own_pitch
from ddms.results.stations import section_stations
from ddms.schemes.carried.size import droplet_assumptions, droplet_warnings
from ddms.shots import shot_times, shot_warnings
from ddms.wall.assumptions import wall_assumptions
from ddms.wall.probes import Probes
from ddms.wall.wall import Wall


def checked_text(case: Case) -> str:
    """The case as a case file in SI units, under comments that say what follows from it."""
    geometry = case.geometry
    given = given_mesh(geometry) if geometry.mesh else clean_surface(geometry)
    clean = fit_for_ice(given, geometry) if geometry.mesh else given
    section_stations(case, clean)
    if case.heater or case.probe:
        Probes(case, clean, Wall(case, clean))
    settled, air = with_settled_source(case, clean), case.conditions_at(0)
    warnings = (
        range_warnings(settled, own_pitch(clean)) + mesh_warnings(geometry, clean) + droplet_warnings(case, clean)
    )
    warnings += shot_warnings(settled, clean)
    if case.source in ("panel", "file"):
        air_source(case, clean, None, warnings.append)
    for warning in warnings:
        logging.getLogger("ddms").warning(warning)
    size = f"{clean.elements} elements, " * (clean.elements > 1) + f"{len(given.points):,} vertices"
    size += f" (refined to {len(clean.points):,})" * (len(clean.points) > len(given.points))
    notes = (
        "SI units, and angles in degrees.",
        f"{clean.dimension}-D, {size}, {len(shot_times(settled, clean))} shots.",
        *assumptions(settled, clean),
        *droplet_assumptions(case, clean),
        *wall_assumptions(settled),
        f"Mach {air.mach:.3f}, static {air.temperature:.2f} K, "
        f"total {air.total_temperature:.2f} K, {air.pressure:.0f} Pa.",
    )
    tables = {key: value for key, value in settled.as_dict().items() if value not in ([], "")}
    return "".join(f"# {note}\n" for note in notes) + tomli_w.dumps(tables)
