"""Which part of the clean wall lies under each vertex of the ice."""

from collections.abc import Callable

from ddms.arrays import Floats
from ddms.geometry.growth.seats import hand_over
from ddms.geometry.growth.sliding import Reseating
from ddms.geometry.nearest import nearest
from ddms.geometry.surface import Surface


def footing(clean: Surface, surface: Surface, seats: Floats) -> Callable[[Floats], Floats]:
    """A function that hands amounts from the clean vertices to the iced ones above them, keeping the total."""
    if clean.rings or surface.points is clean.points:
        return lambda amounts: hand_over(amounts, seats, clean.rings)
    shares = Reseating.onto(clean, nearest(clean, surface.points), surface.areas).amounts
    return lambda amounts: shares @ amounts
