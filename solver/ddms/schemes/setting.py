"""What holds while film and ice are stepped, and the freezing on anchors that two schemes share."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ddms.compute.arrays import Floats
from ddms.film.momentum import Forces, film_forces, spin_off_rate
from ddms.geometry.scales import body_scales
from ddms.geometry.surface import Surface
from ddms.ice.anchors import Columns, Drainage, Exchange, Exposure, advance_columns
from ddms.ice.shedding import loosened, shed_shares
from ddms.ice.surface.layer.changing import ChangingLayer, Convection
from ddms.loads import AirLoads
from ddms.physics import bare_wall
from ddms.physics.conditions import Conditions
from ddms.physics.material import Material
from ddms.physics.models import Physics
from ddms.physics.rough_ice import splashed_share
from ddms.schemes.bookkeeping import enter_exchange, enter_shed_ice
from ddms.schemes.exposure import exposure_to, with_convection
from ddms.schemes.stepping import Stepping
from ddms.state import State
from ddms.wall.wall import Wall, WallSupply


@dataclass(frozen=True)
class Setting:
    """A surface under complete loads, in one free stream."""

    physics: Physics
    stepping: Stepping
    ice_density: float | None
    """The case's, if it gives one."""
    roughness: Floats
    air: Conditions
    clean: Surface
    surface: Surface
    loads: AirLoads
    wall: Wall
    held_wall: Floats | None
    """Wall temperatures, K, given for this step; NaN where the case decides."""
    may_be_bare: bool
    """Whether the wall may stay clear, so that water runs over it in rivulets and ice lets go of it."""
    layer: ChangingLayer | None
    """If there is one, it gives the heat transfer at each step."""

    @cached_property
    def material(self) -> Material:
        return self.physics.material.with_solid_density(self.ice_density)

    @cached_property
    def forces(self) -> Forces:
        return film_forces(self.surface, self.air, self.loads.shear, self.loads.pressure, self.physics)

    @cached_property
    def spin_off_rate(self) -> float:
        return spin_off_rate(self.surface, self.air, self.physics)

    @cached_property
    def collection_efficiency(self) -> Floats:
        """Against the case's cloud; zero if that is dry."""
        flux = self.air.water_flux
        return self.loads.impingement / flux if flux else np.zeros_like(self.loads.impingement)

    @cached_property
    def packing_catch(self) -> Floats:
        """The collection efficiency that packs rime. It includes the drops that splash off."""
        staying = 1 - splashed_share(self.air, body_scales(self.clean).nose_diameter)
        return self.collection_efficiency / staying * (self.physics.bias.rime_packing / self.physics.bias.water)

    @cached_property
    def grains(self) -> Floats | None:
        """The length over which fresh ice spreads at each vertex, if the physics lets it spread."""
        return self.physics.grain(body_scales(self.clean).thickness) if self.physics.grain else None

    @cached_property
    def heaviest_impingement(self) -> float:
        return float(self.loads.impingement.max())

    @cached_property
    def air_exposure(self) -> Exposure:
        assert self.loads.heat_transfer is not None
        heat_transfer = self.physics.bias.heat_transfer * self.loads.heat_transfer
        return exposure_to(replace(self.loads, heat_transfer=heat_transfer), self.air, self.physics)

    @cached_property
    def stripping_on_ice(self) -> Floats:
        shear = np.sqrt(np.einsum("ij,ij->i", self.forces.shear, self.forces.shear))
        return self.physics.stripping_rate(self.air, self.roughness, shear)

    def stripping(self, state: State) -> Floats:
        """The share of the running water that the air tears off per metre. A bare wall loses none."""
        return self.stripping_on_ice * (state.ice > 0)

    def convection(self, state: State) -> Convection:
        assert self.layer is not None
        heights = (
            state.ice_volume / self.surface.areas,
            state.film / (self.material.liquid_density * self.surface.areas),
        )
        return self.layer.convection(*heights, state.face_temperature)

    def exposure(self, state: State, duration: float) -> tuple[Exposure, WallSupply]:
        """What acts on the column at each vertex over the coming step."""
        span, temperatures = (state.time, state.time + duration), (state.wall_temperature, state.layers)
        wall = self.wall.supply(self.surface, state.seats, temperatures, span, self.air.temperature, self.held_wall)
        exposure = self.air_exposure._replace(wall_heat=wall.heat, wall_conductance=wall.conductance)
        if self.may_be_bare:
            exposure = exposure._replace(spreading=bare_wall.rivulet_spreading(state.face_temperature))
        if self.layer:
            face = state.face_temperature
            exposure = with_convection(exposure, self.convection(state), face, self.layer.upstream_mean(face))
        return exposure, wall


def freeze_on_anchors(state: State, setting: Setting, drainage: Drainage, duration: float) -> Exchange:
    """Advance the column at every anchor, and enter what came and went in the ledger."""
    exposure, wall = setting.exposure(state, duration)
    ice, film = state.ice.copy(), state.film.copy()
    columns = Columns(setting.surface.areas, state.ice, state.film, state.profiles)
    exchange = advance_columns(setting.material, columns, exposure, drainage, duration)
    enter_exchange(state, exposure, exchange, columns.areas * duration)
    state.evaporated_on_elements += setting.surface.by_element(exchange.evaporated)

    frozen = state.ice - ice
    settle_wall(state, setting, wall, exchange.base_temperature, duration)
    state.face_temperature = exchange.face_temperature
    impinged = exposure.water * columns.areas * duration
    state.freezing_fraction = np.maximum(frozen, 0) / np.maximum(np.maximum(impinged, frozen), 1e-300)
    density: float | Floats = setting.material.solid_density
    if setting.ice_density is None and setting.physics.fresh_ice_density:
        frozen_on_impact = (state.film == 0) * (impinged / (exchange.arrived + film + 1e-300)) ** 2
        density = setting.physics.fresh_ice_density(
            setting.air, setting.packing_catch, setting.loads.pressure, frozen_on_impact
        )
    state.ice_volume = np.where(
        frozen > 0, state.ice_volume + frozen / density, state.ice_volume * (state.ice / (ice + 1e-300))
    )
    if setting.may_be_bare:
        _shed_loose_ice(state, setting.material, exchange.melted, columns.areas)
    return exchange


def settle_wall(state: State, setting: Setting, wall: WallSupply, base: Floats, duration: float) -> None:
    """End the wall's step, now that the temperatures at the bases of the columns are known."""
    state.wall_temperature, surface = wall.wall_temperature(base), setting.surface
    state.ledger.heater_heat += duration * wall.power(base, surface.areas)
    if wall.storage.layers:
        footing = setting.wall.footing(surface, state.seats)
        entering = wall.stored(base) * surface.areas / (footing.areas + 1e-300)
        state.layers = wall.storage.layers.with_flux(footing.values_below(entering))


def _shed_loose_ice(state: State, material: Material, melted: Floats, areas: Floats) -> None:
    state.melt = loosened(state.melt, melted * (state.ice > 0) / areas)
    if not state.melt.any():
        return
    shares = shed_shares(state.melt, areas, state.ice)
    enter_shed_ice(state, material, shares * state.ice, state.profiles)
    state.ice, state.ice_volume = (1 - shares) * state.ice, (1 - shares) * state.ice_volume
    state.melt *= shares == 0
