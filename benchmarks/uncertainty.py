"""The band round the ice against the tunnel: DDMS_REFERENCE=folder python benchmarks/uncertainty.py [left_out|cost]

`left_out` takes the constants that `fit.py cross_validate` has left in out/.
"""

import json
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from fit import LEFT_OUT_FILE, workers
from matplotlib.figure import Figure
from measuring import ROOT, picture_path, report, run_chosen, run_cost
from tunnel import WINDOW, TunnelRun, all_tunnel_runs

import ddms
from ddms.case.reading import overridden
from ddms.compute.arrays import Floats
from ddms.physics import fitted
from ddms.results.band import MARGIN, Band, band_round
from ddms.results.measures import thickness_along
from ddms.results.stations import main_outline

ICED = 0.05  # of a tracing's greatest thickness; where it is thinner it follows the bare wall, and is not counted
MARGINS = np.linspace(0.04, 0.2, 5)


class Outcome(NamedTuple):
    """Outlines are in chords."""

    run: TunnelRun
    clean: Floats
    iced: list[Floats]
    masses: list[float]

    def band(self, margin: float = MARGIN) -> Band:
        return band_round(self.clean, self.iced, margin)

    def held(self, margin: float = MARGIN) -> float:
        """The share of the length of the measured ice's outline that lies in the band, as a mean over the tracings."""
        region, shares = _region(self.band(margin)), []
        for traced, body in zip(self.run.tracings, self.run.traced_bodies, strict=True):
            outline = (body.exterior & WINDOW) - shapely.Polygon(self.clean).buffer(ICED * traced.thickness)
            shares.append((outline & region).length / outline.length)
        return float(np.mean(shares))

    def width(self) -> float:
        """The band's area over the length of the predicted ice's outline."""
        least = ICED * thickness_along(self.iced[0], self.clean).max()
        outline = (shapely.LinearRing(self.iced[0]) & WINDOW) - shapely.Polygon(self.clean).buffer(least)
        return float((_region(self.band()) & WINDOW).area / outline.length)

    def ranges_hold(self) -> Floats:
        """The shares of the tracings whose thickness, and whose two reaches, are within their ranges."""
        ours = np.array([[ice.thickness, *ice.reach] for ice in map(self.run.ice_within, self.iced)])
        traced = np.array([[ice.thickness, *ice.reach] for ice in self.run.tracings])
        margin = MARGIN * ours[0, 0]
        return np.mean((ours.min(axis=0) - margin <= traced) & (traced <= ours.max(axis=0) + margin), axis=0)


def _region(band: Band) -> shapely.Geometry:
    return shapely.Polygon(band.outer).buffer(0) - shapely.Polygon(band.inner).buffer(0)


def _run(name: str, constants: dict[str, float]) -> tuple[Floats, list[Floats], list[float]]:
    vars(fitted).update(constants)
    run = all_tunnel_runs()[name]
    result = ddms.run(ddms.Case.model_validate(overridden(run.tables, {"run.uncertainty": True})))
    clean, *iced = (main_outline(body, 0) / run.chord for body in (result.clean, result.iced, *result.variants))
    return clean, iced, result.summary["uncertainty"]["ice_mass"]


def left_out(_: Path) -> None:
    """Each airfoil with the constants that were fitted without it."""
    constants, runs = json.loads(LEFT_OUT_FILE.read_text()), all_tunnel_runs()
    results = workers().map(_run, runs, [constants[run.airfoil] for run in runs.values()])
    report_on([Outcome(run, *result) for run, result in zip(runs.values(), results, strict=True)])


def report_on(outcomes: list[Outcome]) -> None:
    groups = {each.run.airfoil: [o for o in outcomes if o.run.airfoil == each.run.airfoil] for each in outcomes}
    for airfoil, group in groups.items():
        shapes = [each.run.errors(each.run.ice_within(each.iced[0]))[0] for each in group]
        report(f"{airfoil}: shape", np.mean(shapes))
        report("  outline held", 100 * np.mean([each.held() for each in group]), "%")
        report("  mean width", 1e3 * np.mean([each.width() * each.run.chord for each in group]), "mm")
    held = np.array([[np.mean([each.held(m) for each in group]) for m in MARGINS] for group in groups.values()])
    shares = [np.interp(MARGIN, MARGINS, own) for own in held]
    report("outline held, as a mean over the airfoils", 100 * np.mean(shares), "%", least=75)
    report("outline held, as a mean over the runs", 100 * np.mean([each.held() for each in outcomes]), "%", most=90)
    others = (held.sum(axis=0) - held) / (len(held) - 1)
    unseen = [np.interp(np.interp(0.8, rest, MARGINS), MARGINS, own) for rest, own in zip(others, held, strict=True)]
    report("  over the airfoils, with a margin set on the others", 100 * np.mean(unseen), "%", least=75)
    report("mean width", 1e3 * np.mean([each.width() * each.run.chord for each in outcomes]), "mm")
    thicknesses = [np.mean([traced.thickness for traced in each.run.tracings]) for each in outcomes]
    report("  over the greatest thickness", np.mean(np.divide([each.width() for each in outcomes], thicknesses)))
    within = np.mean([each.ranges_hold() for each in outcomes], axis=0)
    for figure, share in zip(("thickness", "upper reach", "lower reach"), within, strict=True):
        report(f"{figure} within its range", 100 * share, "%")
    weighed = [each for each in outcomes if each.run.weighed]
    report(f"of {len(weighed)} masses, within range", sum(o.masses[0] <= o.run.weighed <= o.masses[1] for o in weighed))
    draw(outcomes[::3])


def draw(outcomes: list[Outcome]) -> None:
    figure = Figure(figsize=(21, 14), dpi=80, layout="constrained")
    for number, outcome in enumerate(outcomes, 1):
        axes, band = figure.add_subplot(5, 8, number), outcome.band()
        for outline, colour in ((band.outer, "moccasin"), (band.inner, "white"), (outcome.clean, "lightgrey")):
            axes.fill(*outline.T, color=colour)
        for body in outcome.run.traced_bodies:
            axes.plot(*body.exterior.xy, "k", linewidth=0.5)
        half = 0.04 - band.outer[:, 0].min() / 2
        axes.set(xlim=(0.07 - 2 * half, 0.07), ylim=(-half, half), aspect=1, title=outcome.run.name)
        axes.set_axis_off()
    figure.savefig(picture_path("bands"))


def cost(scratch: Path) -> None:
    """The whole command on one thread, for a short glaze and for one of 45 minutes."""
    case = ROOT / "solver" / "ddms" / "examples" / "glaze.toml"
    run_cost(case, scratch, threads=1)
    for settings in ({}, {"run.duration": 2700}):
        plain, banded = (run_cost(case, scratch, settings | {"run.uncertainty": on}, 1) for on in ("false", "true"))
        report("CPU time with the band, in plain runs", banded.cpu_seconds / plain.cpu_seconds, most=10)


if __name__ == "__main__":
    run_chosen([left_out, cost], sys.argv[1:])
