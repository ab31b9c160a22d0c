"""The measures of an ice shape that SAE ARP5903 names."""

import math
from typing import Any

import numpy as np
import shapely

from ddms.arrays import Floats
from ddms.geometry.outline import distance_from_nose, nose_diameter

THINNEST = 0.01  # of the greatest thickness: thinner ice does not count towards the icing limits


def ice_region(iced: Floats, clean: Floats) -> Any:
    """The ice between two outlines. An outline that is open at the back is closed through the body."""
    body = shapely.make_valid(shapely.Polygon(clean))
    if iced[:, 0].max() < clean[:, 0].max() - 0.05 * np.ptp(clean[:, 0]):
        cuts = [body.intersection(shapely.LineString([(x, -1e6), (x, 1e6)])) for x in iced[[0, -1], 0]]
        first, last = (shapely.get_coordinates((body if cut.is_empty else cut).centroid) for cut in cuts)
        iced = np.vstack([first, iced, last])
    return shapely.make_valid(shapely.Polygon(iced), method="structure", keep_collapsed=False).difference(body)


def ice_measures(iced: Floats, clean: Floats, angle_of_attack: float) -> dict[str, Any]:
    """Lengths in metres. docs/results.md defines each measure."""
    wind = np.array([math.cos(angle_of_attack), math.sin(angle_of_attack)])
    wall, region = shapely.LinearRing(clean), ice_region(iced, clean)
    points = shapely.points(iced)
    outside = ~shapely.contains_xy(shapely.Polygon(clean), *iced.T)
    thickness = shapely.distance(points, wall) * outside
    thickness[thickness < 1e-9 * wall.length] = 0

    front = clean[np.argmin(clean @ wind)]
    ahead = region.intersection(shapely.LineString([front, front - wall.length * wind]))
    reach = float(np.max((front - shapely.get_coordinates(ahead)) @ wind, initial=0))
    is_upper = (iced - front) @ [-wind[1], wind[0]] >= 0
    along = shapely.line_locate_point(wall, points)
    s = distance_from_nose(clean)[0] - along
    is_upper = np.where(iced[:, 0] > front[0], along <= wall.project(shapely.Point(front)), is_upper)
    centre = clean[np.argmin(clean[:, 0])] + [nose_diameter(clean) / 2, 0]

    def horn(side: Any) -> dict[str, float | None]:
        tip = int(np.argmax(thickness * side))
        height, (x, y) = float((thickness * side)[tip]), iced[tip] - centre
        return {"height": height, "angle_deg": math.degrees(math.atan2(y, x)) % 360 if height else None}

    def limit(pick: Any) -> dict[str, float] | None:
        counted = np.flatnonzero(thickness > THINNEST * thickness.max())
        if not len(counted):
            return None
        last = counted[pick(s[counted])]
        foot = wall.interpolate(along[last])
        return {"s": float(s[last]), "x": foot.x, "y": foot.y}

    return {
        "max_thickness": float(thickness.max()),
        "stagnation_thickness": reach,
        "area": float(region.area),
        "upper_horn": horn(is_upper),
        "lower_horn": horn(~is_upper),
        "upper_limit": limit(np.argmax),
        "lower_limit": limit(np.argmin),
    }


def measure_rows(measures: dict[str, Any]) -> dict[str, tuple[float | None, str]]:
    """The measures for people: label -> (value, unit)."""
    rows: dict[str, tuple[float | None, str]] = {
        "Greatest thickness": (measures["max_thickness"] * 1e3, "mm"),
        "Stagnation thickness": (measures["stagnation_thickness"] * 1e3, "mm"),
        "Area": (measures["area"] * 1e6, "mm²"),
    }
    for side in ("Upper", "Lower"):
        horn, limit = measures[f"{side.lower()}_horn"], measures[f"{side.lower()}_limit"]
        rows[f"{side} horn height"] = horn["height"] * 1e3, "mm"
        rows[f"{side} horn angle"] = horn["angle_deg"], "deg"
        rows[f"{side} icing limit, s"] = limit and limit["s"] * 1e3, "mm"
    return rows
