"""The outcome of a rotor's run."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ddms.case.rotor import RotorCase
from ddms.compute.arrays import Floats, Ints
from ddms.results.summary import FORMAT_VERSION, versions
from ddms.rotor.mesh import iced_blade
from ddms.rotor.simulation import HISTORY, LOADS, RotorSimulation, icing_angle


@dataclass(frozen=True)
class RotorResult:
    """An iced rotor, in SI units but for angles."""

    case: RotorCase
    summary: dict[str, Any]
    """What summary.json holds."""
    history: dict[str, Floats]
    """The columns of history.csv: the wind, the ice's mass and the loads against time."""
    stations: dict[str, Floats]
    """The columns of stations.csv: the air, the ice and the loads along the blade."""
    clean_shapes: list[Floats]
    ice_shapes: list[Floats]
    """(n, 2) at each station, with x along the chord."""
    points: Floats
    """(vertices, 3): one iced blade, with y along the axis and z along the blade."""
    cells: Ints
    """(triangles, 3), which close it."""


def rotor_result(simulation: RotorSimulation, assumptions: list[str], warnings: list[str]) -> RotorResult:
    """The loads at the end are those of the last weather in which the rotor turned."""
    case, state, blade, last = simulation.case, simulation.state, simulation.blade, simulation.turning[-1]
    clean, iced = simulation.balance(last), simulation.balance(last, simulation.iced_polars(blade.loaded))
    history, sections, numbers = (
        dict(zip(HISTORY, state.history.T, strict=True)),
        simulation.station_sections,
        blade.stations,
    )
    stations = {
        "r": blade.elements.radii[numbers],
        "chord": blade.elements.chords[numbers],
        "speed": iced.speeds[numbers],
        "angle_of_attack_deg": iced.angles_of_attack[numbers],
        "clean_speed": clean.speeds[numbers],
        "clean_angle_of_attack_deg": clean.angles_of_attack[numbers],
        "ice_mass": simulation.masses,
        "ice_thickness": np.array([ice.thickness if ice else 0.0 for ice in state.ice]),
    }
    for prefix, found in (("", iced), ("clean_", clean)):
        stations[f"{prefix}normal_load"], stations[f"{prefix}tangential_load"] = (load[numbers] for load in found[-2:])
    energies = {
        name: float(np.trapezoid(history[key], history["time"]))
        for name, key in (("clean", "clean_power"), ("iced", "power"))
    }
    summary = {
        "format_version": FORMAT_VERSION,
        "complete": True,
        "time": case.run.duration,
        "max_ice_thickness": float(stations["ice_thickness"].max()),
        "mass": {"ice": simulation.ice_mass},
        "rotor": {
            "kind": case.rotor.kind,
            "blades": blade.file.blades,
            "rpm": last.operation.speed * 30 / math.pi,
            "pitch_deg": last.operation.pitch,
            "wind": last.air.speed,
            "ice_mass": simulation.ice_mass,
            "clean": dict(zip(LOADS, clean, strict=False)),
            "iced": dict(zip(LOADS, iced, strict=False)),
            "lost_power": clean.power - iced.power,
            "lost_thrust": clean.thrust - iced.thrust,
            "energy": energies | {"lost": energies["clean"] - energies["iced"]},
        },
        "assumptions": assumptions,
        "warnings": warnings,
        "case": case.as_dict(),
        "versions": versions(),
    }
    cleans = [own.outline * own.chord for own in sections]
    shapes = [ice.state.points[:, :2] if ice else outline for ice, outline in zip(state.ice, cleans, strict=True)]
    turns = [
        angle - icing_angle(own, angle) for own, angle in zip(sections, stations["angle_of_attack_deg"], strict=True)
    ]
    return RotorResult(case, summary, history, stations, cleans, shapes, *iced_blade(simulation, shapes, turns))
