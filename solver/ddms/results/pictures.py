"""Pictures of ice shapes."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ddms.compute.arrays import Floats
from ddms.files.atomic import replacing
from ddms.geometry.sections import outlines
from ddms.results.checkpoint import Frame
from ddms.results.measures import thickness_along
from ddms.results.result import Result

BODY, ICE, LINE, MEASURED = "#c9cdd3", "#bfe3f5", "#14649c", "#c2410c"


def draw_section(axes: Any, clean: Floats, iced: Floats, others: Sequence[Floats] = ()) -> None:
    """Ice on a clean section, in millimetres, framed on the thick of the ice and on `others`."""
    axes.fill(*iced.T * 1e3, facecolor=ICE, edgecolor=LINE, linewidth=1.2)
    axes.fill(*clean.T * 1e3, facecolor=BODY, edgecolor="#59616b", linewidth=0.8)
    everything = np.vstack([clean, iced, *others]) * 1e3
    nose, length = clean[:, 0].min() * 1e3, np.ptp(clean[:, 0]) * 1e3
    left = everything[:, 0].min()
    right = nose + min(max(1.1 * np.ptp(clean[:, 1]) * 1e3, 1.5 * (nose - left)), 1.1 * length)
    thickness = thickness_along(iced, clean) if len(clean) > 3 else np.zeros(len(iced))
    right = max(right, 1e3 * iced[thickness > 0.5 * thickness.max(), 0].max(initial=-np.inf) + 0.2 * (right - left))
    heights = everything[everything[:, 0] <= right, 1]
    margin = 0.08 * max(right - left, np.ptp(heights))
    axes.set(
        xlim=(left - margin, max(right, left + margin)),
        ylim=(heights.min() - margin, heights.max() + margin),
        aspect="equal",
    )
    axes.set(xlabel="x, mm", ylabel="y, mm")


def shape_picture(result: Result, frames: Sequence[Frame]) -> bytes:
    """A PNG of the ice and its growth; of a 3-D body, up to three of its sections."""
    sections = result.summary["sections"]
    stations = [sections[k]["z"] for k in sorted({0, len(sections) // 2, len(sections) - 1})] if sections else [0.0]
    if result.summary["elements"]:
        return _titled(_elements_figure(result), result)
    figure = Figure(figsize=(1.5 + 4.5 * len(stations), 5), dpi=110)
    figure.subplots_adjust(left=0.14 / len(stations), right=0.97, top=0.86, wspace=0.25)
    for axes, z in zip(figure.subplots(1, len(stations), squeeze=False)[0], stations, strict=True):
        clean, iced = result.outlines_at(z)
        if min(len(clean), len(iced)) < 2:
            axes.tripcolor(
                *result.iced.points[:, :2].T * 1e3, result.ice_thickness, triangles=result.cells, cmap="Blues"
            )
            continue
        draw_section(axes, clean, iced)
        if result.iced.dimension == 2 and len(bodies := outlines(result.iced)) > 1:
            for other_clean, other_iced in zip(outlines(result.clean)[1:], bodies[1:], strict=True):
                draw_section(axes, other_clean, other_iced)
            axes.autoscale()
        if z == stations[len(stations) // 2]:
            for frame in frames[1:-1]:
                axes.plot(*frame.outline.T * 1e3, color=LINE, linewidth=0.4, alpha=0.6, zorder=1)
        axes.set_title(f"{result.axes.span_name} = {z:.3f} m" if sections else "", fontsize=10)
    return _titled(figure, result)


def _elements_figure(result: Result) -> Figure:
    """The whole section, and under it the nose of each element."""
    pairs = list(zip(outlines(result.clean), outlines(result.iced), strict=True))
    figure = Figure(figsize=(1.5 + 3.8 * len(pairs), 7.5), dpi=110)
    grid = figure.add_gridspec(2, len(pairs), height_ratios=(2, 3), left=0.08, right=0.97, wspace=0.3, hspace=0.3)
    whole = figure.add_subplot(grid[0, :])
    for number, (clean, iced) in enumerate(pairs):
        draw_section(whole, clean, iced)
        draw_section(figure.add_subplot(grid[1, number], title=f"Element {number + 1}"), clean, iced)
    whole.autoscale()
    return figure


def _titled(figure: Figure, result: Result) -> bytes:
    thickness, minutes = result.summary["max_ice_thickness"] * 1e3, result.summary["time"] / 60
    title = f"{printable(result.case.title)}\n{thickness:.1f} mm of ice after {minutes:.3g} min"
    figure.suptitle(title.strip(), parse_math=False, fontsize=11)
    return png(figure)


def printable(text: str) -> str:
    """One short line, in letters that the picture's font has."""
    return "".join(letter if letter.isprintable() and ord(letter) < 0x500 else "?" for letter in text)[:70]


def png(figure: Figure) -> bytes:
    picture = io.BytesIO()
    figure.savefig(picture, format="png", pil_kwargs={"compress_level": 3})
    return picture.getvalue()


def write_picture(path: Path, picture: bytes) -> None:
    with replacing(path) as file:
        file.write(picture)
