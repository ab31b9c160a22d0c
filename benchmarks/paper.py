"""The paper's five cases, with the figures of docs/paper.md: python benchmarks/paper.py [NAME]..."""

import sys
from pathlib import Path
from typing import Any

import meshio
import numpy as np
import paper_cases as cases
from matplotlib.figure import Figure
from measuring import ROOT, report, run_chosen

import ddms
from ddms.results.measures import shape_difference

SCHEMES = {"anchored": "#14649c", "carried": "#c2410c"}
EXACT = {"color": "black", "linewidth": 0.8, "label": "exact"}


def new_figure(columns: int, rows: int = 1) -> tuple[Figure, Any]:
    figure = Figure(figsize=(4.2 * columns, 3.4 * rows), layout="constrained")
    return figure, figure.subplots(rows, columns)


def save(figure: Figure, number: int) -> None:
    figure.savefig(path := ROOT / "docs" / "images" / f"paper-case-{number}.png", dpi=85)
    print(f"Picture: {path.relative_to(ROOT)}")


def draw_convergence(axes: Any, least_diameter: float, errors: list[float], papers: float) -> None:
    diameters = least_diameter * np.array(cases.COARSENINGS)
    axes.loglog(diameters, 100 * np.array(errors), "o-", label="ddms")
    axes.plot(least_diameter, papers, "kx", label="the paper")
    axes.set_xticks(diameters, [f"{diameter:g}" for diameter in diameters])
    axes.set_xticks([], minor=True)
    axes.set(xlabel="Droplet diameter, mm", ylabel="Error, %")
    axes.legend()
    for diameter, error in zip(diameters, errors, strict=True):
        report(
            f"error with droplets of {diameter:g} mm",
            100 * error,
            "%",
            most=papers if diameter == least_diameter else None,
        )


def wavy_solid(_: Path) -> None:
    """Case 1: a film slides over a wavy solid."""
    curves = [cases.wavy_solid(factor)[0] for factor in cases.COARSENINGS]
    figure, (heights, convergence) = new_figure(2)
    coarse, order = curves[0], np.argsort(curves[-1].along)
    heights.plot(coarse.along, coarse.computed, ".", markersize=4, label="droplets of 13.5 mm")
    heights.plot(curves[-1].along[order], curves[-1].exact[order], **EXACT)
    heights.set(xlabel="x, m", ylabel="Solid height after 0.25 s, m", ylim=(0, 0.2))
    heights.legend()
    draw_convergence(convergence, 3.375, list(map(cases.height_error, curves)), papers=2.5)
    save(figure, 1)


def ramp(_: Path) -> None:
    """Case 2: a film runs down a ramp of solid."""
    curves = [cases.ramp(factor) for factor in cases.COARSENINGS]
    figure, (speeds, convergence) = new_figure(2)
    for factor, curve in zip(cases.COARSENINGS, curves, strict=True):
        speeds.plot(curve.along, curve.computed, ".", label=f"{6.75 * factor:g} mm")
    speeds.plot(curves[0].along, curves[0].exact, **EXACT)
    speeds.set(xlabel="Time, s", ylabel="Speed over the terminal 11.3 m/s")
    speeds.legend()
    draw_convergence(convergence, 6.75, list(map(cases.speed_error, curves)), papers=0.34)
    save(figure, 2)


def resting_film(_: Path) -> None:
    """Case 3: a resting film freezes from the wall."""
    runs = {points: cases.resting_film(points) for points in (6, 10, 20, 40)}
    errors = 100 * np.array([cases.freezing_errors(*curves) for curves in runs.values()])
    figure, (*panels, convergence) = new_figure(3)
    labels = ("Time, s", "Solid height, m"), ("Height, m", "Temperature after 0.07 s, °C")
    for axes, curve, (across, up) in zip(panels, runs[20], labels, strict=True):
        axes.plot(curve.along, curve.computed, "o", label="20 points")
        axes.plot(curve.along, curve.exact, **EXACT)
        axes.set(xlabel=across, ylabel=up)
        axes.legend()
    for name, own in zip(("front", "profile"), errors.T, strict=True):
        convergence.loglog(list(runs), own, "o-", label=name)
        for points, error in zip(runs, own, strict=True):
            report(f"error of the {name} with {points} points", error, "%", most=1 if points == 20 else None)
    convergence.set_xticks(list(runs), list(map(str, runs)))
    convergence.set_xticks([], minor=True)
    convergence.set(xlabel="Points in the column", ylabel="Error, %")
    convergence.legend()
    save(figure, 3)


def in_both_schemes(name: str, settings: dict[str, Any], scratch: Path) -> dict[str, ddms.Result]:
    results = {
        scheme: ddms.run(cases.example(name, settings | {"model.ice_height": scheme}), scratch / scheme)
        for scheme in SCHEMES
    }
    anchored, carried = results.values()
    for scheme, result in results.items():
        report(f"{scheme}: greatest thickness", 1e3 * result.summary["max_ice_thickness"], "mm")
        report(f"{scheme}: ice", 1e3 * result.summary["mass"]["ice"], "g")
    z = float(np.mean(anchored.clean_points[:, 2]))
    clean, iced = anchored.outlines_at(z)
    report("shape, carried against anchored", 100 * shape_difference(carried.outlines_at(z)[1], iced, clean), "%")
    report("mass drift, carried", 100 * abs(carried.summary["mass_drift"]), "%", most=5)
    return results


def draw_shapes(axes: Any, results: dict[str, ddms.Result], z: float) -> None:
    for scheme, result in results.items():
        clean, iced = (1e3 * outline for outline in result.outlines_at(z))
        axes.fill(*iced.T, edgecolor=SCHEMES[scheme], fill=False, linewidth=1, label=scheme)
    axes.fill(*clean.T, color="#c9cdd3")
    axes.set(aspect="equal", xlabel="x, mm", ylabel="y, mm")


def conductor(scratch: Path) -> None:
    """Case 4: ice on a circular conductor."""
    results = in_both_schemes("conductor", {}, scratch)
    figure, (shapes, thicknesses) = new_figure(2)
    draw_shapes(shapes, results, 0.0)
    for scheme, result in results.items():
        x, y, _ = result.clean_points.T
        angles = np.degrees(np.arctan2(y, -x))
        thicknesses.plot(
            np.sort(angles), 1e3 * result.ice_thickness[np.argsort(angles)], color=SCHEMES[scheme], label=scheme
        )
    thicknesses.set(
        xlabel="Angle from the front, upward, deg", ylabel="Ice after 10 min, mm", xticks=range(-180, 181, 90)
    )
    thicknesses.legend()
    save(figure, 4)


def wing(scratch: Path) -> None:
    """Case 5: ice on the swept GLC-305 wing, without zeta and with it. It takes some ten minutes."""
    figure, (sections, frames) = new_figure(2, 2)
    for axes, (delivery, title) in zip(
        sections, {"plane": "Root, without ζ", "zeta": "Root, with ζ"}.items(), strict=True
    ):
        print(title)
        results = in_both_schemes("wing", {"air.delivery": delivery}, scratch)
        draw_shapes(axes, results, 0.0)
        axes.set(xlim=(-12, 68), ylim=(-28, 28), title=title)
    sections[0].legend(loc="center right")
    thickest = 1e3 * results["carried"].summary["max_ice_thickness"]
    for axes, number, title in zip(frames, (2, 10), ("Droplets from below, early", "At the end"), strict=True):
        droplets = meshio.read(scratch / "carried" / "series" / f"droplets_{number:04d}.vtu")
        lowest_last = np.argsort(-droplets.points[:, 1])
        (x, _, z), heights = droplets.points[lowest_last].T, 1e3 * droplets.point_data["ice_height"][lowest_last]
        dots = axes.scatter(z, x, c=heights, s=1, linewidths=0, vmin=0, vmax=thickest)
        axes.set(xlabel="z, m", ylabel="x, m", ylim=(1.1, -0.03), aspect="equal", title=title)
    figure.colorbar(dots, ax=frames, label="Ice height, mm", shrink=0.7)
    save(figure, 5)


if __name__ == "__main__":
    run_chosen([wavy_solid, ramp, resting_film, conductor, wing], sys.argv[1:])
