"""Heated walls against the tunnel: DDMS_REFERENCE=folder python benchmarks/heating.py [NAME]..."""

import json
import logging
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import tomli_w
from heated_model import ZONES, HeatedRun, dry_ratios, heated_runs
from matplotlib.figure import Figure
from measuring import picture_path, report, run_chosen, run_cost, timed

import ddms
from ddms.compute.arrays import Floats
from ddms.physics.constants import MELTING_POINT

LIMITS = {"running_wet": 1.5, "evaporative": 7, "de_icing": 2.25}  # K
CYCLES = ("cycle28", "cycle41", "cycle02b")  # a mild one, a cold one, and the one with most pulses


def written(run: HeatedRun, scratch: Path) -> Path:
    (scratch / f"{run.name}.toml").write_text(tomli_w.dumps(run.tables))
    return scratch / f"{run.name}.toml"


def record_in(folder: Path) -> Floats:
    return np.loadtxt(folder / "probes.csv", delimiter=",", skiprows=1)


def skin(scratch: Path) -> None:
    """The mean miss of the seven skin temperatures in all 38 cases, with default settings."""
    runs = list(heated_runs().values())
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(lambda run: run_cost(written(run, scratch), scratch / run.name, threads=1), runs))
    ours = {run.name: run.at_measured_times(record_in(scratch / run.name)) for run in runs}
    for mode, limit in LIMITS.items():
        errors = [np.abs(ours[run.name] - run.measured).mean() for run in runs if run.mode == mode]
        report(f"{len(errors)} {mode}: mean miss", np.mean(errors), "K", most=limit)
        report("  worst case", max(errors), "K")
    for run in (run for run in runs if run.mode != "de_icing"):
        ice = 1e3 * json.loads((scratch / run.name / "summary.json").read_text())["heating"]["ice_on_heaters"]
        if ice >= 0.05:
            report(f"{run.name}: ice on the heaters", ice, "g/m", most=0)
    draw(runs, ours)


def draw(runs: list[HeatedRun], ours: dict[str, Floats]) -> None:
    """Ours are red. Cycles show zones D, B and A."""
    figure = Figure(figsize=(21, 15), dpi=80, layout="constrained")
    for number, run in enumerate(runs, 1):
        axes = figure.add_subplot(6, 7, number)
        for values, colour in ((run.measured - MELTING_POINT, "k"), (ours[run.name] - MELTING_POINT, "tab:red")):
            if len(values) == 1:
                axes.plot(list(ZONES), values[0], "o-", color=colour)
            else:
                axes.plot(run.times, values[:, 1:4], color=colour, linewidth=0.6)
        axes.set_title(run.name)
    figure.savefig(picture_path("skin-temperatures"))


def dry(_: Path) -> None:
    """The heat transfer coefficient in dry air."""
    report("worst miss of 14", 100 * np.abs(dry_ratios() - 1).max(), "%", most=10)


def time_step(scratch: Path) -> None:
    """What halving the time step does to the probes of a de-icing run."""
    for name in CYCLES:
        records = []
        for step in (1, 0.5):
            run_cost(written(heated_runs()[name], scratch), scratch / name, {"model.time_step": step})
            records.append(record_in(scratch / name))
        change = np.abs(records[0] - records[1])[:, 1:]
        report(f"{name}: mean change", change.mean(), "K", most=0.3)
        report("  in 99 readings of 100, under", np.quantile(change, 0.99), "K")
        report("  greatest", change.max(), "K")


def sizing(scratch: Path) -> None:
    """`ddms size` aimed at the tunnel's mean skin temperature, against the tunnel's power."""

    def power(file: Path) -> float:
        return sum(heater.heat_flux * np.ptp(heater.s) for heater in ddms.load_case(file).heater)

    for run in (heated_runs()[name] for name in ("22B", "67B")):
        case, sized = written(run, scratch), scratch / "sized.toml"
        cost = timed("ddms", "size", case, "--mode=running-wet", f"--temperature={run.measured.mean()}", "--out", sized)
        label = f"{run.name}: {power(sized):.0f} W/m against {power(case):.0f}"
        report(label, 100 * abs(power(sized) / power(case) - 1), "%", most=20)
        report("  whole command", cost.seconds, "s")


def speed(scratch: Path) -> None:
    """Ten minutes of de-icing on one thread. Run it on an idle machine."""
    run_cost(written(heated_runs()[CYCLES[0]], scratch), scratch / "compiling", {"run.duration": 150})
    for name in CYCLES:
        cost = run_cost(written(heated_runs()[name], scratch), scratch / name, threads=1)
        report(f"{name}: whole command", cost.seconds, "s", most=10)
        report("  memory", cost.megabytes, "MB")


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    run_chosen([skin, dry, time_step, sizing, speed], sys.argv[1:])
