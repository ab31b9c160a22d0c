"""What the fit compares: runs made cheap, and their misses in a form that is nearly linear in the constants."""

import logging
import math
from functools import cache
from typing import Any, NamedTuple

import numba
import numpy as np
import shapely
from tunnel import Run, StagnationRun, TunnelRun, all_tunnel_runs, stagnation_runs

import ddms
from ddms.air.drops.plane import field
from ddms.air.sources import air_source
from ddms.case.geometry import Geometry
from ddms.case.reading import overridden
from ddms.compute.arrays import Floats
from ddms.geometry.body import clean_surface
from ddms.geometry.surface import Surface
from ddms.physics import fitted
from ddms.shots import shot_times

MEASURE_WEIGHTS = np.array([1.0, 0.05, 0.2])  # shape, thickness, horn
AIRFOIL_WEIGHT = -1 / 3  # a run counts as the number of its airfoil's runs to this power,
USUAL_RUNS = 27  # and as one if there are this many
MASS_WEIGHT = 3.0  # of a weighed mass, against the shape of the same run
STAGNATION_WEIGHT = 0.4
SOFTNESS = {"outline": 1e-4, "figure": 0.007}  # misses under these count as squares, which keeps the cost smooth

COARSE = {"geometry.points": 240, "model.droplets": 40, "model.column_points": 4, "model.time_step": 60}
COARSE_SPECTRUM = ((0.3, 0.55), (0.5, 1.07), (0.2, 1.82))  # shares and sizes; Langmuir's D in three bins
COARSE_SHOTS = 4  # times as long
FEWEST_SHOTS = 8  # as in any run; young ice roughens from shot to shot
# Cells across the body, and their growth away from it. If they grow any faster, a drop can step through the nose.
COARSE_GRID, FINE_GRID = (28, 1.2), (field.CELLS_ACROSS, field.GROWTH)


def _families() -> list[list[Run]]:
    """Runs that differ only in their length are one run, seen at several times. The longest come first."""
    families: dict[str, list[Run]] = {}
    for run in [*all_tunnel_runs().values(), *stagnation_runs()[::2]]:
        families.setdefault(str(run.conditions), []).append(run)
    ordered = [sorted(family, key=lambda run: run.duration) for family in families.values()]
    return sorted(ordered, key=lambda family: -family[-1].all_frozen)


FAMILIES = _families()


class Trial(NamedTuple):
    family: int
    constants: dict[str, float]
    coarse: bool


class Observation(NamedTuple):
    """A run's outcome, and its misses against each measurement, weighted so that their sizes add up to its cost."""

    name: str
    outline: Floats
    """The vertices within the tracings' window, in chords; none for a stagnation thickness."""
    whole_outline: Floats
    figures: Floats
    """The two reaches, the thickness and the mass over the weighed one; or the stagnation thickness."""
    misses: Floats
    """(measurements, vertices + figures)."""
    weights: Floats
    errors: Floats
    cost: float

    @property
    def run(self) -> Run:
        return next(run for family in FAMILIES for run in family if run.name == self.name)

    def change(self, other: "Observation") -> Floats:
        """How far the other's outline lies outside each vertex, and how its figures differ."""
        return np.append(-_outside(self.outline, shapely.Polygon(other.whole_outline)), other.figures - self.figures)

    def linearised(self, base: "Observation", slopes: Floats) -> tuple[Floats, Floats, Floats]:
        """Weighted misses, their slopes and their softness. Each vertex takes the slopes of the closest in `base`."""
        gaps = np.linalg.norm(self.outline[:, None] - base.outline, axis=2)
        closest = gaps.argmin(axis=1) if gaps.size else np.zeros(0, dtype=int)
        slopes = np.vstack([slopes[closest], slopes[len(base.outline) :]])
        softness = np.repeat([SOFTNESS["outline"], SOFTNESS["figure"]], [len(closest), len(self.figures)])
        return (
            (self.weights * self.misses).ravel(),
            (self.weights[:, :, None] * slopes).reshape(-1, slopes.shape[1]),
            np.tile(softness / len(self.misses), len(self.misses)),
        )


def prepare_worker() -> None:
    """Each worker has one core, and keeps the runs' warnings to itself."""
    logging.disable(logging.WARNING)
    vars(numba.config)["NUMBA_NUM_THREADS"] = 1


def observe(trial: Trial) -> dict[str, Observation]:
    """Changes this process's constants, so call it in a worker."""
    vars(fitted).update(trial.constants)
    field.CELLS_ACROSS, field.GROWTH = COARSE_GRID if trial.coarse else FINE_GRID
    family, observations = FAMILIES[trial.family], {}
    cases = [_case(run, trial.coarse) for run in family]
    simulation = ddms.Simulation(cases[-1], _clean(cases[-1].geometry))
    source = air_source(simulation.case, simulation.clean)
    for run, case in zip(family, cases, strict=True):
        longest = shot_times(case, simulation.clean)[0] * (COARSE_SHOTS if trial.coarse else 1)
        longest = min(longest, run.duration / FEWEST_SHOTS)
        shots = math.ceil((run.duration - simulation.time) / longest - 1e-6)
        for end in np.linspace(simulation.time, run.duration, shots + 1)[1:]:
            simulation.advance(source.loads(simulation.iced, simulation.time), end - simulation.time)
        outline = simulation.iced.points[:, :2] / run.chord
        is_traced, mass = isinstance(run, TunnelRun), simulation.mass["ice"]
        observations[run.name] = _of_shape(run, outline, mass) if is_traced else _of_nose(run, outline)
    return observations


def _case(run: Run, coarse: bool) -> ddms.Case:
    case = ddms.Case.model_validate(run.tables)
    spectrum = [[share, size * case.cloud.mvd] for share, size in COARSE_SPECTRUM]
    return ddms.Case.model_validate(overridden(run.tables, COARSE | {"cloud.spectrum": spectrum})) if coarse else case


@cache
def _clean(geometry: Geometry) -> Surface:
    return clean_surface(geometry)


def _of_shape(run: Run, outline: Floats, mass: float) -> Observation:
    """The area between two outlines is about the sum of each vertex's distance from the other, times its width."""
    assert isinstance(run, TunnelRun)
    ice, is_seen, ratio = run.ice_within(outline), outline[:, 0] < 0.15, mass / (run.weighed or mass)
    widths, figures = Surface.from_outline(outline).areas[is_seen], np.append(ice.reach, [ice.thickness, ratio])
    peers = sum(other.airfoil == run.airfoil for other in all_tunnel_runs().values())
    weight = (peers / USUAL_RUNS) ** AIRFOIL_WEIGHT
    shape, thickness, horn = weight * MEASURE_WEIGHTS / len(run.tracings)
    misses, weights = [], []
    for traced, body in zip(run.tracings, run.traced_bodies, strict=True):
        misses.append(np.append(_outside(outline[is_seen], body), figures - [*traced.reach, traced.thickness, 1]))
        of_figures = [horn / 2 / traced.thickness] * 2 + [thickness / run.all_frozen, MASS_WEIGHT * shape]
        weights.append(np.append(shape * widths / traced.region.area, of_figures))
    errors = run.errors(ice)
    cost = weight * float(MEASURE_WEIGHTS @ errors + MASS_WEIGHT * abs(ratio - 1))
    return Observation(run.name, outline[is_seen], outline, figures, np.array(misses), np.array(weights), errors, cost)


def _of_nose(run: Run, outline: Floats) -> Observation:
    """The section is symmetric and level, so its middle vertex stays at the stagnation point."""
    assert isinstance(run, StagnationRun)
    ratio = np.array([-outline[len(outline) // 2, 0] * run.chord / run.thickness])
    error, weights = np.abs(ratio - 1), np.full((1, 1), STAGNATION_WEIGHT)
    return Observation(
        run.name, outline[:0], outline, ratio, ratio[None] - 1, weights, error, STAGNATION_WEIGHT * error[0]
    )


def _outside(places: Floats, body: Any) -> Floats:
    """Distances from a polygon's edge, negative inside it."""
    inside = shapely.contains_xy(body, *places.T)
    return np.where(inside, -1, 1) * shapely.distance(shapely.points(places), body.boundary)
