"""The liquid and the solid that it freezes into. One object carries them to the film, the column and every scheme."""

import math
from typing import NamedTuple

from ddms.physics import constants

DEEPEST_FILM = 1e-3  # m; water that gathers deeper drips or is blown off


class Material(NamedTuple):
    """In SI units. The solver counts temperatures from the melting point, so for water they are in degC."""

    melting_point: float
    latent_heat: float
    viscosity: float
    liquid_density: float
    liquid_specific_heat: float
    liquid_conductivity: float
    solid_density: float
    solid_specific_heat: float
    solid_conductivity: float
    deepest_film: float = DEEPEST_FILM
    """Liquid that gathers deeper leaves the wall."""

    @property
    def is_water(self) -> bool:
        return all(map(math.isclose, self._replace(deepest_film=DEEPEST_FILM), WATER))

    def with_solid_density(self, density: float | None) -> "Material":
        return self._replace(solid_density=density) if density else self


WATER = Material(
    melting_point=constants.MELTING_POINT,
    latent_heat=constants.FUSION_HEAT,
    viscosity=constants.WATER_VISCOSITY,
    liquid_density=constants.WATER_DENSITY,
    liquid_specific_heat=constants.WATER_HEAT_CAPACITY,
    liquid_conductivity=constants.WATER_CONDUCTIVITY,
    solid_density=constants.ICE_DENSITY,
    solid_specific_heat=constants.ICE_HEAT_CAPACITY,
    solid_conductivity=constants.ICE_CONDUCTIVITY,
)
