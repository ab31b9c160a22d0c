"""The paper's test cases 1 to 3, as bundled, through `Simulation.step`, against their exact solutions."""

import math
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np

import ddms
from ddms.compute.arrays import Floats
from ddms.results.fields import droplet_fields

COARSENINGS = (4, 2, 1)  # of the paper's least droplet diameter
READING_PLACE = (1.0, 0.0, 0.75)  # m, of the speed on the ramp: near its foot, and midway across
FRONT_SPEED, DIFFUSIVITY = 2.0, 0.5  # of case 3, in m/s and m^2/s


class Curve(NamedTuple):
    along: Floats
    computed: Floats
    exact: Floats

    @property
    def misses(self) -> Floats:
        return np.abs(self.computed - self.exact)


def example(name: str, settings: dict[str, Any] | None = None) -> ddms.Case:
    return ddms.load_case(str(files("ddms.examples") / f"paper-{name}.toml"), settings)


def _coarsened(name: str, factor: int) -> ddms.Simulation:
    return ddms.Simulation(example(name, {"model.droplet_diameter": factor * example(name).model.droplet_diameter}))


def wavy_solid(factor: int) -> tuple[Curve, ddms.Simulation]:
    """Case 1: the solid's height that each droplet carries at the end, along x."""
    simulation = _coarsened("wavy-solid", factor)
    simulation.step(simulation.loads(), simulation.case.run.duration)
    places, fields = droplet_fields(simulation)
    return Curve(places[:, 0], fields["ice_height"], 0.1 + 0.05 * np.sin(4 * np.pi * places[:, 0] / 5)), simulation


def height_error(heights: Curve) -> float:
    """The paper's mean error, over the mean height."""
    return float(heights.misses.mean() / 0.1)


def ramp(factor: int) -> Curve:
    """Case 2: the film's speed at one place, over the terminal speed, in time. It is the kernel's mean there."""
    simulation, height, readings = _coarsened("ramp", factor), 3.6e-4, 25
    lag, width = 1000 * height**2 / 0.001, math.sqrt(math.pi * simulation.case.model.droplet_diameter**3 / (6 * height))
    terminal, times, speeds = 1000 * math.sin(math.pi / 36) * lag, [], []
    for _ in range(readings):
        simulation.step(simulation.loads(), simulation.case.run.duration / readings)
        places, fields = droplet_fields(simulation)
        weights = fields["mass"] * np.exp(-np.sum((places - READING_PLACE)[:, ::2] ** 2, axis=1) / width**2)
        times.append(simulation.time)
        speeds.append(np.average(np.linalg.norm(fields["velocity"], axis=1), weights=weights))
    return Curve(np.array(times), np.array(speeds) / terminal, -np.expm1(-np.array(times) / lag))


def speed_error(speeds: Curve) -> float:
    """The paper's mean error in time, over the terminal speed."""
    return float(speeds.misses.mean())


def resting_film(points: int) -> tuple[Curve, Curve]:
    """Case 3: the front in time, and the solid's temperatures at the end, in degC, each at its worst vertex."""
    simulation, readings = ddms.Simulation(example("resting-film", {"model.column_points": points})), 7
    times, fronts = [], []
    for _ in range(readings):
        simulation.step(simulation.loads(), simulation.case.run.duration / readings)
        times.append(simulation.time)
        fronts.append(max(simulation.ice_thickness, key=lambda front: abs(front - FRONT_SPEED * simulation.time)))
    profiles = simulation.state.profiles[:, 0]
    heights = np.outer(simulation.ice_thickness, (np.arange(points // 2) + 0.5) / (points // 2))
    exact = 1 - np.exp(FRONT_SPEED * (FRONT_SPEED * simulation.time - heights) / DIFFUSIVITY)
    worst = np.argmax(np.abs(profiles - exact).max(axis=1))
    front = Curve(np.array(times), np.array(fronts), FRONT_SPEED * np.array(times))
    return front, Curve(heights[worst], profiles[worst], exact[worst])


def freezing_errors(front: Curve, profile: Curve) -> tuple[float, float]:
    """The worst of the front, over its exact place; and of the profile, over the wall's undercooling."""
    undercooling = math.expm1(FRONT_SPEED**2 * front.along[-1] / DIFFUSIVITY)
    return float(np.max(front.misses / front.exact)), float(profile.misses.max() / undercooling)
