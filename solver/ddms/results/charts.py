"""Tables, and small line charts as inline SVG."""

import html
import itertools
from collections.abc import Iterable, Sequence

import numpy as np

from ddms.compute.arrays import Floats
from ddms.results.canvas import ticks_over

WIDTH, HEIGHT = 440, 230
LEFT, RIGHT, TOP, BOTTOM = 52, 425, 12, 190
COLOURS = ("#14649c", "#c2410c", "#15803d", "#7e22ce", "#b08900", "#0e9aa7", "#be185d", "#52606d")

Curves = dict[str, tuple[Floats, Floats]]


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(cells: Sequence[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    return f"<table>{line(header, 'th')}{''.join(line(row, 'td') for row in rows)}</table>"


def line_chart(title: str, x_label: str, curves: Curves, shaded: Iterable[tuple[float, float]] = ()) -> str:
    """A figure with one or more named curves, each in its own colour. `shaded` are ranges of x."""
    x_ticks, y_ticks = (ticks_over(np.concatenate([curve[axis] for curve in curves.values()])) for axis in (0, 1))

    def across(x: Floats) -> Floats:
        return np.interp(x, x_ticks[[0, -1]], [LEFT, RIGHT])

    def down(y: Floats) -> Floats:
        return np.interp(y, y_ticks[[0, -1]], [BOTTOM, TOP])

    parts = [f'<text x="{(LEFT + RIGHT) / 2}" y="{HEIGHT - 4}" text-anchor="middle">{html.escape(x_label)}</text>']
    for left, right in (across(np.array(ends)) for ends in shaded):
        parts.append(f'<path class="zone" d="M{left:.1f} {TOP}H{right:.1f}V{BOTTOM}H{left:.1f}z"/>')
    for tick, x in zip(x_ticks, across(x_ticks), strict=True):
        parts.append(f'<path class="grid" d="M{x:.1f} {TOP}V{BOTTOM}"/>')
        parts.append(f'<text x="{x:.1f}" y="{BOTTOM + 16}" text-anchor="middle">{tick:g}</text>')
    for tick, y in zip(y_ticks, down(y_ticks), strict=True):
        parts.append(f'<path class="grid" d="M{LEFT} {y:.1f}H{RIGHT}"/>')
        parts.append(f'<text x="{LEFT - 6}" y="{y + 4:.1f}" text-anchor="end">{tick:g}</text>')
    key = ""
    for (name, (x, y)), colour in zip(curves.items(), itertools.cycle(COLOURS)):
        places = " ".join(f"{a:.1f},{b:.1f}" for a, b in zip(across(x), down(y), strict=True))
        parts.append(f'<polyline stroke="{colour}" points="{places}"/>')
        key += f' <span style="color: {colour}">{html.escape(name)}</span>' * bool(name)
    return (
        f"<figure><figcaption><b>{html.escape(title)}</b>{key}</figcaption>"
        f'<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img">{"".join(parts)}</svg></figure>'
    )
