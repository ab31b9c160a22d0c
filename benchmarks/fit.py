"""Fitting the constants of physics/fitted.py: DDMS_REFERENCE=folder python benchmarks/fit.py [fit|cross_validate]...

The fit is Gauss and Newton's method on the absolute errors. Slopes and the first steps come from coarse runs, which
take a sixth of the time, and the last steps from runs with the defaults.
"""

import json
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from fit_runs import FAMILIES, Observation, Trial, observe, prepare_worker
from measuring import OUT, report, run_chosen
from tunnel import MEASURES, TunnelRun

from ddms.compute.arrays import Floats
from ddms.physics import fitted


class Prior(NamedTuple):
    """What is believed of a constant without the data. A `factor` spreads its logarithm, and else it is the value."""

    usual: float
    spread: float
    factor: bool = False


PRIORS = {
    "ROUGHNESS": Prior(0.005, 0.7, factor=True),
    "FIRST_ROUGHNESS": Prior(0.1, 0.7, factor=True),
    "SMOOTH_HEIGHT": Prior(2.0, 0.7, factor=True),
    "SMOOTH_TREND": Prior(1, 2),
    "GRAIN": Prior(0.025, 0.2, factor=True),
    "FASTEST_EDGE": Prior(2.0, 0.3, factor=True),
    "TRIPPING_TREND": Prior(0, 2),
    "TURBULENT_GAIN": Prior(1, 0.5, factor=True),
    "BLUFF_SHARE": Prior(0.5, 0.3),
    "FLANK_FROSSLING": Prior(5, 0.7, factor=True),
    "FRONT_FROSSLING": Prior(2, 0.7, factor=True),
    "REYNOLDS_TREND": Prior(0, 0.3),
    "FADING": Prior(0, 0.8),
    "STIRRING": Prior(0, 0.4),
    "STRIPPING": Prior(2.5e-4, 1, factor=True),
    "SPLASH_NUMBER": Prior(1200, 0.5, factor=True),
    "BLOW_OFF": Prior(0, 2),
    "FEATHER_CATCH": Prior(0.2, 0.4, factor=True),
    "FEATHER_TREND": Prior(0, 0.5),
    "FEATHER_SUCTION": Prior(0, 0.6),
}
PRIOR_WEIGHT = 0.25  # against the sum of the runs' errors
NUDGE = 0.15  # spreads by which a constant is moved to find its slopes
MOST_STEPS = 5  # with one set of slopes
WORTH_A_STEP = 0.005  # of the cost
LEFT_OUT_FILE = OUT / "left-out-constants.json"
AIRFOILS = sorted({family[0].airfoil for family in FAMILIES})

Observations = dict[str, Observation]
Slopes = dict[str, Floats]


def constants_at(place: Floats) -> dict[str, float]:
    """A place counts each constant in spreads from its usual value."""
    return {
        name: float(prior.usual * np.exp(prior.spread * x) if prior.factor else prior.usual + prior.spread * x)
        for (name, prior), x in zip(PRIORS.items(), place, strict=True)
    }


def present_place() -> Floats:
    values = (getattr(fitted, name) for name in PRIORS)
    pairs = zip(values, PRIORS.values(), strict=True)
    return np.array([(np.log(v / p.usual) if p.factor else v - p.usual) / p.spread for v, p in pairs])


@cache
def workers() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(initializer=prepare_worker)


def observe_at(places: list[Floats], airfoils: list[str], coarse: bool = False) -> list[Observations]:
    """All the runs on some airfoils, at each of some places."""
    families = [number for number, family in enumerate(FAMILIES) if family[0].airfoil in airfoils]
    trials = [Trial(family, constants_at(place), coarse) for place in places for family in families]
    outcomes = workers().map(observe, trials)
    return [{name: seen for _ in families for name, seen in next(outcomes).items()} for _ in places]


def slopes_at(place: Floats, airfoils: list[str]) -> tuple[Observations, Slopes]:
    base, *nudged = observe_at([place, *(place + NUDGE * np.eye(len(place)))], airfoils, coarse=True)
    return base, {name: np.column_stack([base[name].change(n[name]) for n in nudged]) / NUDGE for name in base}


def step_from(place: Floats, seen: Observations, base: Observations, slopes: Slopes, damping: float) -> Floats:
    """The place that is best if the ice moves in proportion to the constants."""
    from scipy.optimize import minimize

    rows = [seen[name].linearised(base[name], slopes[name]) for name in seen]
    misses, rates, softness = (np.concatenate(parts) for parts in zip(*rows, strict=True))

    def cost(move: Floats) -> tuple[float, Floats]:
        moved, there = misses + rates @ move, place + move
        sizes = np.hypot(moved, softness)
        value = sizes.sum() + (PRIOR_WEIGHT * there @ there + damping * move @ move) / 2
        return float(value), rates.T @ (moved / sizes) + PRIOR_WEIGHT * there + damping * move

    return place + minimize(cost, np.zeros_like(place), jac=True, method="BFGS").x


def cost_of(place: Floats, seen: Observations) -> float:
    return float(sum(observation.cost for observation in seen.values()) + PRIOR_WEIGHT * place @ place / 2)


def descend(place: Floats, airfoils: list[str], base: Observations, slopes: Slopes, *, coarse: bool) -> Floats:
    """Step on the runs of some airfoils for as long as that pays."""
    seen, damping = observe_at([place], airfoils, coarse)[0], 0.3
    for _ in range(MOST_STEPS):
        tried = step_from(place, seen, base, slopes, damping)
        there = observe_at([tried], airfoils, coarse)[0]
        before, after = cost_of(place, seen), cost_of(tried, there)
        print(f"Cost {before:.2f}, and {after:.2f} after a step.", flush=True)
        if after < before:
            place, seen = tried, there
        else:
            damping = 4 * damping + 1
        if abs(after - before) < WORTH_A_STEP * before:
            break
    return place


def refined(place: Floats, airfoils: list[str]) -> Floats:
    """From a place near the best."""
    slopes = slopes_at(place, airfoils)
    return descend(descend(place, airfoils, *slopes, coarse=True), airfoils, *slopes, coarse=False)


def report_errors(label: str, seen: Observations) -> None:
    traced = [observation for observation in seen.values() if isinstance(observation.run, TunnelRun)]
    for measure, mean in zip(MEASURES, np.mean([each.errors for each in traced], axis=0), strict=True):
        report(f"{label}, {len(traced)} runs: {measure}", mean)
    if masses := [abs(each.figures[-1] - 1) for each in traced if each.run.weighed]:
        report(f"{label}, {len(masses)} runs: mass", np.mean(masses))


def fit(_: Path) -> None:
    """All the constants, to all the airfoils, from where they stand."""
    place = refined(present_place(), AIRFOILS)
    for airfoil in AIRFOILS:
        report_errors(airfoil, observe_at([place], [airfoil])[0])
    for name, value in constants_at(place).items():
        print(f"{name} = {value:.3g}")


def cross_validate(_: Path) -> None:
    """Each airfoil's errors with the constants fitted to the others alone, from the priors' usual values."""
    start = np.zeros(len(PRIORS))
    first_slopes, constants, shapes = slopes_at(start, AIRFOILS), {}, []
    for airfoil in AIRFOILS:
        others = [other for other in AIRFOILS if other != airfoil]
        place = refined(descend(start, others, *first_slopes, coarse=True), others)
        own = observe_at([place], [airfoil])[0]
        report_errors(f"{airfoil} left out", own)
        shapes.append(np.mean([each.errors[0] for each in own.values() if isinstance(each.run, TunnelRun)]))
        constants[airfoil] = constants_at(place)
        OUT.mkdir(exist_ok=True)
        LEFT_OUT_FILE.write_text(json.dumps(constants, indent=2))
    report("shape, as a mean over the airfoils", np.mean(shapes), most=0.55)
    report("shape on the worst airfoil", max(shapes), most=0.7)


if __name__ == "__main__":
    run_chosen([fit, cross_validate], sys.argv[1:])
