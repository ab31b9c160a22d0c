"""Ice shapes in Matplotlib's figures, for the commands whose pictures need legends and scales of colour."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from ddms.compute.arrays import Floats
from ddms.files.atomic import write_bytes
from ddms.results.pictures import BODY, ICE, LINE, WALL, window_on


def draw_section(axes: Any, clean: Floats, iced: Floats, others: Sequence[Floats] = ()) -> None:
    """Ice on a clean section, in millimetres, framed on the thick of the ice and on `others`."""
    axes.fill(*iced.T * 1e3, facecolor=ICE, edgecolor=LINE, linewidth=1.2)
    axes.fill(*clean.T * 1e3, facecolor=BODY, edgecolor=WALL, linewidth=0.8)
    window = window_on(clean, iced, others)
    axes.set(xlim=window[:2], ylim=window[2:], aspect="equal", xlabel="x, mm", ylabel="y, mm")


def write_figure(path: Path, figure: Figure) -> None:
    picture = io.BytesIO()
    figure.savefig(picture, format="png")
    write_bytes(path, picture.getvalue())
