"""Accuracy against measurements: DDMS_REFERENCE=folder python benchmarks/validation.py [NAME]..."""

import json
import logging
import re
import shutil
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w
from measuring import ROOT, report, run_chosen, run_cost, shape_error, timed
from reference import curve, data, fitted_cases, rows, tunnel_cases

import ddms
from ddms.arrays import Floats
from ddms.case.reading import overridden
from ddms.physics.conditions import Conditions
from ddms.results.measures import ice_measures
from ddms.shots import shot_times

WINDOW = 0.15  # chords; the tracings end near here


def run(tables: dict[str, Any], changes: dict[str, Any] | None = None) -> ddms.Result:
    return ddms.run(ddms.Case.model_validate(overridden(tables, changes or {})))


def errors(name: str, outline: Floats) -> Floats:
    """Shape and thickness errors of an outline in metres, as means over a run's tracings."""
    case = ddms.Case.model_validate(tunnel_cases()[name])
    clean, outline = curve(case.input_files[0])[::4], outline / case.geometry.chord
    all_frozen = case.conditions_at(0).water_flux * case.run.duration / 917 / case.geometry.chord
    tracings = [curve(file) for file in sorted(data(f"ice_shapes/tracings/{name}").glob("*.csv"))]
    ours, *theirs = (ice_measures(shape, clean, 0)["max_thickness"] for shape in (outline, *tracings))
    shapes = [shape_error(outline, tracing, clean, WINDOW) for tracing in tracings]
    return np.array([np.mean(shapes), np.mean(np.abs(np.subtract(theirs, ours))) / all_frozen])


def shapes(scratch: Path) -> None:
    """The 76 tunnel runs with default settings: whole commands on one thread each."""
    cases, scores, costs = tunnel_cases(), {}, []
    for name, tables in cases.items():
        (scratch / f"{name}.toml").write_text(tomli_w.dumps(tables))
        costs.append(run_cost(scratch / f"{name}.toml", scratch, threads=1))
        scores[name] = errors(name, curve(scratch / "ice_shape.csv"))
    with_peer = {name for name in cases if data(f"ice_shapes/peer/{name}").is_dir()}
    groups = {
        "all": (set(cases), 0.5, None),
        "with a LEWICE prediction": (with_peer, 0.523, 0.086),
        "fitted": (fitted_cases(), None, None),
        "held out": (set(cases) - fitted_cases(), None, None),
    }
    for label, (names, *limits) in groups.items():
        means = np.mean([scores[name] for name in sorted(names)], axis=0)
        for measure, mean, limit in zip(("shape", "thickness"), means, limits, strict=True):
            report(f"{len(names)} {label}: {measure}", mean, most=limit)
    seconds, megabytes = np.transpose(costs)
    report("median time", np.median(seconds), "s", most=5)
    report("longest time", seconds.max(), "s", most=60)
    report("most memory", megabytes.max(), "MB", most=500)


def clean_catch(
    geometry: dict[str, Any], air: dict[str, Any], mvd: float, spectrum: Any, splashing: bool = True
) -> Any:
    cloud = {"lwc": 2e-4, "mvd": mvd, "spectrum": spectrum, "splashing": splashing}
    tables = {"geometry": geometry, "air": air, "cloud": cloud, "run": {"duration": 0.1, "shots": 1}}
    return run(tables).summary["collection_efficiency"]


def catch(_: Path) -> None:
    """Collection efficiency of clean bodies."""
    misses = []
    for row in rows("cylinder_impingement/langmuir_blodgett_table2.csv"):
        inertia, phi = float(row["K"]), float(row["phi"])
        if inertia >= 0.5 and 0 < phi <= 10_000 and not row["flag"]:
            stream = {"speed": 10 if phi < 1000 else 60, "temperature": 263}  # keeps the drops cloud-sized
            air = Conditions(stream["speed"], 263, 101325, 0, 0, 0)
            radius = phi * 1000 * air.viscosity / (18 * air.density**2 * air.speed)
            drop = 2 * np.sqrt(9 * air.viscosity * radius * inertia / (2 * 1000 * air.speed))
            total = clean_catch({"cylinder_diameter": 2 * radius}, stream, drop, "monodisperse", False)["total"]
            misses.append(abs(total - float(row["E"])))
    report(f"cylinder, {len(misses)} of Langmuir and Blodgett's values: mean miss", np.mean(misses), most=0.015)
    report("  worst miss", max(misses))

    def report_peak(label: str, ours: float, measured: float) -> None:
        report(f"{label}: peak {ours:.3f} against {measured:.3f}", 100 * abs(ours / measured - 1), "%", most=10)

    for row in rows("cylinder_impingement/cr4257_conditions.csv"):
        mvd, shares, sizes = 1e-6 * float(row["mvd_um"]), row["lwc_fractions"].split(), row["diameter_over_mvd"].split()
        bins = [[share, mvd * float(size)] for share, size in zip(shares, sizes, strict=True)]
        stream = {"speed": row["speed_m_s"], "temperature": row["T_K"], "pressure": row["p_Pa"]}
        measured = [r for r in rows("cylinder_impingement/cr4257_beta.csv") if r["case"] == row["case"]]
        peak = max(float(r["beta"]) for r in measured if r["kind"] == "measured_average")
        ours = clean_catch({"cylinder_diameter": row["diameter_m"]}, stream, mvd, bins)["peak"]
        report_peak(f"cylinder, {row['mvd_um']} um", ours, peak)

    section = {"airfoil": str(data("airfoil_impingement/ms317.csv")), "chord": 0.9144}
    large = [[row["lwc_fraction"], f"{row['diameter_um']} um"] for row in rows("airfoil_impingement/mvd92_bins.csv")]
    for size, spectrum in ((21, "langmuir-d"), (92, large)):
        for angle in (0, 8):
            stream = {"speed": 78.68, "temperature": 293.15, "pressure": 89232, "angle_of_attack": angle}
            peak = curve(data(f"airfoil_impingement/fig_mvd{size}_aoa{angle}_exp.csv"))[:, 1].max()
            report_peak(
                f"MS(1)-317, {size} um, {angle} deg", clean_catch(section, stream, size * 1e-6, spectrum)["peak"], peak
            )


def stagnation(_: Path) -> None:
    """Stagnation thickness on a NACA 0012, against Anderson and Tsao's mean of two stations."""
    ratios = []
    for row in rows("stagnation_ice/table1.csv"):
        tables = {
            "geometry": {"airfoil": "naca0012", "chord": f"{row['chord_cm']} cm"},
            "air": {"speed": row["speed_m_s"], "temperature": f"{row['T_static_C']} degC"},
            "cloud": {"lwc": f"{row['lwc_g_m3']} g/m^3", "mvd": f"{row['mvd_um']} um"},
            "run": {"duration": f"{row['time_min']} min"},
        }
        measured = np.mean([float(value) for key, value in row.items() if key.startswith("thickness") and value])
        ratios.append(100 * run(tables).summary["measures"]["stagnation_thickness"] / measured - 1)
    report(f"{len(ratios)} runs: mean miss", 100 * np.mean(np.abs(ratios)), "%", most=15)
    report("  mean bias", 100 * np.mean(ratios), "%")


def cylinders(_: Path) -> None:
    """Anderson's two 40-minute glaze shapes on a 15.2 cm cylinder, which no fit has seen."""
    for row in rows("cylinder_ice/cases.csv"):
        result = run(
            {
                "geometry": {"cylinder_diameter": f"{row['diameter_cm']} cm"},
                "air": {"speed": row["speed_m_s"], "temperature": f"{row['T_static_C']} degC"},
                "cloud": {"lwc": f"{row['lwc_g_m3']} g/m^3", "mvd": f"{row['mvd_um']} um"},
                "run": {"duration": f"{row['time_min']} min"},
            }
        )
        traced = curve(data(f"cylinder_ice/{row['case']}_exp.csv")) * float(row["diameter_cm"]) / 100
        report(f"{row['case']}: shape", shape_error(result.points, traced, result.clean_points))


def convergence(_: Path) -> None:
    """The change in shape when one setting is doubled, for seven minutes of rime and of glaze."""
    for name in ("NACA0012_405", "NACA0012_401"):
        tables = tunnel_cases()[name]
        base = run(tables)
        shots = len(shot_times(base.case, base.clean))
        for key, value in {
            "run.shots": 2 * shots,
            "geometry.points": 800,
            "model.droplets": 200,
            "run.seed": 1,
        }.items():
            change = shape_error(run(tables, {key: value}).points, base.points, base.clean_points, WINDOW * 0.5334)
            report(f"{name}: {key} = {value}", 100 * change, "%", most=5)
        level = run(tables, {"air.angle_of_attack": 0})
        mirrored = shape_error(level.points * [1, -1, 1], level.points, level.clean_points)
        report(f"{name}: at 0 deg, against its mirror image", 100 * mirrored, "%")


def coupled(scratch: Path) -> None:
    """The airfoil tutorial through preCICE with each flow solver, on the tunnel's rime and glaze runs."""
    for name, limit in (("NACA0012_405", 0.45), ("NACA0012_401", 0.65)):
        panel = run(tunnel_cases()[name], {"run.shots": 1}).summary["collection_efficiency"]["peak"]
        for source in ("openfoam", "su2"):
            home = shutil.copytree(ROOT / "tutorials" / "coupled-airfoil", scratch / f"{name}-{source}")
            for folder, its_source in (("ice-ddms", "panel"), (f"fluid-{source}", source)):
                tables = overridden(tunnel_cases()[name], {"air.source": its_source})
                (home / folder / "case.toml").write_text(tomli_w.dumps(tables))
            start = time.perf_counter()
            with ThreadPoolExecutor() as pool:
                fluid = pool.submit(timed, "sh", "-c", f"{home}/fluid-{source}/run.sh 2> {home}/fluid.log")
                timed(home / "ice-ddms" / "run.sh")
                fluid.result()
            seconds, results = time.perf_counter() - start, home / "ice-ddms" / "results"
            in_air = sum(map(float, re.findall(r"took ([\d.]+) s", (home / "fluid.log").read_text())))
            peak = json.loads((results / "summary.json").read_text())["collection_efficiency"]["peak"]
            report(f"{name}, {source}: shape", errors(name, curve(results / "ice_shape.csv"))[0], most=limit)
            report("  time", seconds, "s", most=900)
            report("  of it outside the air source", 100 * (1 - in_air / seconds), "%", most=10)
            report(
                "  clean peak collection efficiency off the panel source's", 100 * abs(peak / panel - 1), "%", most=5
            )


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    run_chosen([shapes, catch, stagnation, cylinders, convergence, coupled], sys.argv[1:])
