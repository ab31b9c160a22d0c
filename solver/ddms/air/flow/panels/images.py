"""The mirror images that make a wall of a plane."""

import numpy as np

from ddms.air.flow.panels.wake import Sheet
from ddms.geometry.walls import Walls

TUNNEL_REACH = 100.0  # body lengths to which the images between two walls are drawn out


def with_images(sheet: Sheet, walls: Walls, body_length: float) -> Sheet:
    """Two walls would mirror each other without end, so the second image on each side is stretched for the rest."""
    along, width = sheet.points[:, walls.axis], walls.high - walls.low
    images = [(2 * place - along, True) for place in walls.places]
    if len(images) == 2:
        stretch = max(TUNNEL_REACH * body_length / width, 1.0)
        images += [
            (walls.high + width + stretch * (along - walls.low), False),
            (walls.low - width + stretch * (along - walls.high), False),
        ]
    sheets = [sheet]
    for places, is_mirrored in images:
        points, order = sheet.points.copy(), [2, 1, 0] if is_mirrored else [0, 1, 2]
        points[:, walls.axis] = places
        cells = sheet.cells[:, order] + len(sheets) * len(points)
        sheets.append(Sheet(points, cells, sheet.plus[:, order], sheet.minus[:, order]))
    return Sheet(*(np.ascontiguousarray(np.vstack(parts)) for parts in zip(*sheets, strict=True)))
