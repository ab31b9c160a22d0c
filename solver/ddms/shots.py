"""When the air is solved again."""

import math

import numpy as np

from ddms.case import Case
from ddms.geometry.scales import typical_thickness
from ddms.geometry.surface import Surface
from ddms.physics.constants import ICE_DENSITY

# Source: the ice that one shot may add, in body thicknesses, if all the water froze where it hit;
# then the fewest and the most shots.
_PACE = {
    "panel": (0.01, 8, 40),
    "analytic": (0.02, 4, 40),
    "file": (0.02, 4, 40),
    "openfoam": (0.1, 4, 10),
    "su2": (0.1, 4, 10),
}


def shot_times(case: Case, clean: Surface) -> list[float]:
    """The times at which shots end. Each spell of conditions gets at least one."""
    spells = np.array(case.spells)
    depths = np.array([case.conditions_at(begin).water_flux * (end - begin) / ICE_DENSITY for begin, end in spells])
    growth, fewest, most = _PACE[case.source]
    shots = case.run.shots or min(max(math.ceil(depths.sum() / (growth * typical_thickness(clean))), fewest), most)
    needs = np.cumsum(depths if depths.any() else np.ptp(spells, axis=1))
    counts = np.maximum(np.diff(np.round(shots * needs / needs[-1]), prepend=0), 1).astype(int)
    ends = [np.linspace(begin, end, count + 1)[1:] for (begin, end), count in zip(spells, counts, strict=True)]
    return np.concatenate(ends).tolist()
