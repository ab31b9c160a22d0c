"""Accuracy against measurements: DDMS_REFERENCE=folder python benchmarks/validation.py [NAME]..."""

import json
import logging
import os
import re
import shutil
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w
from gallery import SHOWN, draw_runs
from measuring import ROOT, Cost, picture_path, report, run_chosen, run_cost, timed
from reference import curve, data, rows
from tunnel import MEASURES, TunnelRun, all_tunnel_runs, stagnation_runs, tunnel_runs

import ddms
from ddms.case.reading import overridden
from ddms.compute.arrays import Floats
from ddms.physics.conditions import Conditions
from ddms.results.measures import shape_difference
from ddms.shots import shot_times

WINDOW = 0.15  # chords; the tracings end near here


def run(tables: dict[str, Any], changes: dict[str, Any] | None = None) -> ddms.Result:
    return ddms.run(ddms.Case.model_validate(overridden(tables, changes or {})))


def errors(tunnel_run: TunnelRun, outline: Floats) -> Floats:
    """Of an outline in metres."""
    return tunnel_run.errors(tunnel_run.ice_within(outline / tunnel_run.chord))


def shapes(scratch: Path) -> None:
    """The 107 tunnel runs with default settings: whole commands on one thread each, one for each core."""
    runs = all_tunnel_runs()

    def predict(name: str) -> Cost:
        (scratch / f"{name}.toml").write_text(tomli_w.dumps(runs[name].tables))
        return run_cost(scratch / f"{name}.toml", scratch / name, threads=1)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        seconds, megabytes, _ = np.transpose(list(pool.map(predict, runs)))
    outlines = {
        name: (curve(scratch / name / "clean_shape.csv"), curve(scratch / name / "ice_shape.csv")) for name in runs
    }
    scores = {name: errors(runs[name], iced) for name, (_, iced) in outlines.items()}

    def report_group(label: str, names: list[str], limits: Any = (None, None, None)) -> None:
        for measure, mean, limit in zip(MEASURES, np.mean([scores[n] for n in names], axis=0), limits, strict=True):
            report(f"{len(names)} {label}: {measure}", mean, most=limit)

    report_group("runs", list(tunnel_runs()), (0.43, None, 0.15))
    report_group("more runs", list(tunnel_runs("more_ice_shapes")), (0.58, None, None))
    report_group("in drops above 50 um", [n for n in runs if float(runs[n].tables["cloud"]["mvd"].split()[0]) > 50])
    masses = {name: json.loads((scratch / name / "summary.json").read_text())["mass"]["ice"] for name in runs}
    misses = [abs(masses[name] / run.weighed - 1) for name, run in runs.items() if run.weighed]
    report(f"{len(misses)} weighed: mass", np.mean(misses), most=0.12)
    for airfoil in sorted({run.airfoil for run in runs.values()}):
        report_group(f"on {airfoil}", [name for name in runs if runs[name].airfoil == airfoil])
    with_peer = [name for name, run in tunnel_runs().items() if run.peers]
    of_peer = np.mean(
        [np.mean([runs[name].errors(ice) for ice in runs[name].peers], axis=0) for name in with_peer], axis=0
    )
    report_group("with a LEWICE prediction, which sets the limits", with_peer, of_peer.round(3))
    report("median time", np.median(seconds), "s", most=5)
    report("longest time", seconds.max(), "s", most=60)
    report("most memory", megabytes.max(), "MB", most=500)
    draw_runs(picture_path("all-shapes"), outlines, with_tracings=True)
    draw_runs(picture_path("predicted-shapes"), {name: outlines[name] for name in SHOWN}, with_tracings=False)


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
    runs = stagnation_runs()
    ratios = np.array([run(r.tables).summary["measures"]["stagnation_thickness"] / r.thickness - 1 for r in runs])
    for label, chosen in (("runs", ratios), ("that no fit has seen", ratios[1::2])):
        report(f"{len(chosen)} {label}: mean miss", 100 * np.mean(np.abs(chosen)), "%", most=15)
        report("  mean bias", 100 * np.mean(chosen), "%")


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
        report(f"{row['case']}: shape", shape_difference(result.points, traced, result.clean_points))


def convergence(_: Path) -> None:
    """The change in shape when one setting is doubled, for seven minutes of rime and glaze, and for 22 of glaze."""
    for name, limit in (("NACA0012_405", 5), ("NACA0012_401", 5), ("GLC305_072503", 8), ("LTHS_103", 8)):
        tables, window = tunnel_runs()[name].tables, WINDOW * tunnel_runs()[name].chord
        base = run(tables)
        shots = len(shot_times(base.case, base.clean))
        for key, value in {
            "run.shots": 2 * shots,
            "geometry.points": 800,
            "model.droplets": 200,
            "run.seed": 1,
        }.items():
            change = shape_difference(run(tables, {key: value}).points, base.points, base.clean_points, window)
            report(f"{name}: {key} = {value}", 100 * change, "%", most=limit)
        if not name.startswith("NACA0012"):
            continue
        level = run(tables, {"air.angle_of_attack": 0})
        mirrored = shape_difference(level.points * [1, -1, 1], level.points, level.clean_points)
        report(f"{name}: at 0 deg, against its mirror image", 100 * mirrored, "%")


def coupled(scratch: Path) -> None:
    """The airfoil tutorial through preCICE with each flow solver, on the tunnel's rime and glaze runs."""
    for name, limit in (("NACA0012_405", 0.45), ("NACA0012_401", 0.65)):
        panel = run(tunnel_runs()[name].tables, {"run.shots": 1}).summary["collection_efficiency"]["peak"]
        for source in ("openfoam", "su2"):
            home = shutil.copytree(ROOT / "tutorials" / "coupled-airfoil", scratch / f"{name}-{source}")
            for folder, its_source in (("ice-ddms", "panel"), (f"fluid-{source}", source)):
                tables = overridden(tunnel_runs()[name].tables, {"air.source": its_source})
                (home / folder / "case.toml").write_text(tomli_w.dumps(tables))
            start = time.perf_counter()
            with ThreadPoolExecutor() as pool:
                fluid = pool.submit(timed, "sh", "-c", f"{home}/fluid-{source}/run.sh 2> {home}/fluid.log")
                timed(home / "ice-ddms" / "run.sh")
                fluid.result()
            seconds, results = time.perf_counter() - start, home / "ice-ddms" / "results"
            in_air = sum(map(float, re.findall(r"took ([\d.]+) s", (home / "fluid.log").read_text())))
            peak = json.loads((results / "summary.json").read_text())["collection_efficiency"]["peak"]
            report(
                f"{name}, {source}: shape", errors(tunnel_runs()[name], curve(results / "ice_shape.csv"))[0], most=limit
            )
            report("  time", seconds, "s", most=900)
            report("  of it outside the air source", 100 * (1 - in_air / seconds), "%", most=10)
            report(
                "  clean peak collection efficiency off the panel source's", 100 * abs(peak / panel - 1), "%", most=5
            )


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    run_chosen([shapes, catch, stagnation, cylinders, convergence, coupled], sys.argv[1:])
