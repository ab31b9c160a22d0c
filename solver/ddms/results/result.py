"""The outcome of a run, and its summary."""

import platform
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numba
import numpy as np

import ddms
from ddms.air.validity import range_warnings, size_warnings
from ddms.arrays import Floats, Ints
from ddms.case import Case
from ddms.errors import InputError
from ddms.geometry.growth.seats import hand_over
from ddms.geometry.sections import cut, outlines
from ddms.geometry.surface import Surface
from ddms.results.fields import surface_fields
from ddms.results.measures import ice_measures
from ddms.simulation import Simulation

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Result:
    """An iced body. Arrays are in SI units and body axes."""

    case: Case
    summary: dict[str, Any]
    """What summary.json holds."""
    fields: dict[str, Floats]
    """Values at the vertices, by their names in surface.csv."""
    clean: Surface
    iced: Surface

    @property
    def points(self) -> Floats:
        """(vertices, 3): the iced surface."""
        return self.iced.points

    @property
    def clean_points(self) -> Floats:
        return self.clean.points

    @property
    def cells(self) -> Ints:
        """(cells, 2) segments or (cells, 3) triangles."""
        return self.iced.cells

    @property
    def ice_thickness(self) -> Floats:
        return self.fields["ice_thickness"]

    @cached_property
    def ice_shape(self) -> Floats:
        """(n, 2): the iced outline; of a wing, that of the middle section."""
        return main_outline(self.iced, middle_station(self.case, self.clean))

    def section(self, z: float) -> Floats:
        """(n, 2): the iced outline at any spanwise station."""
        outline = main_outline(self.iced, z)
        if not len(outline):
            raise InputError(f"The body has no section at z = {z:g} m.")
        return outline


def section_stations(case: Case, clean: Surface) -> list[float]:
    """Where sections are cut: as the case says, or at five even stations. A 2-D body has one."""
    if clean.dimension == 2:
        return [0.0]
    low, high = clean.points[:, 2].min(), clean.points[:, 2].max()
    if any(not low <= z <= high for z in case.geometry.sections or ()):
        raise InputError(f"geometry.sections must lie on the body, between z = {low:g} and {high:g} m.")
    shares = np.linspace(0, 1, 5) if clean.rings else np.linspace(0.1, 0.9, 5)
    return list(case.geometry.sections or (low + shares * (high - low)).tolist())


def middle_station(case: Case, clean: Surface) -> float:
    """The section that stands for the whole body."""
    stations = section_stations(case, clean)
    return stations[len(stations) // 2]


def main_outline(surface: Surface, z: float) -> Floats:
    return outlines(surface)[0] if surface.dimension == 2 else cut(surface, z)


def result_of(simulation: Simulation, complete: bool = True) -> Result:
    case, clean, state = simulation.case, simulation.clean, simulation.state
    fields = surface_fields(simulation)
    thickness = float(fields["ice_thickness"].max())
    sections = _sections(simulation)
    summary = {
        "format_version": FORMAT_VERSION,
        "complete": complete,
        "time": state.time,
        "dimension": clean.dimension,
        "max_ice_thickness": thickness,
        "ice_volume": float(state.ice_volume.sum()),
        "mass": simulation.mass,
        "energy": simulation.energy,
        "collection_efficiency": _collection_efficiency(simulation),
        "measures": max((s["measures"] for s in sections), key=lambda m: m["max_thickness"], default=None),
        "sections": sections if clean.dimension == 3 else [],
        "heating": _heating(simulation, fields["wall_temperature"]) if case.heater else None,
        "warnings": range_warnings(case) + size_warnings(thickness, clean.thickness),
        "case": case.as_dict(),
        "versions": {
            "ddms": ddms.__version__,
            "python": platform.python_version(),
            "numpy": np.__version__,
            "numba": numba.__version__,
        },
    }
    return Result(case, summary, fields, clean, simulation.surface)


def _sections(simulation: Simulation) -> list[dict[str, Any]]:
    angle, sections = simulation.case.conditions_at(0).angle_of_attack, []
    for number, z in enumerate(section_stations(simulation.case, simulation.clean)):
        iced, clean = main_outline(simulation.surface, z), main_outline(simulation.clean, z)
        if min(len(iced), len(clean)) > 3:
            file = f"sections/{number:02d}_z{z:.4f}.csv"
            sections.append({"z": z, "file": file, "measures": ice_measures(iced, clean, angle)})
    return sections


def _collection_efficiency(simulation: Simulation) -> dict[str, float]:
    clean, efficiency = simulation.clean, simulation.state.clean_collection_efficiency
    frontal = clean.frontal_area(simulation.case.conditions_at(0).wind)
    catch = float(np.sum(efficiency * clean.areas))
    return {"total": catch / frontal if frontal > 0 else 0.0, "peak": float(efficiency.max())}


def _heating(simulation: Simulation, wall_temperature: Floats) -> dict[str, float]:
    state, clean = simulation.state, simulation.clean
    under = hand_over(np.column_stack([simulation.wall.heated_areas, clean.areas]), state.seats, clean.rings)
    heated = under[:, 0] / (under[:, 1] + 1e-300)
    on_heaters = wall_temperature[heated >= 0.9 * heated.max()]
    return {
        "ice_on_heaters": float(np.sum(state.ice * heated)),
        "runback_ice": float(np.sum(state.ice * (1 - heated))),
        "evaporated_share": state.ledger.evaporated / (state.ledger.impinged or 1.0),
        "lowest_wall_temperature": float(on_heaters.min()),
        "highest_wall_temperature": float(on_heaters.max()),
    }
