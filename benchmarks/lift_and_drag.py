"""Lift and drag against published data: DDMS_REFERENCE=folder python benchmarks/lift_and_drag.py [name]...

`speed` needs no data. `rans` and `unseen` need OpenFOAM, and `rans` SU2 as well.
"""

import statistics
import sys
from importlib.resources import files
from pathlib import Path

import numpy as np
from fit_penalties import drag_error, errors, estimate_of, polar_of
from iced_aerodynamics import (
    FOLDER,
    Sample,
    case_at,
    glc305,
    glc305_case,
    obstacle,
    olsen,
    olsen_case,
    ridges,
    section_of,
    strips,
)
from matplotlib.figure import Figure
from measuring import ROOT, picture_path, report, run_chosen, timed
from reference import rows
from scipy.stats import spearmanr

import ddms
from ddms.polars.quick import clean_stall

GLAZE = ROOT / "solver/ddms/examples/glaze.toml"


def clean(_: Path) -> None:
    """The clean NACA 0012 against Ladson's, with three sizes of grit"""
    measured = np.array([(r["aoa_deg"], r["cl"], r["cd"]) for r in rows(f"{FOLDER}/clean_naca0012.csv")], dtype=float)
    angles, cl, cd = measured[measured[:, 0] < 17.5].T
    found = ddms.polar(case := case_at("naca0012", 6e6, 0.15), iced=section_of(case).clean, angles=angles.tolist())
    lifts = np.abs(cl) > 0.1
    report("Lift below the stall", 100 * np.abs(found.columns["clean_cl"] / cl - 1)[lifts].mean(), "%", most=5)
    report("Greatest lift", 100 * abs(found.summary["clean_cl_max"] / cl.max() - 1), "%", most=10)
    report("Drag below the stall", 100 * np.abs(found.columns["clean_cd"] / cd - 1).mean(), "%", most=15)
    report("Stall angle, over the measured", found.summary["clean_stall_angle_deg"] - angles[np.argmax(cl)], "deg")


def iced(_: Path) -> None:
    """The quick method, with the constants that it has"""
    for label, samples, most in (("outline", olsen(False), 22), ("conditions", olsen(True), 28)):
        report(f"Olsen: drag from the {label}", np.mean([drag_error(sample) for sample in samples]), "%", most=most)
    report("Ridges: greatest lift", np.abs([errors(sample)[0] for sample in ridges()]).mean(), most=0.12)
    for height in sorted({sample.height for sample in ridges()}):
        own = [sample for sample in ridges() if sample.height == height]
        ours, theirs = min(own, key=lambda s: polar_of(s).stall.cl_max), min(own, key=lambda s: s.cl_max)
        report(f"Ridges of {height:g}: worst place, off by", abs(ours.place - theirs.place), most=0.04 + 1e-9)
    report("Ridges: drag", 100 * np.abs(np.expm1(np.concatenate([errors(s)[2] for s in ridges()]))).mean(), "%")
    lost = [clean_stall(estimate_of(s.section).clean).cl_max - s.clean_cl_max - errors(s)[0][0] for s in strips()]
    report("Strips, not fitted: lost lift", np.abs(lost).mean(), most=0.2)
    found = [(polar_of(sample).stall.cl_max, sample.cl_max) for sample in glc305()]
    report("GLC-305: rank correlation of the greatest lift", spearmanr(found)[0], least=0.8)
    report("GLC-305: greatest lift", np.abs(np.diff(found)).mean())
    drags = np.concatenate([polar_of(s).table.at(s.drag[:, 0]).cd / s.drag[:, 1] for s in glc305()])
    report("GLC-305: our drag over theirs, median", np.median(drags))
    report("GLC-305: gain in moment", np.abs(np.concatenate([errors(sample)[3] for sample in glc305()])).mean())

    def ends(sample: Sample) -> list:
        return [estimate_of(sample.section).iced(severity) for severity in (-1, 1)]

    lifts = [np.prod([end.stall.cl_max - s.cl_max for end in ends(s)]) <= 0 for s in ridges() + strips() + glc305()]
    drags = [
        np.prod([end.table.at(s.drag[:, 0]).cd - s.drag[0, 1] for end in ends(s)]) <= 0
        for s in olsen(False) + olsen(True)
    ]
    report("Greatest lifts within the range", 100 * np.mean(lifts), "%")
    report("Olsen's drags within the range", 100 * np.mean(drags), "%")
    _draw()


def _draw() -> None:
    figure = Figure(figsize=(12, 4), dpi=90, layout="constrained")
    drag, along, lift = figure.subplots(1, 3)
    for label, samples in (("from the outline", olsen(False)), ("from the conditions", olsen(True))):
        drag.loglog(
            *np.transpose([(s.drag[0, 1], polar_of(s).table.at(s.drag[:, 0]).cd[0]) for s in samples]), "o", label=label
        )
    drag.plot([0.01, 0.1], [0.01, 0.1], "k", linewidth=0.6)
    ticks = [0.01, 0.02, 0.03, 0.05, 0.1]
    drag.minorticks_off()
    drag.set(xticks=ticks, xticklabels=ticks, yticks=ticks, yticklabels=ticks)
    drag.set(title="Drag of Olsen's ice", xlabel="Measured", ylabel="ddms")
    for height in sorted({sample.height for sample in ridges()}):
        places, ours, theirs = np.transpose(
            [(s.place, polar_of(s).stall.cl_max, s.cl_max) for s in ridges() if s.height == height]
        )
        (line,) = along.plot(places, ours, label=f"k/c = {height:g}")
        along.plot(places, theirs, "o", color=line.get_color())
    along.set(title="Lee and Bragg's ridges (dots), and ddms", xlabel="x/c", ylabel="Greatest lift")
    for label, samples in (("Jacobs's strips", strips()), ("GLC-305, RANS", glc305())):
        lift.plot(*np.transpose([(s.cl_max, polar_of(s).stall.cl_max) for s in samples]), "o", label=label)
    lift.plot([0.4, 1.6], [0.4, 1.6], "k", linewidth=0.6)
    lift.set(title="Greatest lift", xlabel="Published", ylabel="ddms")
    for axes in (drag, along, lift):
        axes.legend()
    figure.savefig(picture_path("polars"))


def rans(scratch: Path) -> None:
    """Our RANS on three of Olsen's outlines and three of Wright and Chung's"""
    cases = {row["shape"]: olsen_case(row) for row in rows(f"{FOLDER}/olsen/cases.csv")}
    for method in ("openfoam", "su2"):
        for sample in (s for s in olsen(False) if s.name in ("V58_T253K", "V58_T268K", "V94_T265K")):
            found = _solved(cases[sample.name], sample, [4], method, scratch)
            report(f"{method}, {sample.name}: drag, measured {sample.drag[0, 1]:g}", found.summary["cd"])
    for sample in (s for s in glc305() if s.name in ("204_tunnel", "907_lewice", "912_lewice")):
        case = glc305_case().model_copy(update={"air": glc305_case().air.model_copy(update={"angle_of_attack": 4.0})})
        peak, at_4 = sample.lift[np.argmax(sample.lift[:, 1]), 0], sample.lift[:, 0] == 4
        for method, angles in (("openfoam", [4, *np.arange(peak - 2, peak + 2.1)]), ("su2", [4])):
            found = _solved(case, sample, sorted(set(angles)), method, scratch).summary
            report(f"{method}, {sample.name}: lift at 4 deg, theirs {sample.lift[at_4, 1][0]:g}", found["cl"])
            report(f"{method}, {sample.name}: drag at 4 deg, theirs {sample.drag[at_4, 1][0]:g}", found["cd"])
            if len(angles) > 1:
                report(f"{method}, {sample.name}: greatest lift, theirs {sample.cl_max:g}", found["cl_max"])


def unseen(scratch: Path) -> None:
    """The quick method against OpenFOAM, for ridges of 0.01 chord on airfoils that played no part in making it"""
    angles, differences = np.array([0.0, 3.0, 6.0]), []
    for name, place in (("nlf416", 0.02), ("nlf416", 0.2), ("ms317", 0.2), ("n63415", 0.02)):
        case = case_at(str(files("aerosandbox") / f"geometry/airfoil/airfoil_database/{name}.dat"), 2e6, 0.18)
        sample = Sample(name, section_of(case, obstacle(section_of(case).clean, place, 0.01)))
        solved, quick = _solved(case, sample, angles.tolist(), "openfoam", scratch), polar_of(sample).table.at(angles)
        is_sound = ~np.isin(angles, solved.summary["unconverged_angles"] + solved.summary["damped_angles"])
        differences += np.column_stack([quick.cl - solved.columns["cl"], quick.cd / solved.columns["cd"]])[
            is_sound
        ].tolist()
    lifts, drags = np.transpose(differences)
    report("Angles that settled without damping, of 12", len(lifts))
    report("Lift, mean difference", np.abs(lifts).mean())
    report("Our drag over OpenFOAM's, median", np.median(drags))


def _solved(case: ddms.Case, sample: Sample, angles: list[float], method: str, scratch: Path) -> ddms.Polar:
    """The quick clean polar is given, so that only the iced section is solved."""
    table = estimate_of(sample.section).clean
    np.savetxt(scratch / "clean.txt", np.transpose(table), header="alpha cl cd cm")
    return ddms.polar(
        case, scratch, iced=sample.section.iced, clean=scratch / "clean.txt", angles=angles, method=method
    )


def speed(scratch: Path) -> None:
    """A polar of 30 angles beyond the glaze example's run, and the tutorial's search; medians of seven"""
    flags = [GLAZE, "--out", scratch]
    polar = ["ddms", "polar", *flags, "--angles=-9:20"]
    timed(*polar)
    pressures = (f"--set=air.pressure={90_000 + np.random.default_rng().uniform(0, 100)}" for _ in range(7))
    costs = [(timed("ddms", "run", *flags, p), timed(*polar, p), timed(*polar, p)) for p in pressures]
    for label, column in (("a new airfoil or Reynolds number", 1), ("one that it has met", 2)):
        report(
            f"Beyond the run, for {label}",
            statistics.median(c[column].seconds - c[0].seconds for c in costs),
            "s",
            most=1,
        )
        report("In CPU time", statistics.median(c[column].cpu_seconds - c[0].cpu_seconds for c in costs), "s")
    sweep = ROOT / "tutorials/critical-ice/sweep.toml"
    report(
        "The critical ice of Appendix C",
        timed("ddms", "sweep", sweep, "--out", scratch / "sweep").seconds,
        "s",
        most=120,
    )


if __name__ == "__main__":
    run_chosen([clean, iced, speed, rans, unseen], sys.argv[1:])
