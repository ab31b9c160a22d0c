"""SU2's configuration files."""

import re
from pathlib import Path

from ddms.errors import InputError
from ddms.files.text import read_text

WALL_MARKERS = {"MARKER_EULER": 0, "MARKER_HEATFLUX": 1, "MARKER_ISOTHERMAL": 1, "MARKER_HEATTRANSFER": 2}
"""The number of values that follow each name."""
_VISCOUS = ("NAVIER_STOKES", "RANS")

# US units, in SI. A mesh is in inches.
FOOT, RANKINE, POUNDS_PER_SQUARE_FOOT = 0.3048, 5 / 9, 47.880259


def is_su2_config(path: Path) -> bool:
    return path.suffix.lower() == ".cfg"


class Su2Config:
    """The names of options and of choices are in capitals. Those of markers and files are as they were written."""

    def __init__(self, path: Path) -> None:
        text = re.sub(r"\\[ \t]*\n", " ", re.sub(r"%.*", "", read_text(path)))
        self.path = path
        self.options = {key.upper(): value.strip() for key, value in re.findall(r"(?m)^\s*(\w+)\s*=(.*)$", text)}
        if "SOLVER" not in self.options:
            older = " PHYSICAL_PROBLEM is its name before SU2 7." * ("PHYSICAL_PROBLEM" in self.options)
            raise InputError(f"{path} sets no SOLVER; give an SU2 configuration.{older}")
        self.solver = self.choice("SOLVER")
        if self.solver.removeprefix("INC_") not in ("EULER", *_VISCOUS):
            raise InputError(
                f"{path}: SOLVER= {self.solver} is no flow of air in one zone; give EULER, NAVIER_STOKES or RANS."
            )

    @property
    def is_compressible(self) -> bool:
        return not self.solver.startswith("INC_")

    @property
    def is_viscous(self) -> bool:
        return self.solver.removeprefix("INC_") in _VISCOUS

    @property
    def has_us_units(self) -> bool:
        return self.choice("SYSTEM_MEASUREMENTS") == "US"

    @property
    def mesh_unit(self) -> str:
        return "in" if self.has_us_units else "m"

    @property
    def walls(self) -> dict[str, tuple[str, list[str]]]:
        """For each wall's name, its option and the values that follow it there."""
        walls: dict[str, tuple[str, list[str]]] = {}
        for key, count in WALL_MARKERS.items():
            words = self.words(key)
            walls |= {words[at]: (key, words[at + 1 : at + 1 + count]) for at in range(0, len(words), count + 1)}
        return walls

    def choice(self, key: str, default: str = "") -> str:
        return self.options.get(key, default).upper()

    def words(self, key: str) -> list[str]:
        words = re.findall(r"[^\s(),;{}\[\]]+", self.options.get(key, ""))
        return [] if [word.upper() for word in words] == ["NONE"] else words

    def numbers(self, key: str, *default: float) -> list[float]:
        try:
            return [float(word) for word in self.words(key)] or list(default)
        except ValueError:
            raise InputError(f"{self.path}: {key}= {self.options[key]} must be a number.") from None

    def number(self, key: str, default: float) -> float:
        return self.numbers(key, default)[0]

    def file(self, key: str, default: str) -> Path:
        return self.path.parent / self.options.get(key, default)
