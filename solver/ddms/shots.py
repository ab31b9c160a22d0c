"""When the air is solved again."""

import math
from typing import NamedTuple

import numpy as np

from ddms.case import Case
from ddms.compute.arrays import Floats
from ddms.geometry.scales import typical_thickness
from ddms.geometry.surface import Surface
from ddms.physics.constants import ICE_DENSITY


class _Pace(NamedTuple):
    growth: float
    """The ice that one shot may add, in body thicknesses, if all the water froze where it hit."""
    fewest: int
    most: int


_PACES = {
    "panel": _Pace(0.012, 8, 600),
    "analytic": _Pace(0.02, 4, 40),
    "file": _Pace(0.02, 4, 40),
    "openfoam": _Pace(0.1, 4, 10),
    "su2": _Pace(0.1, 4, 10),
}
# A shot on a 3-D mesh costs a hundred times an outline's, so beyond this many they grow longer.
CHEAP_SHOTS_ON_MESH = 40
LONGEST_GROWTH_ON_MESH = 0.025
LONGER_UNSAID = 1.5  # times; a run says so if its shots are longer still


def shot_times(case: Case, clean: Surface) -> list[float]:
    """The times at which shots end. Each spell of conditions gets at least one."""
    spells, depths = np.array(case.spells), _depths(case)
    shots = case.run.shots or min(_wanted_shots(case, clean), _PACES[case.source].most)
    needs = np.cumsum(depths if depths.any() else np.ptp(spells, axis=1))
    counts = np.maximum(np.diff(np.round(shots * needs / needs[-1]), prepend=0), 1).astype(int)
    ends = [np.linspace(begin, end, count + 1)[1:] for (begin, end), count in zip(spells, counts, strict=True)]
    return np.concatenate(ends).tolist()


def shot_warnings(case: Case, clean: Surface) -> list[str]:
    """Loads that are held, or drops that fly straight, grow no horns that more shots would sharpen."""
    if case.run.shots or case.source in ("analytic", "file"):
        return []
    pace = _PACES[case.source]
    taken, wanted = len(shot_times(case, clean)), math.ceil(_relative_depth(case, clean) / pace.growth)
    if wanted > taken >= pace.most:
        return [
            f"The air is solved only {taken} times, the default's limit, where this much ice asks for {wanted}: "
            "horns will come out too wide. Set run.shots for more."
        ]
    if wanted > LONGER_UNSAID * taken:
        return [
            f"The air is solved {taken} times, where an airfoil with this much ice would take {wanted}. "
            "Thick horns on a mesh depend on run.shots, by a tenth of their area or more."
        ]
    return []


def _relative_depth(case: Case, clean: Surface) -> float:
    return float(_depths(case).sum() / typical_thickness(clean))


def _depths(case: Case) -> Floats:
    """For each spell, the ice that would grow if all the water froze where it hit."""
    return np.array([case.conditions_at(begin).water_flux * (end - begin) / ICE_DENSITY for begin, end in case.spells])


def _wanted_shots(case: Case, clean: Surface) -> int:
    pace, depth = _PACES[case.source], _relative_depth(case, clean)
    shots = depth / pace.growth
    if clean.dimension == 3 and case.geometry.mesh:
        shots = min(shots, max(CHEAP_SHOTS_ON_MESH, depth / LONGEST_GROWTH_ON_MESH))
    return max(math.ceil(shots), pace.fewest)
