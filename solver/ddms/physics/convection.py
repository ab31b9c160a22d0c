"""Shear and heat transfer under a laminar layer, and under a turbulent one on rough ice."""

import numpy as np

from ddms.compute.arrays import Floats
from ddms.physics.constants import AIR_HEAT_CAPACITY, AIR_PRANDTL

TURBULENT_PRANDTL = 0.9


def laminar_heat_transfer(conductivity: float, viscosity: float, age: Floats) -> Floats:
    """Smith and Spalding: 0.296 k / sqrt(nu Z), with Z = u^-2.87 int u^1.87 ds in seconds."""
    return 0.296 * conductivity / np.sqrt(viscosity * age)


def nose_heat_transfer(conductivity: float, viscosity: float, speed: float, diameter: Floats) -> Floats:
    """Frössling: Nu = Re^(1/2) at the stagnation point of a cylinder."""
    return conductivity * (speed / (viscosity * diameter)) ** 0.5


def nose_friction(heat_transfer: Floats) -> Floats:
    """Shear over edge speed there, kg/(m^2 s), from Hiemenz's wall gradient of 1.233."""
    return 2 * 1.233 * AIR_PRANDTL * heat_transfer / AIR_HEAT_CAPACITY


def laminar_momentum_thickness(viscosity: float, age: Floats) -> Floats:
    """Thwaites: theta^2 = 0.45 nu Z, with Z = u^-6 int u^5 ds."""
    return np.sqrt(0.45 * viscosity * age)


def laminar_friction(viscosity: float, thickness: Floats, acceleration: Floats) -> Floats:
    """Shear over density and edge speed, m/s, by White's fit to Thwaites's table; held short of separation."""
    return viscosity / thickness * (np.clip(thickness**2 * acceleration / viscosity, -0.08, 0.25) + 0.09) ** 0.62


def speed_at_roughness(speed: Floats, roughness: Floats, momentum_thickness: Floats) -> Floats:
    """The speed at the tops of the roughness, in Pohlhausen's profile of a layer 8.5 theta thick."""
    height = np.minimum(roughness / (8.5 * momentum_thickness), 1)
    return speed * (2 * height - 2 * height**3 + height**4)


def turbulent_momentum_thickness(viscosity: float, integral: Floats) -> Floats:
    """Kays and Crawford: theta = 0.036 nu^0.2 Z^0.8, with Z = u^-4.11 int u^3.86 ds."""
    return 0.036 * viscosity**0.2 * integral**0.8


def turbulent_friction(viscosity: float, speed: Floats, thickness: Floats, roughness: Floats) -> Floats:
    """Half the skin friction coefficient: Kays and Crawford's rough wall, or the smooth wall if more."""
    rough = 0.168 / np.log(864 * thickness / roughness + 2.568) ** 2
    return np.maximum(rough, smooth_friction(speed * thickness / viscosity))


def smooth_friction(momentum_reynolds: Floats) -> Floats:
    """Half the skin friction coefficient of a turbulent layer on a smooth wall: 0.0125 Re^-1/4."""
    return 0.0125 * np.maximum(momentum_reynolds, 10) ** -0.25


def smooth_heat_transfer(mass_flux: Floats, momentum_reynolds: Floats) -> Floats:
    """rho u cp St on that wall, with St Pr^0.4 = cf / 2 (Kays and Crawford)."""
    return mass_flux * AIR_HEAT_CAPACITY * smooth_friction(momentum_reynolds) * AIR_PRANDTL**-0.4


def turbulent_heat_transfer(mass_flux: Floats, friction: Floats, roughness_reynolds: Floats) -> Floats:
    """rho u cp St, with Owen and Thomson's resistance of the air between the roughness elements."""
    sublayer = 0.52 * roughness_reynolds**0.45 * AIR_PRANDTL**0.8
    return mass_flux * AIR_HEAT_CAPACITY * friction / (TURBULENT_PRANDTL + np.sqrt(friction) * sublayer)


def recovery_factor(intermittency: Floats) -> Floats:
    """Pr^(1/2) in a laminar layer and Pr^(1/3) in a turbulent one."""
    return AIR_PRANDTL ** (1 / 2 - intermittency / 6)
