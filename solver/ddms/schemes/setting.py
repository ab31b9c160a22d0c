"""What holds while film and ice are stepped, and the bookkeeping that all schemes share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ddms.air.layer.skin import roughness_of
from ddms.air.loads import AirLoads
from ddms.arrays import Floats
from ddms.case import Case
from ddms.film.momentum import Forces, film_forces
from ddms.geometry.surface import Surface
from ddms.ice.anchors import Columns, Drainage, Exchange, Exposure, advance_columns
from ddms.ice.column import Material
from ddms.ice.wall import Wall, WallSupply
from ddms.physics.conditions import Conditions
from ddms.physics.constants import ICE_DENSITY, MELTING_POINT, WATER_HEAT_CAPACITY
from ddms.physics.rough_ice import fresh_ice_density, stripping_rate
from ddms.physics.water import VAPOUR_PER_HEAT, saturation_pressure
from ddms.state import State


@dataclass(frozen=True)
class Setting:
    """A surface under complete loads, in one free stream."""

    case: Case
    air: Conditions
    clean: Surface
    surface: Surface
    loads: AirLoads
    wall: Wall
    held_wall: Floats | None
    """Wall temperatures, K, given for this step; NaN where the case decides."""

    @cached_property
    def material(self) -> Material:
        return Material(ice_density=self.case.model.ice_density or ICE_DENSITY)

    @cached_property
    def forces(self) -> Forces:
        return film_forces(self.surface, self.air, self.loads.shear, self.loads.pressure, self.case.model.physics)

    @cached_property
    def collection_efficiency(self) -> Floats:
        """Against the case's cloud; zero if that is dry."""
        flux = self.air.water_flux
        return self.loads.impingement / flux if flux else np.zeros_like(self.loads.impingement)

    @cached_property
    def heaviest_impingement(self) -> float:
        return float(self.loads.impingement.max())

    @cached_property
    def arriving_heat(self) -> float:
        """Heat that a kilogram of impinging water brings, J."""
        kinetic = self.air.speed**2 / 2 if self.case.model.physics == "icing" else 0
        return WATER_HEAT_CAPACITY * (self.air.temperature - MELTING_POINT) + kinetic

    @cached_property
    def air_exposure(self) -> Exposure:
        air, loads = self.air, self.loads
        assert loads.heat_transfer is not None and loads.recovery_temperature is not None
        pressure = np.maximum(air.pressure + loads.pressure, 0.1 * air.pressure)
        drying = VAPOUR_PER_HEAT * loads.heat_transfer / pressure * (self.case.model.physics == "icing")
        vapour = air.humidity * saturation_pressure(air.temperature - MELTING_POINT, False)[0]
        nothing = np.zeros_like(pressure)
        return Exposure(
            water=loads.impingement,
            water_heat=loads.impingement * self.arriving_heat,
            heat_transfer=loads.heat_transfer,
            air_temperature=loads.recovery_temperature - MELTING_POINT,
            drying=drying,
            vapour_pressure=vapour * pressure / air.pressure,
            wall_heat=nothing,
            wall_conductance=nothing,
        )

    @cached_property
    def stripping_on_ice(self) -> Floats:
        shear = np.sqrt(np.einsum("ij,ij->i", self.forces.shear, self.forces.shear))
        rate = stripping_rate(self.air, roughness_of(self.case, self.air, self.clean), shear)
        return rate * (self.case.model.physics == "icing")

    def stripping(self, state: State) -> Floats:
        """The share of the running water that the air tears off per metre. A bare wall loses none."""
        return self.stripping_on_ice * (state.ice > 0)

    def exposure(self, state: State, duration: float) -> tuple[Exposure, WallSupply]:
        """What acts on the column at each vertex over the coming step."""
        span = (state.time, state.time + duration)
        wall = self.wall.supply(self.surface, state.seats, state.wall_temperature, span, self.held_wall)
        return self.air_exposure._replace(wall_heat=wall.heat, wall_conductance=wall.conductance), wall


def freeze_on_anchors(state: State, setting: Setting, drainage: Drainage, duration: float) -> Exchange:
    """Advance the column at every anchor, and enter what came and went in the ledger."""
    exposure, wall = setting.exposure(state, duration)
    ice, film = state.ice.copy(), state.film.copy()
    columns = Columns(setting.surface.areas, state.ice, state.film, state.profiles)
    exchange = advance_columns(setting.material, columns, exposure, drainage, duration)
    enter_exchange(state, setting.material, exposure, exchange, columns.areas * duration)
    state.evaporated_on_elements += setting.surface.by_element(exchange.evaporated)

    frozen = state.ice - ice
    state.wall_temperature = wall.wall_temperature(exchange.base_temperature)
    state.face_temperature = exchange.face_temperature
    impinged = exposure.water * columns.areas * duration
    state.freezing_fraction = np.maximum(frozen, 0) / np.maximum(np.maximum(impinged, frozen), 1e-300)
    density: float | Floats = setting.material.ice_density
    if setting.case.model.ice_density is None and setting.case.model.physics == "icing":
        frozen_on_impact = (state.film == 0) * (impinged / (exchange.arrived + film + 1e-300)) ** 2
        density = fresh_ice_density(
            setting.air, setting.collection_efficiency, setting.loads.pressure, frozen_on_impact
        )
    state.ice_volume = np.where(
        frozen > 0, state.ice_volume + frozen / density, state.ice_volume * (state.ice / (ice + 1e-300))
    )
    return exchange


def enter_exchange(
    state: State, material: Material, exposure: Exposure, exchange: Exchange, area_times: Floats
) -> None:
    """Add the cloud's, the air's and the wall's part of a step to the ledger, each from its own law."""
    ledger, face = state.ledger, exchange.face_temperature
    ledger.impinged += total(area_times, exposure.water)
    ledger.impinged_heat += total(area_times, exposure.water_heat)
    ledger.convected_heat += total(area_times, exposure.heat_transfer * (exposure.air_temperature - face))
    ledger.wall_heat += total(area_times, exposure.wall_heat - exposure.wall_conductance * exchange.base_temperature)
    ledger.evaporated += float(exchange.evaporated.sum())
    ledger.evaporated_heat += total(
        exchange.evaporated, material.vaporisation_heat + material.water_heat_capacity * face
    )


def enter_shed(state: State, masses: Floats, temperatures: Floats) -> None:
    state.ledger.shed += float(masses.sum())
    state.ledger.shed_heat += WATER_HEAT_CAPACITY * total(masses, temperatures)


def total(first: Floats, second: Floats) -> float:
    """The sum of products, in an order that does not depend on the number of threads."""
    return float(np.einsum("i,i->", first, second))
