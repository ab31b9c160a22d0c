"""A new mesh of a surface whose triangles are about as wide as they are long, as a volume mesher needs."""

import numpy as np

from ddms.arrays import Floats
from ddms.geometry.crossings import crossing_cells
from ddms.geometry.remeshing.draft import ROUNDING, SPACING, first_draft
from ddms.geometry.remeshing.halving import halved
from ddms.geometry.remeshing.tidying import flipped, thinned
from ddms.geometry.surface import Surface

ROUNDS = 14
MOST_SMOOTHINGS = 30
LONGEST = 1.4  # an edge, over the size wanted


def evened(surface: Surface, sizes: Floats) -> Surface:
    """With edges of about the sizes given at the vertices. Creases keep all their vertices."""
    draft = first_draft(surface)._replace(given=0, is_even=True)
    draft.traits[..., SPACING], draft.traits[..., ROUNDING] = LONGEST * sizes[surface.cells], 0
    for _ in range(ROUNDS):
        draft = flipped(halved(draft, 1.0))
        for _ in range(2):
            draft = flipped(thinned(draft, 1.4))
    return _uncrossed(Surface(draft.points, draft.cells))


def _uncrossed(surface: Surface) -> Surface:
    """Larger triangles may cut through a thin horn or a crevice. Smooth those places until none does."""
    for attempt in range(MOST_SMOOTHINGS):
        crossing = crossing_cells(surface, np.arange(len(surface.cells)))
        if not len(crossing):
            break
        patch = 1.0 * np.isin(np.arange(len(surface.points)), surface.cells[crossing])
        for _ in range(attempt // 3):
            patch = np.maximum(patch, surface.neighbour_mean(patch))
        pull = surface.neighbour_mean(surface.points) - surface.points
        surface = surface.moved_to(surface.points + 0.7 * (patch * ~surface.topology.on_rim)[:, None] * pull)
    return surface
