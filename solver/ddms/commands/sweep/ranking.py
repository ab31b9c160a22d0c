"""A sweep's table and picture."""

from pathlib import Path
from typing import Any

import numpy as np

from ddms.commands.sweep.jobs import Job
from ddms.files.atomic import write_text
from ddms.files.table import table_text
from ddms.physics.constants import ZERO_CELSIUS

DRAWN = 5  # the worst shapes are drawn
_FIGURES = (
    "horn_height",
    "ice_mass",
    "mass_rank",
    "upper_horn_height",
    "lower_horn_height",
    "stagnation_thickness",
)
_CONDITIONS = ("speed", "temperature", "pressure", "lwc", "mvd")


def write_ranking(folder: Path, jobs: list[Job], outcomes: list[dict[str, Any]]) -> None:
    """Rank by horn height, then by ice mass. Failed cases come last."""
    rows = [_row(number, job, outcome) for number, (job, outcome) in enumerate(zip(jobs, outcomes, strict=True), 1)]
    done = [row for row in rows if row["status"] == "done"]
    for rank, row in enumerate(sorted(done, key=lambda row: -row["ice_mass"]), 1):
        row["mass_rank"] = rank
    done.sort(key=lambda row: (-row["horn_height"], -row["ice_mass"]))
    for rank, row in enumerate(done, 1):
        row["rank"] = rank
    header = [
        "rank",
        "case",
        "name",
        "status",
        *_FIGURES,
        *_CONDITIONS,
        "angle_of_attack",
        "duration",
        "settings",
        "notes",
        "remarks",
        "ddms",
    ]
    ranked = done + [row for row in rows if row["status"] != "done"]
    write_text(folder / "sweep.csv", table_text(header, ([row.get(name, "") for name in header] for row in ranked)))
    _draw(folder / "sweep.png", done, outcomes)


def _row(number: int, job: Job, outcome: dict[str, Any]) -> dict[str, Any]:
    settings = "; ".join(f"{key} = {value}" for key, value in job.settings.items())
    row: dict[str, Any] = {"case": number, "name": job.name, "settings": settings, "remarks": job.remarks}
    if isinstance(job.case, str) or "error" in outcome:
        return row | {"status": "failed", "notes": outcome["error"]}
    summary, air = outcome["summary"], job.case.conditions_at(0)
    figures = {name: getattr(air, name) for name in _CONDITIONS} | {
        "angle_of_attack": job.case.air.angle_of_attack,
        "duration": job.case.run.duration,
        "horn_height": summary["max_ice_thickness"],
        "ice_mass": summary["mass"]["ice"],
    }
    if measures := summary["measures"]:
        figures |= {f"{side}_height": measures[side]["height"] for side in ("upper_horn", "lower_horn")}
        figures["stagnation_thickness"] = measures["stagnation_thickness"]
    rounded = {name: float(f"{value:.6g}") for name, value in figures.items()}
    return (
        row | rounded | {"status": "done", "notes": " ".join(summary["warnings"]), "ddms": summary["versions"]["ddms"]}
    )


def _draw(path: Path, ranked: list[dict[str, Any]], outcomes: list[dict[str, Any]]) -> None:
    from matplotlib.figure import Figure

    from ddms.results.figures import draw_section, write_figure
    from ddms.results.pictures import printable

    figure = Figure(figsize=(12, 5.5), dpi=110, layout="constrained")
    scatter, shapes = figure.subplots(1, 2)
    masses, heights, temperatures = (
        [row[name] for row in ranked] for name in ("ice_mass", "horn_height", "temperature")
    )
    dots = scatter.scatter(
        masses, np.multiply(heights, 1e3), c=np.subtract(temperatures, ZERO_CELSIUS), edgecolors="#333"
    )
    figure.colorbar(dots, label="Static temperature, °C")
    scatter.set(xlabel="Ice mass, kg (per metre of span in 2-D)", ylabel="Horn height, mm", title="All cases")
    worst = [(row, np.array(outcomes[row["case"] - 1]["ice_shape"])) for row in ranked[:DRAWN]]
    if worst and worst[0][1].size:
        clean = np.array(outcomes[ranked[0]["case"] - 1]["clean_shape"])
        draw_section(shapes, clean, clean, [outline for _, outline in worst])
        for row, outline in worst:
            scatter.annotate(
                row["rank"], (row["ice_mass"], row["horn_height"] * 1e3), (6, 0), textcoords="offset points"
            )
            label = f"{row['rank']}. {printable(row['name'])[:24]}: "
            label += f"{row['temperature'] - ZERO_CELSIUS:.0f} °C, {row['mvd'] * 1e6:g} µm"
            shapes.plot(*outline.T * 1e3, linewidth=1.2, label=label.replace("$", r"\$"))
        shapes.legend(loc="center right", fontsize=8)
        shapes.set_title("The highest horns")
    write_figure(path, figure)
