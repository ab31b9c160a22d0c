"""A rotor's result for people: its sentences, its picture and its report."""

import base64
import html
from typing import Any

import numpy as np

from ddms.results.canvas import Canvas, Shape
from ddms.results.charts import COLOURS, Curves, line_chart, table
from ddms.results.pictures import BODY, ICE, LINE, WALL, printable, window_on
from ddms.results.report import case_listing, page, warning_boxes
from ddms.rotor.result import RotorResult
from ddms.rotor.simulation import LOADS

UNITS = {"power": "W", "thrust": "N", "torque": "N m"}
RADIUS = "Radius, m"
PANEL = 450  # pixels


def scaled(value: float, unit: str) -> tuple[float, str]:
    """The factor and the unit in which a value reads well."""
    return next(((f, prefix + unit) for f, prefix in ((1e-6, "M"), (1e-3, "k")) if abs(value) * f >= 2), (1.0, unit))


def sentences(summary: dict[str, Any]) -> list[str]:
    rotor = summary["rotor"]
    lines = [
        f"Ice after {summary['time']:g} s: up to {1e3 * summary['max_ice_thickness']:.1f} mm thick, "
        f"{rotor['ice_mass']:.4g} kg on each blade."
    ]
    for name in LOADS:
        clean, iced = rotor["clean"][name], rotor["iced"][name]
        (factor, unit), change = scaled(clean, UNITS[name]), f" ({iced / clean - 1:+z.1%})" if clean > 0 else ""
        lines.append(f"{name.capitalize()}: {clean * factor:.4g} {unit} clean, {iced * factor:.4g} iced{change}.")
    if rotor["kind"] == "turbine":
        clean, lost = (rotor["energy"][key] / 3600 for key in ("clean", "lost"))
        factor, unit = scaled(lost, "Wh")
        lines.append(f"Energy lost: {lost * factor:.4g} {unit}" + (f", or {lost / clean:z.1%}." if clean > 0 else "."))
    return lines


def rotor_picture(result: RotorResult) -> bytes:
    """A PNG of the ice at three stations, and under them its mass, its thickness and what it has cost."""
    canvas, radii, tip = Canvas(3 * PANEL + 30, 865), result.stations["r"], result.points[:, 2].max()
    canvas.text(1.5 * PANEL, 18, printable(result.case.title), 17)
    canvas.text(1.5 * PANEL, 40, sentences(result.summary)[0], 15)
    charts = _charts(result)
    wanted = [charts[4], charts[3], charts[0 if result.case.rotor.kind == "turbine" else 1]]
    for column, (share, (title, label, curves)) in enumerate(zip((0.5, 0.75, 0.95), wanted, strict=True)):
        left, number = 75 + column * PANEL, int(np.argmin(np.abs(radii - share * tip)))
        clean, iced = result.clean_shapes[number], result.ice_shapes[number]
        shapes = [Shape(1e3 * iced, LINE, 1.7, ICE), Shape(1e3 * clean, WALL, 1, BODY)]
        canvas.plot((left, 95, left + PANEL - 80, 400), window_on(clean, iced), shapes, f"r = {radii[number]:.4g} m")
        lines = {
            name: Shape(np.column_stack(xy), colour, 1.8)
            for (name, xy), colour in zip(curves.items(), COLOURS, strict=False)
        }
        canvas.chart((left, 490, left + PANEL - 80, 790), lines, label, title)
    return canvas.png()


def rotor_report(result: RotorResult, picture: bytes) -> str:
    summary, stations = result.summary, result.stations
    rows = [
        (f"{r:.4g}", f"{speed:.1f}", f"{angle:.1f}", f"{1e3 * thickness:.1f}", f"{mass:.4g}")
        for r, speed, angle, thickness, mass in zip(
            *(stations[key] for key in ("r", "speed", "angle_of_attack_deg", "ice_thickness", "ice_mass")), strict=True
        )
    ]
    charts = "".join(line_chart(*own) for own in _charts(result))
    body = (
        f"<p>{'<br>'.join(map(html.escape, sentences(summary)))}</p>"
        f"{warning_boxes(summary['assumptions'] + summary['warnings'])}<h2>The ice</h2>"
        f'<img alt="The ice at three stations" src="data:image/png;base64,{base64.b64encode(picture).decode()}">'
        f'<h2>In time, and along the blade</h2><div class="charts">{charts}</div>'
        f"<h2>The stations</h2>{table((RADIUS, 'Speed, m/s', 'Angle of attack, deg', 'Ice, mm', 'Ice, kg/m'), rows)}"
        f"<h2>The case, in SI units and degrees</h2><pre>{case_listing(summary['case'])}</pre>"
    )
    return page(result.case.title or "Iced rotor", body, html.escape(f"ddms {summary['versions']['ddms']}"))


def _charts(result: RotorResult) -> list[tuple[str, str, Curves]]:
    """Each as its title, the label of its x and its curves."""
    history, stations, charts = result.history, result.stations, []
    seconds, unit = (3600, "h") if history["time"][-1] > 3 * 3600 else (60, "min")

    def both(columns: dict[str, Any], key: str, x: Any, factor: float) -> Curves:
        return {"iced": (x, factor * columns[key]), "clean": (x, factor * columns[f"clean_{key}"])}

    times, radii = history["time"] / seconds, stations["r"]
    for name in LOADS:
        factor, load_unit = scaled(np.abs(history[f"clean_{name}"]).max(), UNITS[name])
        charts.append((f"{name.capitalize()}, {load_unit}", f"Time, {unit}", both(history, name, times, factor)))
    return [
        *charts,
        ("Ice, kg per metre of blade", RADIUS, {"": (radii, stations["ice_mass"])}),
        ("Greatest thickness, mm", RADIUS, {"": (radii, 1e3 * stations["ice_thickness"])}),
        ("Ice on one blade, kg", f"Time, {unit}", {"": (times, history["ice_mass"])}),
        ("Load along the axis, N/m", RADIUS, both(stations, "normal_load", radii, 1)),
        ("Load in the plane of rotation, N/m", RADIUS, both(stations, "tangential_load", radii, 1)),
    ]
