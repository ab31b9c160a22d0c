"""The ranges that a case's variants give to its figures."""

from collections.abc import Sequence
from typing import Any

from ddms.results.band import MARGIN

FIGURES = {
    "ice_mass": ("mass", "ice"),
    "max_ice_thickness": ("max_ice_thickness",),
    "stagnation_thickness": ("measures", "stagnation_thickness"),
    "upper_horn_height": ("measures", "upper_horn", "height"),
    "upper_horn_angle_deg": ("measures", "upper_horn", "angle_deg"),
    "lower_horn_height": ("measures", "lower_horn", "height"),
    "lower_horn_angle_deg": ("measures", "lower_horn", "angle_deg"),
}
"""Where each stands in a summary."""


def ranges_of(summaries: Sequence[dict[str, Any]]) -> dict[str, list[float] | None]:
    """The least and the greatest of each figure, or None if no run has it. Lengths have the band's margin too.

    The first summary is the case's own.
    """
    ranges = {}
    for name, keys in FIGURES.items():
        values = [value for summary in summaries if (value := _at(summary, keys)) is not None]
        margin = MARGIN * summaries[0]["max_ice_thickness"] if name.endswith(("thickness", "height")) else 0
        ranges[name] = [max(min(values) - margin, 0.0), max(values) + margin] if values else None
    return ranges


def range_rows(summary: dict[str, Any]) -> list[tuple[str, str, str, str]]:
    """For people: each figure's label, and its value, least and greatest in the label's unit."""
    rows = []
    for name, keys in FIGURES.items():
        if limits := summary["uncertainty"][name]:
            unit, scale = _unit(name, summary["dimension"])
            values = ("none" if value is None else f"{scale * value:.3g}" for value in (_at(summary, keys), *limits))
            label = name.removesuffix("_deg").replace("max_ice", "greatest").replace("_", " ").capitalize()
            rows.append((f"{label}, {unit}", next(values), next(values), next(values)))
    return rows


def range_sentence(summary: dict[str, Any]) -> str:
    thinnest, thickest = (1e3 * value for value in summary["uncertainty"]["max_ice_thickness"])
    (lightest, heaviest), (unit, _) = summary["uncertainty"]["ice_mass"], _unit("ice_mass", summary["dimension"])
    return f"Likely range: {thinnest:.1f} to {thickest:.1f} mm, {lightest:.3g} to {heaviest:.3g} {unit}"


def _unit(name: str, dimension: int) -> tuple[str, float]:
    if name == "ice_mass":
        return "kg/m" if dimension == 2 else "kg", 1
    return ("deg", 1) if name.endswith("_deg") else ("mm", 1e3)


def _at(summary: Any, keys: tuple[str, ...]) -> Any:
    for key in keys:
        summary = summary and summary[key]
    return summary
