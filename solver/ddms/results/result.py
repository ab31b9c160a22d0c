"""The outcome of a run, and its summary."""

import platform
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numba
import numpy as np

import ddms
from ddms.air.validity import size_warnings
from ddms.arrays import Floats, Ints, in_three_dimensions
from ddms.case import Case
from ddms.errors import InputError
from ddms.geometry.axes import Axes
from ddms.geometry.body import own_axes
from ddms.geometry.growth.footing import footing
from ddms.geometry.scales import typical_thickness
from ddms.geometry.sections import cut, outlines
from ddms.geometry.surface import Surface
from ddms.results.fields import surface_fields
from ddms.results.measures import ice_measures
from ddms.simulation import Simulation

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Result:
    """An iced body. Arrays are in SI units and the mesh's own axes, but `clean` and `iced` are in body axes."""

    case: Case
    summary: dict[str, Any]
    """What summary.json holds."""
    fields: dict[str, Floats]
    """Values at the vertices, by their names in surface.csv."""
    clean: Surface
    iced: Surface

    @property
    def axes(self) -> Axes:
        return own_axes(self.case.geometry, self.clean.dimension)

    @property
    def points(self) -> Floats:
        """(vertices, 3): the iced surface."""
        return self.axes.to_own(self.iced.points)

    @property
    def clean_points(self) -> Floats:
        return self.axes.to_own(self.clean.points)

    @property
    def cells(self) -> Ints:
        """(cells, 2) segments or (cells, 3) triangles."""
        return self.axes.own_surface(self.iced).cells

    @property
    def ice_thickness(self) -> Floats:
        return self.fields["ice_thickness"]

    @cached_property
    def ice_shape(self) -> Floats:
        """(n, 2): the iced outline; of a wing, that of the middle section."""
        return self.as_given(main_outline(self.iced, middle_station(self.case, self.clean)))

    def section(self, z: float) -> Floats:
        """(n, 2): the iced outline at any spanwise station."""
        _, outline = self.outlines_at(z)
        if not len(outline):
            raise InputError(f"The body has no section at {self.axes.span_name} = {z:g} m.")
        return self.as_given(outline)

    def outlines_at(self, station: float) -> tuple[Floats, Floats]:
        """The clean and the iced outline, with x downstream and y up."""
        z = self.axes.span_sign * station
        return main_outline(self.clean, z), main_outline(self.iced, z)

    def as_given(self, outline: Floats) -> Floats:
        """The outline of a 2-D body goes back into its own axes. A section of a 3-D one stays as it is cut."""
        return self.axes.to_own(in_three_dimensions(outline))[:, :2] if self.clean.dimension == 2 else outline


def section_stations(case: Case, clean: Surface) -> list[float]:
    """Where along the third axis sections are cut: as the case says, or at five even stations."""
    if clean.dimension == 2:
        return [0.0]
    axes = own_axes(case.geometry)
    low, high = np.sort(axes.span_sign * np.array([clean.points[:, 2].min(), clean.points[:, 2].max()])) + 0.0
    if any(not low <= z <= high for z in case.geometry.sections or ()):
        raise InputError(f"geometry.sections must lie on the body, between {axes.span_name} = {low:g} and {high:g} m.")
    shares = np.linspace(0, 1, 5) if clean.rings else np.linspace(0.1, 0.9, 5)
    return list(case.geometry.sections or (low + shares * (high - low)).tolist())


def middle_station(case: Case, clean: Surface) -> float:
    """The z, in body axes, of the section that stands for the whole body."""
    stations = section_stations(case, clean)
    return own_axes(case.geometry).span_sign * stations[len(stations) // 2]


def main_outline(surface: Surface, z: float) -> Floats:
    return outlines(surface)[0] if surface.dimension == 2 else cut(surface, z)


def result_of(simulation: Simulation, complete: bool = True) -> Result:
    case, clean, state = simulation.case, simulation.clean, simulation.state
    fields, wind = surface_fields(simulation), case.conditions_at(0).wind
    thickness = float(fields["ice_thickness"].max())
    sections, elements = _sections(simulation), _elements(simulation)
    measures = [part["measures"] for part in elements or sections]
    summary = {
        "format_version": FORMAT_VERSION,
        "complete": complete,
        "time": state.time,
        "dimension": clean.dimension,
        "max_ice_thickness": thickness,
        "ice_volume": float(state.ice_volume.sum()),
        "mass": simulation.mass,
        "energy": simulation.energy,
        "collection_efficiency": _collection_efficiency(clean, state.clean_collection_efficiency, wind),
        "measures": max(measures, key=lambda m: m["max_thickness"], default=None),
        "sections": sections if clean.dimension == 3 else [],
        "elements": elements,
        "heating": _heating(simulation, fields["wall_temperature"]) if case.heater else None,
        "assumptions": simulation.assumptions,
        "warnings": simulation.warnings + size_warnings(case, thickness / typical_thickness(clean)),
        "case": case.as_dict(),
        "versions": {
            "ddms": ddms.__version__,
            "python": platform.python_version(),
            "numpy": np.__version__,
            "numba": numba.__version__,
        },
    }
    return Result(case, summary, fields, clean, simulation.iced)


def _sections(simulation: Simulation) -> list[dict[str, Any]]:
    angle, sections = simulation.case.conditions_at(0).angle_of_attack, []
    for number, z in enumerate(section_stations(simulation.case, simulation.clean)):
        iced, clean = (
            main_outline(body, simulation.axes.span_sign * z) for body in (simulation.iced, simulation.clean)
        )
        if min(len(iced), len(clean)) > 3:
            file = f"sections/{number:02d}_z{z:.4f}.csv"
            sections.append({"z": z, "file": file, "measures": ice_measures(iced, clean, angle)})
    return sections


def _elements(simulation: Simulation) -> list[dict[str, Any]]:
    """No water passes from one element to another, so each has shed what it does not hold or lose to the air."""
    state, clean, air = simulation.state, simulation.clean, simulation.case.conditions_at(0)
    held = clean.by_element(state.ice), clean.by_element(state.film)
    budgets, elements = np.column_stack([state.impinged_on_elements, *held, state.evaporated_on_elements]), []
    for number, (impinged, ice, film, evaporated) in enumerate(budgets.tolist()):
        own = np.arange(len(state.ice)).reshape(len(budgets), -1)[number]
        outline, shed = Surface.from_outline(clean.points[own]), max(impinged - ice - film - evaporated, 0.0)
        element = {
            "file": f"elements/{number + 1}/ice_shape.csv",
            "collection_efficiency": _collection_efficiency(outline, state.clean_collection_efficiency[own], air.wind),
            "mass": {"impinged": impinged, "ice": ice, "film": film, "evaporated": evaporated, "shed": shed},
            "measures": ice_measures(state.points[own, :2], clean.points[own, :2], air.angle_of_attack),
        }
        elements.append(element)
    return elements


def _collection_efficiency(clean: Surface, efficiency: Floats, wind: Floats) -> dict[str, float]:
    frontal = clean.frontal_area(wind)
    catch = float(np.sum(efficiency * clean.areas))
    return {"total": catch / frontal if frontal > 0 else 0.0, "peak": float(efficiency.max())}


def _heating(simulation: Simulation, wall_temperature: Floats) -> dict[str, float]:
    state, clean = simulation.state, simulation.clean
    under = footing(clean, simulation.iced, state.seats)(np.column_stack([simulation.wall.heated_areas, clean.areas]))
    heated = under[:, 0] / (under[:, 1] + 1e-300)
    on_heaters = wall_temperature[heated >= 0.9 * heated.max()]
    return {
        "ice_on_heaters": float(np.sum(state.ice * heated)),
        "runback_ice": float(np.sum(state.ice * (1 - heated))),
        "evaporated_share": state.ledger.evaporated / (state.ledger.impinged or 1.0),
        "lowest_wall_temperature": float(on_heaters.min()),
        "highest_wall_temperature": float(on_heaters.max()),
    }
