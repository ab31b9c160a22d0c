"""Three published rotors as cases. docs/rotors.md gives their sources."""

from pathlib import Path
from typing import Any

import tomli_w
from reference import data, rows

from ddms.case.reading import overridden
from ddms.files.table import table_text

ICING = {"air.temperature": "-8 degC", "cloud": {"lwc": "0.3 g/m^3", "mvd": "20 um"}, "run.duration": "1 h"}
STANDARD = {"air.temperature": "15 degC", "cloud": {"lwc": 0, "mvd": "20 um"}, "run.duration": 1}
APC_RADIUS = 0.127  # m


def turbine_5mw(folder: Path, *changes: dict[str, Any]) -> Path:
    files = data("rotors/nrel5mw")
    blade = [
        (
            row["r_m"],
            row["chord_m"],
            row["twist_deg"],
            *(files / kind / f"{row['airfoil']}.csv" for kind in ("airfoils", "polars")),
        )
        for row in rows("rotors/nrel5mw/blade.csv")
    ]
    rotor = {"kind": "turbine", "blades": 3, "hub_radius": 1.5, "tip_radius": 63, "cone": 2.5, "tilt": 5}
    return _written(folder, blade, rotor | {"operation": str(files / "operation.csv")}, 8, changes)


def phase_vi(folder: Path, *changes: dict[str, Any]) -> Path:
    files = data("rotors/phase_vi")
    blade = [
        (
            row["r_m"],
            row["chord_m"],
            row["twist_deg"],
            "" if row["airfoil"] == "cylinder" else files / "airfoils/S809.csv",
            files / "polars" / f"{row['airfoil']}.csv",
        )
        for row in rows("rotors/phase_vi/blade.csv")
    ]
    rotor = {
        "kind": "turbine",
        "blades": 2,
        "hub_radius": 0.432,
        "tip_radius": 5.029,
        "speed": "71.9 rpm",
        "pitch": 4.815,
    }
    return _written(folder, blade, rotor, 7, changes)


def apc_propeller(folder: Path, *changes: dict[str, Any]) -> Path:
    polar = data("rotors/apc_10x5/polars/NACA4412.csv")
    blade = [
        (
            float(row["r_over_R"]) * APC_RADIUS,
            float(row["chord_over_R"]) * APC_RADIUS,
            row["twist_deg"],
            "naca4412",
            polar,
        )
        for row in rows("rotors/apc_10x5/blade.csv")
    ]
    rotor = {
        "kind": "propeller",
        "blades": 2,
        "hub_radius": 0.1 * APC_RADIUS,
        "tip_radius": APC_RADIUS,
        "speed": "5400 rpm",
    }
    return _written(folder, blade, rotor, 7, changes)


def _written(
    folder: Path, blade: list[tuple], rotor: dict[str, Any], wind: float, changes: tuple[dict[str, Any], ...]
) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "blade.csv").write_text(table_text(("r", "chord", "twist", "airfoil", "polar"), blade).replace("'-", "-"))
    tables = {"rotor": rotor | {"blade": "blade.csv"}, "air": {"speed": wind}}
    for change in changes:
        tables = overridden(tables, change)
    (folder / "case.toml").write_text(tomli_w.dumps(tables))
    return folder / "case.toml"
