"""Growing the surface by the ice of a step, and moving the state along with its vertices."""

import numpy as np

from ddms.arrays import Floats
from ddms.film.droplets import Droplets
from ddms.geometry.growth.mesh import grow_mesh
from ddms.geometry.growth.rings import grow_rings
from ddms.geometry.growth.seats import first_seats, hand_over, hand_over_profiles, values_at
from ddms.geometry.scales import body_scales
from ddms.geometry.shell import shell_surface
from ddms.geometry.smoothing import smoothed
from ddms.geometry.surface import Surface
from ddms.physics import fitted
from ddms.schemes.setting import Setting
from ddms.state import State

_SURFACE_VALUES = (
    "wall_temperature",
    "face_temperature",
    "freezing_fraction",
    "collection_efficiency",
    "heat_transfer",
    "pressure",
    "shear",
)


def grow(state: State, setting: Setting, volumes: Floats) -> Surface:
    """Add the volumes, which are negative where ice has melted, and return the new surface."""
    clean, surface = setting.clean, setting.surface
    if not volumes.any():
        pass
    elif not state.ice_volume.any():
        surface, state.seats = clean, first_seats(clean.rings, len(volumes))
    elif setting.case.model.ice_height == "carried":
        surface = shell_surface(clean, state.ice_volume)
    else:
        if setting.case.model.physics == "icing":  # rough ice spreads over its own grain
            grains = fitted.GRAIN * body_scales(clean).thickness
            volumes = smoothed(surface, volumes / surface.areas, grains) * surface.areas
        surface = (_grow_rings if clean.rings else _grow_mesh)(state, surface, clean, volumes)
        if len(state.droplets.masses):
            state.droplets = Droplets.at_vertices(surface, state.film, state.profiles[:, 1].mean(axis=1))
    state.points = surface.points
    return surface


def _grow_rings(state: State, surface: Surface, clean: Surface, volumes: Floats) -> Surface:
    """Grow, and hand the columns to the vertices that have slid over them, keeping mass and heat."""
    (surface, seats), rings = grow_rings(surface, clean, volumes), clean.rings
    masses = hand_over_profiles(np.column_stack([state.ice, state.film]), state.profiles, seats, rings)
    state.ice, state.film = np.ascontiguousarray(masses.T)
    state.ice_volume = hand_over(state.ice_volume, seats, rings)
    drift = state.seats - first_seats(rings, len(seats))
    state.seats = seats + values_at(drift, seats, rings)
    for name in _SURFACE_VALUES:
        setattr(state, name, values_at(getattr(state, name), seats, rings))
    return surface


def _grow_mesh(state: State, surface: Surface, clean: Surface, volumes: Floats) -> Surface:
    """The same on a mesh."""
    surface, reseating = grow_mesh(surface, clean, volumes)
    if reseating is None:
        return surface
    masses = np.column_stack([state.ice, state.film])
    heat = reseating.amounts @ (state.profiles * masses[:, :, None]).reshape(len(masses), -1)
    masses = (reseating.amounts @ masses)[:, :, None]
    np.divide(heat.reshape(state.profiles.shape), masses, out=state.profiles, where=masses > 0)
    state.ice, state.film = np.ascontiguousarray(masses[:, :, 0].T)
    state.ice_volume = reseating.amounts @ state.ice_volume
    for name in _SURFACE_VALUES:
        setattr(state, name, reseating.values @ getattr(state, name))
    return surface
