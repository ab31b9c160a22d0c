"""What the case says about the steps of the film and the ice."""

import math
from typing import NamedTuple

from ddms.compute.arrays import Floats

STEPS_IN_TRANSIENT = 250  # a front that advances as the root of the time is then within half a per cent
SHORTEST_SHARE = 1e-3  # of a transient's step; droplets that ask for less are held back


class Stepping(NamedTuple):
    given_step: float | None
    settled_step: float
    """The longest step under a settled film, s."""
    is_probed: bool
    """Whether the wall's temperatures are read at every step."""
    follows_transients: bool = False
    """Whether steps are a share of the time since the start. The fixed ones suit only water that keeps impinging."""
    droplet_size: float = 0.0
    """The width of the droplets that carry ice, m."""
    film_velocity: Floats | None = None
    """In body axes, if the case prescribes it."""

    def transient_step(self, end: float, crossing: float = math.inf) -> float:
        """The longest step on the way to the time `end`, for droplets that ask for no more than `crossing`.

        It holds no time of its own, so cases with the same dimensionless numbers take the same steps.
        """
        longest = self.given_step or min(end / STEPS_IN_TRANSIENT, self.settled_step)
        return min(max(crossing, SHORTEST_SHARE * longest), longest)
