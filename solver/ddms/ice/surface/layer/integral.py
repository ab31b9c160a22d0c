"""An integral boundary layer on a rough wall, tripped by the roughness of the ice."""

from typing import NamedTuple

import numpy as np

from ddms.compute.arrays import Floats
from ddms.ice.surface.layer.stream import Stream
from ddms.ice.surface.skin import Skin
from ddms.physics import convection
from ddms.physics.rough_ice import tripping_reynolds, turbulent_gain


class BoundaryLayer(NamedTuple):
    friction: Floats
    """Shear over edge velocity, kg/(m^2 s)."""
    heat_transfer: Floats
    recovery_temperature: Floats


def boundary_layer(stream: Stream, skin: Skin) -> BoundaryLayer:
    air, speed, density, viscosity = stream.air, stream.speed, stream.density, stream.viscosity
    roughness = skin.present_roughness
    turbulent = stream.intermittency(rough_tripping(stream, roughness, skin.grain))
    laminar_friction = density * convection.laminar_friction(viscosity, stream.laminar_thickness, stream.acceleration)
    friction = convection.turbulent_friction(viscosity, speed, stream.turbulent_thickness, roughness)
    roughness_reynolds = speed * np.sqrt(friction) * roughness / viscosity
    turbulent_heat = convection.turbulent_heat_transfer(density * speed, friction, roughness_reynolds)

    # Ice is stirred by drops and by its own roughness, so the shear in its hollows is no less than at the clean nose.
    nose_heat = convection.nose_heat_transfer(air.conductivity, viscosity, air.speed, skin.nose_diameter)
    laminar_friction = np.maximum(laminar_friction, skin.cover * convection.nose_friction(nose_heat))
    turbulent_heat *= turbulent_gain(skin.cover)
    return BoundaryLayer(
        (1 - turbulent) * laminar_friction + turbulent * density * speed * friction,
        (1 - turbulent) * stream.laminar_heat + turbulent * np.maximum(turbulent_heat, stream.laminar_heat),
        stream.recovery_temperature(turbulent),
    )


def rough_tripping(stream: Stream, roughness: Floats, grain: Floats) -> Floats:
    """The rate, 1/s, at which the roughness trips the layer."""
    at_tops = convection.speed_at_roughness(stream.speed, roughness, stream.laminar_thickness)
    excess = np.maximum(at_tops * roughness / (stream.viscosity * tripping_reynolds(stream.air)) - 1, 0)
    return excess * stream.speed / np.maximum(grain, roughness)
