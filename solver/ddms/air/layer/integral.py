"""An integral boundary layer on any surface, tripped by the roughness of the ice.

Each integral Z = u^-n r^-k int u^m r^k ds of the classical methods, in which r is the width between
streamlines, obeys u . grad Z + (n acceleration + k spreading) Z = u^(m + 1 - n). That form is finite at a
stagnation point, and holds along the attachment line of a swept wing.
"""

import math
from typing import NamedTuple

import numpy as np

from ddms.air.layer.edge import edge_temperature
from ddms.air.layer.skin import Skin
from ddms.air.layer.stretching import stretching
from ddms.arrays import Floats, Ints
from ddms.geometry.downstream import Routes, trace_routes
from ddms.geometry.surface import Surface
from ddms.geometry.topology import Topology
from ddms.jit import kernel
from ddms.physics import convection
from ddms.physics.conditions import Conditions
from ddms.physics.constants import AIR_HEAT_CAPACITY, AIR_HEAT_RATIO, AIR_PRANDTL
from ddms.physics.rough_ice import tripping_reynolds, turbulent_gain


class BoundaryLayer(NamedTuple):
    friction: Floats
    """Shear over edge velocity, kg/(m^2 s)."""
    heat_transfer: Floats
    recovery_temperature: Floats


def boundary_layer(
    surface: Surface, air: Conditions, edge: Floats, skin: Skin, crossflow: float = 0.0
) -> BoundaryLayer:
    """The layer under an edge velocity. `crossflow` is a uniform speed along the span of a 2-D section."""
    speed = np.sqrt(np.einsum("ij,ij->i", edge, edge) + crossflow**2) + 1e-9 * air.speed
    viscosity, roughness = air.viscosity / air.density, skin.roughness
    density = air.density * (edge_temperature(air, speed) / air.temperature) ** (1 / (AIR_HEAT_RATIO - 1))
    acceleration, spreading = stretching(surface, edge)
    routes = trace_routes(surface, edge)
    order = np.argsort(routes.levels, kind="stable")
    longest_stay = 10 * float(np.ptp(surface.points[:, 0]) + surface.thickness) / air.speed

    def integral(source: Floats, power: float, width_power: float) -> Floats:
        values, thinning = np.zeros_like(speed), power * acceleration + width_power * spreading
        _carry(surface.topology, routes, order, surface.areas, thinning, power, source, longest_stay, values)
        return values

    ones = np.ones_like(speed)
    thickness = convection.laminar_momentum_thickness(viscosity, integral(ones, 6.0, 2.0))
    conductivity = air.viscosity * AIR_HEAT_CAPACITY / AIR_PRANDTL
    laminar_heat = convection.laminar_heat_transfer(conductivity, viscosity, integral(ones, 2.87, 2.0))
    laminar_friction = density * convection.laminar_friction(viscosity, thickness, acceleration)

    tripping = convection.speed_at_roughness(speed, roughness, thickness) * roughness / viscosity
    excess = np.maximum(tripping / tripping_reynolds(air) - 1, 0)
    turbulent = -np.expm1(-integral(excess * speed / np.maximum(skin.grain, roughness), 0.0, 0.0))

    thickness = convection.turbulent_momentum_thickness(viscosity, integral(speed**0.75, 4.11, 1.25))
    friction = convection.turbulent_friction(viscosity, speed, thickness, roughness)
    roughness_reynolds = speed * np.sqrt(friction) * roughness / viscosity
    turbulent_heat = convection.turbulent_heat_transfer(density * speed, friction, roughness_reynolds)

    # Ice is stirred by drops and by its own roughness, so the shear in its hollows is no less than at the clean nose.
    nose_heat = convection.nose_heat_transfer(conductivity, viscosity, air.speed, skin.nose_diameter)
    laminar_friction = np.maximum(laminar_friction, skin.cover * convection.nose_friction(nose_heat))
    turbulent_heat = np.maximum(turbulent_gain(air, skin.nose_diameter) ** skin.cover * turbulent_heat, laminar_heat)
    heat_transfer = (1 - turbulent) * laminar_heat + turbulent * turbulent_heat
    lost_heat = (1 - convection.recovery_factor(turbulent)) * speed**2 / (2 * AIR_HEAT_CAPACITY)
    return BoundaryLayer(
        (1 - turbulent) * laminar_friction + turbulent * density * speed * friction,
        heat_transfer,
        air.total_temperature - lost_heat,
    )


@kernel
def _carry(
    topology: Topology,
    routes: Routes,
    order: Ints,
    areas: Floats,
    thinning: Floats,
    power: float,
    source: Floats,
    longest_stay: float,
    values: Floats,
) -> None:
    """Solve dZ/dt + thinning Z = source along the flow, exactly over each vertex's stay."""
    for vertex in order:
        inflow, carried = 0.0, 0.0
        for link in range(topology.link_start[vertex], topology.link_start[vertex + 1]):
            if routes.levels[topology.links[link]] < routes.levels[vertex]:
                inflow += routes.rates[topology.back_links[link]]
                carried += routes.rates[topology.back_links[link]] * values[topology.links[link]]
        if inflow == 0 or (topology.on_rim[vertex] and inflow < 0.5 * routes.leaving[vertex]):
            # The flow parts here, or comes in over an open edge.
            stay = min(areas[vertex] / (routes.leaving[vertex] + 1e-300), longest_stay)
            values[vertex] = source[vertex] * stay / power if power else 0.0
            continue
        stay = min(areas[vertex] / inflow, longest_stay)
        if not power:
            stay = min(stay, areas[vertex] / (routes.leaving[vertex] + 1e-300))
        decay = max(thinning[vertex] * stay, -3.0)
        gained = -math.expm1(-decay) / decay if abs(decay) > 1e-9 else 1.0
        values[vertex] = min(carried / inflow * math.exp(-decay) + source[vertex] * stay * gained, 1e9)
