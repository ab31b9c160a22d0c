"""The droplets under one set of loads, with what each line of Algorithm 1 hands to the next."""

import numpy as np

from ddms.compute.arrays import Floats
from ddms.film.momentum import levelling_speeds, prescribed_velocities, spun_off_share
from ddms.meshfree.advection import advect_ice, standing_ice
from ddms.meshfree.droplets import CarryingDroplets
from ddms.meshfree.kernel import find_neighbourhoods
from ddms.meshfree.layout import layout_of
from ddms.meshfree.normals import update_solid_normals
from ddms.meshfree.patches import find_patches, keep_spacing
from ddms.meshfree.riding import correct_positions, find_surface_points, move_droplets
from ddms.meshfree.sharing import even_out
from ddms.meshfree.velocities import update_velocities
from ddms.schemes.bookkeeping import enter_exchange, enter_shed
from ddms.schemes.carried.freezing import solve_stefan_problems, update_heights_and_volumes
from ddms.schemes.carried.seeding import droplets_on_ice
from ddms.schemes.carried.sources import impinge, sources_of
from ddms.schemes.carried.vertices import read_off_ice, read_off_wall, shed_loose_ice
from ddms.schemes.setting import Setting
from ddms.state import State

FURTHEST = 1.5  # droplet sizes that any droplet moves in a step
LEVELLING = 0.3  # of the speed at which its weight levels ripples; a lone lump feels no push, so it mixes at that


class Stepper:
    """Changes the state's ledger as it goes, and the rest of the state in `read_off`."""

    def __init__(self, state: State, setting: Setting, end: float) -> None:
        self._state, self._setting, self._wall = state, setting, setting.clean
        self.layout = layout_of(setting.clean, setting.stepping.droplet_size)
        carrying = state.droplets if isinstance(state.droplets, CarryingDroplets) else None
        self.droplets = (
            droplets_on_ice(state, self._wall, self.layout, setting.material) if carrying is None else carrying
        )
        self._patches = find_patches(self.droplets, self.layout)
        if carrying is None and setting.stepping.film_velocity is not None:
            update_solid_normals(self.droplets, find_neighbourhoods(self.droplets, self.layout.size))
            self._prescribe_velocities(setting.stepping.film_velocity)
        self._begin = state.time
        self._wall_changes = bool(
            setting.wall.stores_heat or setting.wall.follows_table or setting.stepping.is_probed or setting.layer
        )
        self._set_sources(end - state.time)

    def _set_sources(self, duration: float) -> None:
        exposure, self._supply = self._setting.exposure(self._state, duration)
        self._sources = sources_of(exposure, self._setting.surface.areas, self._wall.areas, self.layout)

    def move(self, duration: float) -> None:
        self._ice = standing_ice(self.droplets, self._patches)
        self._paths = move_droplets(self.droplets, duration, FURTHEST * self.layout.size)
        self._spun_off = spun_off_share(self._setting.spin_off_rate, self.droplets.film_heights, duration)

    def find_surface_points(self) -> None:
        """Water that reaches an open edge is shed, and so is what the air strips from the ice or spin throws off."""
        droplets = self.droplets
        lost = find_surface_points(droplets, self._wall, self._paths).astype(float)
        if self._setting.stripping_on_ice.any():
            rates = self._wall.interpolate(self._setting.stripping_on_ice, droplets.cells, droplets.weights)
            lost = np.maximum(lost, -np.expm1(-self._paths * rates) * (droplets.ice_heights > 0))
        lost = (lost + (1 - lost) * self._spun_off) * droplets.masses
        enter_shed(self._state, self._setting.material, lost, droplets.temperatures)
        droplets.masses[:] -= lost

    def keep_spacing(self) -> None:
        self.droplets, self._patches = keep_spacing(
            self.droplets, self._patches, self._paths > 0, self._sources.needs_droplet, self._wall, self.layout
        )

    def advect_ice_heights(self) -> None:
        advect_ice(self.droplets, self._patches, self._ice, self.layout)

    def correct_positions(self) -> None:
        correct_positions(self.droplets)

    def impinge(self, duration: float) -> None:
        if self._wall_changes:
            self._set_sources(duration)
        self._exposure, self._footprints = impinge(self.droplets, self._patches, self._sources, self.layout)

    def solve_stefan_problems(self, duration: float) -> None:
        state, setting, droplets = self._state, self._setting, self.droplets
        self._near = find_neighbourhoods(droplets, self.layout.size)
        paths = duration * np.sqrt(np.einsum("ij,ij->i", droplets.velocities, droplets.velocities))
        if setting.stepping.follows_transients:
            even_out(droplets, self._near, paths + LEVELLING * duration * self.levelling_speeds())
            paths = np.zeros_like(paths)
        self._freezing = solve_stefan_problems(
            droplets, self._near, paths, self._exposure, self._footprints, setting.material, duration
        )
        exchange = self._freezing.exchange
        enter_exchange(state, self._exposure, exchange, duration * self._footprints.areas)
        if self._wall.elements > 1:
            evaporated = self._wall.spread(exchange.evaporated, droplets.cells, droplets.weights)
            state.evaporated_on_elements += self._wall.by_element(evaporated)
        if self._wall_changes:
            read_off_wall(state, setting, self.layout, self._patches, self._freezing, self._supply, duration)
        if setting.may_be_bare:
            shed_loose_ice(state, setting, self.layout, droplets, self._patches, self._freezing)

    def levelling_speeds(self) -> Floats:
        """A film whose velocity is prescribed does not level."""
        setting = self._setting
        gravity = setting.air.gravity_size if setting.stepping.film_velocity is None else 0.0
        return levelling_speeds(
            self.droplets.film_heights, self.layout.size, gravity, setting.physics.film_drag, setting.material
        )

    def update_heights_and_volumes(self) -> None:
        drips = update_heights_and_volumes(self.droplets, self._near, self._freezing, self._setting.material)
        enter_shed(self._state, self._setting.material, *drips)

    def update_solid_normals(self) -> None:
        update_solid_normals(self.droplets, self._near)

    def update_velocities(self, duration: float) -> None:
        setting, widenings = self._setting, self._footprints.areas / self._footprints.wall_areas
        if setting.stepping.film_velocity is None:
            update_velocities(
                self.droplets, self._near, widenings, self._wall, setting.forces, setting.material, duration
            )
        else:
            self._prescribe_velocities(setting.stepping.film_velocity)

    def _prescribe_velocities(self, velocity: Floats) -> None:
        droplets = self.droplets
        droplets.velocities[:] = (
            prescribed_velocities(velocity, droplets.solid_normals) * (droplets.masses > 0)[:, None]
        )

    def read_off(self, duration: float) -> None:
        """Hand the droplets to the state, and show them at the vertices. `duration` was the last step's."""
        state, setting = self._state, self._setting
        state.droplets = self.droplets
        if not self._wall_changes:
            span = state.time - self._begin
            read_off_wall(state, setting, self.layout, self._patches, self._freezing, self._supply, span)
        read_off_ice(state, setting, self.layout, self.droplets, self._patches, self._freezing, duration)
