"""Draw the results of run.sh: both schemes side by side, and the droplets coloured by the ice that they carry."""

import json
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

RESULTS = Path(__file__).parent / "results"
DELIVERIES = {"zeta": "With ζ", "plane": "Without ζ"}
SCHEMES = {"anchored": "#14649c", "carried": "#c2410c"}
FRAMES = (1, 5, 10)


def draw_section(axes: Axes, delivery: str, number: int) -> None:
    for scheme, colour in SCHEMES.items():
        folder = RESULTS / f"{scheme}-{delivery}"
        section = json.loads((folder / "summary.json").read_text())["sections"][number]
        iced = 1e3 * np.loadtxt(folder / section["file"], delimiter=",", skiprows=1)
        axes.plot(*iced.T, color=colour, linewidth=1, label=scheme)
    clean = 1e3 * np.loadtxt(folder / f"clean_{section['file']}", delimiter=",", skiprows=1)
    axes.fill(*clean.T, color="#c9cdd3")
    x, y = clean[np.argmin(clean[:, 0])]
    axes.set(xlim=(x - 10, x + 70), ylim=(y - 25, y + 25), aspect="equal", xlabel="x, mm", ylabel="y, mm")
    axes.set_title(f"{DELIVERIES[delivery]}, z = {section['z']:.2f} m", fontsize=10)


def draw_droplets(figure: SubFigure) -> None:
    """The lower side, seen from below."""
    folder = RESULTS / "carried-zeta"
    summary = json.loads((folder / "summary.json").read_text())
    panels = figure.subplots(1, len(FRAMES), sharey=True)
    for axes, frame in zip(panels, FRAMES, strict=True):
        droplets = meshio.read(folder / "series" / f"droplets_{frame:04d}.vtu")
        lowest_last = np.argsort(-droplets.points[:, 1])
        (x, _, z), heights = droplets.points[lowest_last].T, 1e3 * droplets.point_data["ice_height"][lowest_last]
        dots = axes.scatter(z, x, c=heights, s=1, linewidths=0, vmin=0, vmax=1e3 * summary["max_ice_thickness"])
        axes.set(xlabel="z, m", ylim=(1.1, -0.03), aspect="equal")
        axes.set_title(f"{len(x):,} droplets after {frame_time(folder, frame):.0f} s, from below", fontsize=10)
    panels[0].set_ylabel("x, m")
    figure.colorbar(dots, ax=panels, label="Ice height, mm", shrink=0.8)


def frame_time(folder: Path, frame: int) -> float:
    return float(ElementTree.parse(folder / "droplets.pvd").findall(".//DataSet")[frame].attrib["timestep"])


figure = Figure(figsize=(13, 9.5), layout="constrained")
above, below = figure.subfigures(2, 1, height_ratios=(2, 1.15))
for row, delivery in zip(above.subplots(2, 3), DELIVERIES, strict=True):
    for axes, number in zip(row, (0, 2, 4), strict=True):
        draw_section(axes, delivery, number)
above.axes[0].legend(loc="center right")
draw_droplets(below)
figure.savefig(RESULTS / "ice.png", dpi=100)
print(f"Picture: {RESULTS / 'ice.png'}")
