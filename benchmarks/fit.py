"""Fitting the constants of physics/fitted.py: DDMS_REFERENCE=folder python benchmarks/fit.py [fit|cross_validate]...

The fit starts from the constants as they stand, and prints the new ones. It is Gauss and Newton's method on the
absolute errors. Slopes come from coarse runs, which take a tenth of the time, and errors from runs with the defaults.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np
from fit_runs import FAMILIES, Observation, Trial, observe, prepare_worker
from measuring import report, run_chosen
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
    "GRAIN": Prior(0.025, 0.2, factor=True),
    "FASTEST_EDGE": Prior(2.0, 0.3, factor=True),
    "SCATTER": Prior(1.5, 0.3, factor=True),
    "TRIPPING_TREND": Prior(0, 2),
    "TURBULENT_GAIN": Prior(1, 0.5, factor=True),
    "GAIN_TREND": Prior(0, 0.3),
    "BLUFF_SHARE": Prior(0.5, 0.3),
    "FLANK_STANTON": Prior(0.1, 0.6, factor=True),
    "FRONT_STANTON": Prior(0.05, 0.6, factor=True),
    "FADING": Prior(0, 0.8),
    "WET_GAIN": Prior(0, 0.6),
    "STIRRING": Prior(0, 0.4),
    "STRIPPING": Prior(2.5e-4, 1, factor=True),
    "SPLASH_NUMBER": Prior(1200, 0.4, factor=True),
    "SPLASH_TREND": Prior(0, 0.4),
    "BLOW_OFF": Prior(0, 2),
    "FEATHER_CATCH": Prior(0.2, 0.4, factor=True),
    "FEATHER_TREND": Prior(0, 0.5),
    "FEATHER_SUCTION": Prior(0, 0.6),
}
PRIOR_WEIGHT = 0.25  # against the sum of the runs' errors
NUDGE = 0.15  # spreads by which a constant is moved to find its slopes
ROUNDS = 2  # of the fit, each with new slopes
MOST_STEPS = 4  # with one set of slopes
WORTH_A_STEP = 0.003  # of the cost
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


def observe_at(places: list[Floats], airfoils: list[str], coarse: bool = False) -> list[Observations]:
    """All the runs on some airfoils, at each of some places."""
    families = [number for number, family in enumerate(FAMILIES) if family[0].airfoil in airfoils]
    trials = [Trial(family, constants_at(place), coarse) for place in places for family in families]
    with ProcessPoolExecutor(initializer=prepare_worker) as pool:
        outcomes = pool.map(observe, trials)
        return [{name: seen for _ in families for name, seen in next(outcomes).items()} for _ in places]


def slopes_at(place: Floats) -> tuple[Observations, Slopes]:
    base, *nudged = observe_at([place, *(place + NUDGE * np.eye(len(place)))], AIRFOILS, coarse=True)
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


def descend(place: Floats, seen: Observations, base: Observations, slopes: Slopes) -> tuple[Floats, Observations]:
    """Step on the runs in `seen` for as long as that pays."""
    airfoils, damping = sorted({observation.run.airfoil for observation in seen.values()}), 0.1
    for _ in range(MOST_STEPS):
        tried = step_from(place, seen, base, slopes, damping)
        there = observe_at([tried], airfoils)[0]
        before, after = cost_of(place, seen), cost_of(tried, there)
        print(f"Cost {before:.2f}, and {after:.2f} after a step.", flush=True)
        if after < before:
            place, seen = tried, there
        else:
            damping = 4 * damping + 1
        if abs(after - before) < WORTH_A_STEP * before:
            break
    return place, seen


def report_errors(label: str, seen: Observations) -> None:
    shapes = [observation.errors for observation in seen.values() if isinstance(observation.run, TunnelRun)]
    for measure, mean in zip(MEASURES, np.mean(shapes, axis=0), strict=True):
        report(f"{label}, {len(shapes)} runs: {measure}", mean)


def fit(_: Path) -> None:
    """All the constants, to all the airfoils."""
    place = present_place()
    seen = observe_at([place], AIRFOILS)[0]
    for _ in range(ROUNDS):
        place, seen = descend(place, seen, *slopes_at(place))
    report_errors("fitted", seen)
    for name, value in constants_at(place).items():
        print(f"{name} = {value:.3g}")


def cross_validate(_: Path) -> None:
    """Each airfoil's errors with the constants fitted anew to the other three."""
    start = present_place()
    seen, slopes = observe_at([start], AIRFOILS)[0], slopes_at(start)
    unseen: Observations = {}
    for airfoil in AIRFOILS:
        others = {name: observation for name, observation in seen.items() if observation.run.airfoil != airfoil}
        own = observe_at([descend(start, others, *slopes)[0]], [airfoil])[0]
        report_errors(f"{airfoil} left out", own)
        unseen |= own
    report_errors("each left out", unseen)


if __name__ == "__main__":
    run_chosen([fit, cross_validate], sys.argv[1:])
