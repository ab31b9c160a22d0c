"""Putting vertices back on the clean wall, where their ice has gone."""

import numpy as np

from ddms.compute.arrays import Flags, Floats
from ddms.geometry.growth.seats import Slides, first_seats
from ddms.geometry.growth.untangling import without_faults
from ddms.geometry.growth.weave import weave_of
from ddms.geometry.surface import Surface


def back_on_wall(surface: Surface, clean: Surface, seats: Floats, is_cleared: Flags) -> tuple[Surface, Floats]:
    """The surface and its seats. A vertex goes back to its clean place, as far as its iced neighbours leave room."""
    is_cleared = is_cleared & (surface.points != clean.points).any(axis=1)
    if not is_cleared.any():
        return surface, seats
    if not clean.rings:
        lowered = surface.moved_to(np.where(is_cleared[:, None], clean.points, surface.points))
        heights = surface.greatest_nearby(np.linalg.norm(surface.points - clean.points, axis=1))
        return without_faults(lowered, surface, clean, weave_of(clean), heights), seats

    homes, numbers = first_seats(clean), np.arange(len(seats))
    stays = ~is_cleared | (homes == 0)
    slides = np.interp(numbers, np.append(numbers[stays], len(seats)), np.append((seats - homes)[stays], 0))
    seats = np.where(stays, seats, homes + slides)
    places = Slides(seats.reshape(clean.rings, -1)).values(clean.points)
    return surface.moved_to(np.where(is_cleared[:, None], places, surface.points)), seats
