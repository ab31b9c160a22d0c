"""The runs of NASA's Icing Research Tunnel, and the measures of a predicted shape against their tracings.

Outlines are in chords here. docs/validation.md defines the measures.
"""

from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from reference import curve, data, rows

from ddms.compute.arrays import Floats
from ddms.physics.constants import ICE_DENSITY, MELTING_POINT, STANDARD_PRESSURE

WINDOW = shapely.box(-1, -1, 0.15, 1)  # the tracings end near 0.15 chord
DIAGONALS = np.array([[-1, -1], [1, -1]]) / 2**0.5  # columns: forward and up, forward and down
MEASURES = ("shape", "thickness", "horn")


class Ice(NamedTuple):
    region: Any
    thickness: float
    reach: Floats
    """How far the iced body extends along each of the diagonals."""


class Run:
    """What was set in the tunnel, from a row of a table with the columns of ice_shapes/cases.csv."""

    def __init__(self, row: dict[str, Any], section: str) -> None:
        self.name, self.airfoil = row["name"], row["airfoil"]
        self.chord, self.duration = float(row["chord_m"]), float(row["time_s"])
        self.conditions: dict[str, Any] = {
            "geometry": {"airfoil": section, "chord": self.chord},
            "air": {
                "speed": float(row["speed_m_s"]),
                "temperature": float(row["T_static_K"]),
                "pressure": float(row["p_static_Pa"]),
                "angle_of_attack": float(row["aoa_deg"]),
            },
            "cloud": {"lwc": f"{float(row['lwc_g_m3'])} g/m^3", "mvd": f"{float(row['mvd_um'])} um"},
        }
        water = 1e-3 * float(row["lwc_g_m3"]) * float(row["speed_m_s"]) * self.duration
        self.all_frozen = water / ICE_DENSITY / self.chord
        """The thickness if all the water in the stream froze where it hit."""

    @property
    def tables(self) -> dict[str, Any]:
        """Those of a case with the run's conditions and no other setting."""
        return self.conditions | {"run": {"duration": self.duration}}


class StagnationRun(Run):
    """One of Anderson and Tsao's. They list no pressure."""

    def __init__(self, row: dict[str, str]) -> None:
        level = {"name": row["run"], "airfoil": "NACA0012", "aoa_deg": 0, "p_static_Pa": STANDARD_PRESSURE}
        in_si = {
            "chord_m": float(row["chord_cm"]) / 100,
            "time_s": 60 * float(row["time_min"]),
            "T_static_K": float(row["T_static_C"]) + MELTING_POINT,
        }
        super().__init__(row | level | in_si, "naca0012")
        stations = [float(value) for key, value in row.items() if key.startswith("thickness") and value]
        self.thickness = float(np.mean(stations)) / 100
        """At the stagnation point, m: the mean of two stations."""


class TunnelRun(Run):
    """One with traced shapes."""

    def __init__(self, row: dict[str, str], folder: str) -> None:
        self._folder, self._file = folder, data(f"{folder}/airfoils/{row['airfoil']}.csv")
        super().__init__(row, str(self._file))
        masses = rows(f"{folder}/masses.csv") if data(f"{folder}/masses.csv").exists() else []
        self.weighed = next((float(mass["kg_per_m"]) for mass in masses if mass["name"] == self.name), None)
        """The ice's mass, kg/m, if it was weighed."""

    @cached_property
    def traced_bodies(self) -> list[Any]:
        """Each tracing's ice and the clean body, as one polygon."""
        bodies = (shapely.get_parts(traced.region.buffer(1e-6) | _body(self._file)) for traced in self.tracings)
        return [shapely.Polygon(max(parts, key=shapely.area).exterior).simplify(2e-5) for parts in bodies]

    @cached_property
    def tracings(self) -> list[Ice]:
        return self._shapes_in("tracings")

    @cached_property
    def peers(self) -> list[Ice]:
        """LEWICE's predictions, where there are any."""
        return self._shapes_in("peer")

    def ice_within(self, outline: Floats) -> Ice:
        """A tracing is open at the back, and is closed through the body."""
        body = _body(self._file)
        if np.linalg.norm(outline[0] - outline[-1]) > 0.01 or outline[:, 0].max() < 0.9:
            outline = np.vstack([_midway(body, outline[0, 0]), outline, _midway(body, outline[-1, 0])])
        whole = shapely.make_valid(shapely.Polygon(outline), method="structure", keep_collapsed=False)
        region = (whole & WINDOW) - body
        corners = shapely.get_coordinates(region)
        thickness = float(shapely.distance(shapely.points(corners), body).max(initial=0))
        return Ice(region, thickness, (np.vstack([corners, body.exterior.coords]) @ DIAGONALS).max(axis=0))

    def errors(self, ice: Ice) -> Floats:
        """The measures, as means over the tracings."""
        each = [
            (
                (ice.region ^ traced.region).area / traced.region.area,
                abs(ice.thickness - traced.thickness) / self.all_frozen,
                np.abs(ice.reach - traced.reach).mean() / traced.thickness,
            )
            for traced in self.tracings
        ]
        return np.mean(each, axis=0)

    def _shapes_in(self, folder: str) -> list[Ice]:
        files = data(f"{self._folder}/{folder}/{self.name}").glob("*.csv")
        return [self.ice_within(curve(file)) for file in sorted(files)]


@cache
def tunnel_runs(folder: str = "ice_shapes") -> dict[str, TunnelRun]:
    return {row["name"]: TunnelRun(row, folder) for row in rows(f"{folder}/cases.csv")}


def all_tunnel_runs() -> dict[str, TunnelRun]:
    return tunnel_runs() | tunnel_runs("more_ice_shapes")


def stagnation_runs() -> list[StagnationRun]:
    return [StagnationRun(row) for row in rows("stagnation_ice/table1.csv")]


@cache
def _body(file: Path) -> Any:
    return shapely.Polygon(curve(file)).buffer(0).simplify(1e-6)


def _midway(body: Any, x: float) -> Floats:
    """The point between the upper and the lower side."""
    x = min(max(x, 0.01), 0.9)
    return shapely.get_coordinates((body & shapely.LineString([(x, -1), (x, 1)])).centroid)
