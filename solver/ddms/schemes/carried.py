"""The paper's Algorithm 1 whole: moving droplets carry the ice height and the temperature column.

All heights stand on the clean wall. The scheme smears the ice and does not conserve it.
"""

import numpy as np

from ddms.arrays import Floats
from ddms.film.droplets import CarryingDroplets, Droplets, wall_normals
from ddms.film.kernel import Pairs, neighbours
from ddms.film.momentum import Forces, accelerated
from ddms.film.riding import mesh_spacing, neighbourhoods, slide
from ddms.ice import profiles
from ddms.ice.anchors import Columns, Drainage, Exposure, advance_columns
from ddms.ice.carried import solid_normals
from ddms.physics.constants import WATER_DENSITY
from ddms.physics.water import DEEPEST_FILM
from ddms.schemes.direct import next_step
from ddms.schemes.setting import Setting, enter_shed, total
from ddms.state import State


def advance(state: State, setting: Setting, end: float) -> None:
    wall, droplets = setting.clean, state.droplets
    assert isinstance(droplets, CarryingDroplets)
    length = mesh_spacing(wall)
    while state.time < end:
        rate = float(np.linalg.norm(droplets.velocities, axis=1).max(initial=0)) / (2 * length)  # the kernel is wide
        duration = next_step(setting, rate, end - state.time)
        exposure = setting.exposure(state, duration)[0]

        gone = slide(droplets, wall, length, duration)  # move, surface points, advection, correction
        enter_shed(state, droplets.masses[gone], droplets.temperatures[gone])
        droplets = _impinge(droplets.where(~gone), state, setting, exposure, duration)
        pairs = neighbourhoods(droplets, wall, length)
        _project_profiles(droplets, pairs, setting, exposure)
        _freeze(droplets, state, setting, exposure, duration)
        droplets.solid_normals = solid_normals(pairs, droplets.positions, wall_normals(wall, droplets), wall.dimension)
        _accelerate(droplets, pairs, setting, duration)
        _read_off_vertices(droplets, state, setting)

        state.time = state.time + duration if duration < end - state.time else end
    state.droplets = droplets


def _here(values: Floats, droplets: Droplets, setting: Setting) -> Floats:
    return setting.clean.interpolate(values, droplets.cells, droplets.weights)


def _impinge(
    droplets: CarryingDroplets, state: State, setting: Setting, exposure: Exposure, duration: float
) -> CarryingDroplets:
    """New droplets, with their neighbours' ice height and the paper's first profiles."""
    wall, material, cells = setting.clean, setting.material, state.profiles.shape[2]
    masses = duration * exposure.water * setting.surface.areas
    temperatures = np.full(len(masses), setting.arriving_heat / material.water_heat_capacity)
    state.ledger.impinged += float(masses.sum())
    state.ledger.impinged_heat += setting.arriving_heat * float(masses.sum())
    new = Droplets.at_vertices(wall, masses, temperatures)

    ice = _here(state.ice_volume / wall.areas, new, setting)
    contact = _here(exposure.wall_conductance, new, setting)
    wall_temperature = _here(exposure.wall_heat, new, setting) / (contact + 1e-300)
    film = _here((state.film + masses) / wall.areas, new, setting) / WATER_DENSITY
    film_biot = _here(exposure.heat_transfer, new, setting) * film / material.water_conductivity
    air = _here(exposure.air_temperature, new, setting)
    in_ice = profiles.linear_ice_profile(contact * ice / material.ice_conductivity, wall_temperature, cells)
    in_water = profiles.quadratic_water_profile(film_biot, air, new.temperatures, cells)
    arrived = CarryingDroplets.on_ice(new, wall, ice, np.stack([in_ice, in_water], axis=1))
    arrived.film_heights, arrived.wall_temperatures = film, wall_temperature

    # A new droplet that meets one already there joins it, on that one's ice.
    occupants = np.full(wall.cells.size, -1)
    occupants[droplets.corners] = np.arange(len(droplets))
    joins = occupants[arrived.corners]
    hosts = droplets.where(joins[joins >= 0])
    for name in ("weights", "positions", "ice_heights", "film_heights", "solid_normals"):
        getattr(arrived, name)[joins >= 0] = getattr(hosts, name)
    arrived.profiles[joins >= 0, 0] = hosts.profiles[:, 0]
    droplets = droplets.joined(arrived)
    return droplets.merged(droplets.corners)


def _project_profiles(droplets: CarryingDroplets, pairs: Pairs, setting: Setting, exposure: Exposure) -> None:
    """Fit each column to its new place and film height. Its heat, like its height, is that of the droplets near."""
    heights, ice, water = (
        pairs.height(droplets.masses / WATER_DENSITY),
        droplets.profiles[:, 0],
        droplets.profiles[:, 1],
    )
    contact = _here(exposure.wall_conductance, droplets, setting)
    wall = _here(exposure.wall_heat, droplets, setting) / (contact + 1e-300)
    biot = contact * droplets.ice_heights / setting.material.ice_conductivity
    ice[:] = profiles.projected_ice_profile(ice, (wall - droplets.wall_temperatures) * biot / (1 + biot))
    cooling = _here(exposure.air_temperature, droplets, setting) - water[:, -1]
    gradient = _here(exposure.heat_transfer, droplets, setting) * cooling / setting.material.water_conductivity
    water[:] = profiles.projected_water_profile(water, gradient, droplets.film_heights, heights)
    mean = pairs.height(droplets.masses * droplets.temperatures / WATER_DENSITY) / (heights + 1e-300)
    water += (mean - water.mean(axis=1))[:, None]
    droplets.film_heights, droplets.wall_temperatures = heights, wall


def _freeze(droplets: CarryingDroplets, state: State, setting: Setting, exposure: Exposure, duration: float) -> None:
    """Solve each droplet's Stefan problem, then update its heights, volume and position."""
    material, count = setting.material, len(droplets)
    local = Exposure(*(_here(values, droplets, setting) for values in exposure))
    local = local._replace(water=np.zeros(count), water_heat=np.zeros(count))
    film = droplets.film_heights * WATER_DENSITY
    columns = Columns(np.ones(count), droplets.ice_heights * material.ice_density, film.copy(), droplets.profiles)
    exchange = advance_columns(material, columns, local, Drainage.none(count), duration)

    footprints = droplets.masses / (film + 1e-300)
    kept = np.minimum(columns.film, DEEPEST_FILM * WATER_DENSITY)
    droplets.temperatures = droplets.profiles[:, 1].mean(axis=1)
    state.ledger.evaporated += total(footprints, exchange.evaporated)
    enter_shed(state, footprints * (columns.film - kept), droplets.temperatures)
    growth = columns.ice / material.ice_density - droplets.ice_heights
    droplets.masses, droplets.film_heights = footprints * kept, kept / WATER_DENSITY
    droplets.ice_heights = columns.ice / material.ice_density
    droplets.positions += growth[:, None] * wall_normals(setting.clean, droplets)


def _accelerate(droplets: CarryingDroplets, pairs: Pairs, setting: Setting, duration: float) -> None:
    shear, body, drag = setting.forces
    forces = Forces(_here(shear, droplets, setting), _here(body, droplets, setting), drag)
    slopes = pairs.height_gradient(droplets.masses / WATER_DENSITY)
    velocities = accelerated(
        droplets.velocities, forces, droplets.film_heights, slopes, droplets.solid_normals, duration
    )
    droplets.velocities = velocities * (droplets.masses > 0)[:, None]


def _read_off_vertices(droplets: CarryingDroplets, state: State, setting: Setting) -> None:
    """Interpolate onto the wall. A vertex with no droplet near keeps the ice that it last had."""
    wall = setting.clean
    places = _here(wall.points, droplets, setting), wall_normals(wall, droplets)
    pairs = neighbours((wall.points, wall.normals), places, mesh_spacing(wall) / 2, wall.dimension)
    state.ice_volume = wall.areas * pairs.mean(droplets.ice_heights, state.ice_volume / wall.areas)
    state.ice = state.ice_volume * setting.material.ice_density
    state.film = wall.spread(droplets.masses, droplets.cells, droplets.weights)
    state.face_temperature = pairs.mean(droplets.profiles[:, 1, -1], state.face_temperature)
    state.wall_temperature = pairs.mean(droplets.profiles[:, 0, 0], state.wall_temperature)
