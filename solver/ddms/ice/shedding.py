"""Ice leaves the wall once its base has melted."""

import numpy as np

from ddms.compute.arrays import Floats
from ddms.physics.constants import ICE_DENSITY

LOOSENING_MELT = 5e-5  # m of ice; a choice, to which skin temperatures are not sensitive
LETTING_GO = LOOSENING_MELT * ICE_DENSITY / 2  # kg/m^2


def loosened(melt: Floats, gained: Floats) -> Floats:
    """The melt under the ice, kg/m^2, after a step in which it has `gained` so much. Without more, it freezes again."""
    return (melt + gained) * (gained > 0)


def shed_shares(melt: Floats, areas: Floats, ice: Floats) -> Floats:
    """The share of its ice that each column loses.

    Ice lets go when a layer of `LOOSENING_MELT` has melted under it. It does so half way there, and leaves the other
    half to melt. So the wall comes clear at a moment that does not depend on where the steps fall.
    """
    left = np.maximum(2 * LETTING_GO - melt, 0) * areas
    return np.where(melt >= LETTING_GO, np.maximum(1 - left / (ice + 1e-300), 0), 0.0)
