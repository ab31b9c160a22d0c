"""The boundary layer over a wall that is bare here, wet there and iced elsewhere, and changes from step to step."""

from typing import NamedTuple

import numpy as np

from ddms.compute.arrays import Floats
from ddms.ice.surface.heat_transfer import iced_heat_transfer
from ddms.ice.surface.layer.integral import boundary_layer, rough_tripping
from ddms.ice.surface.layer.stream import Stream
from ddms.ice.surface.skin import Skin, ice_cover
from ddms.loads import AirLoads
from ddms.physics import bare_wall, convection

SEPARATING = -0.0015  # the relative change of the edge speed over one momentum thickness, at which a bubble begins


class Convection(NamedTuple):
    """A surface at T loses `coefficient (T - recovery_temperature) + memory (T - upstream)` W/m^2."""

    coefficient: Floats
    recovery_temperature: Floats
    memory: Floats


class ChangingLayer:
    """All that depends only on the flow is found once."""

    def __init__(self, stream: Stream, skin: Skin, loads: AirLoads) -> None:
        self._stream, self._grain, self._given_recovery = stream, skin.grain, loads.recovery_temperature
        self._roughness = skin.roughness
        speed, thickness, ones = stream.speed, stream.laminar_thickness, np.ones_like(stream.speed)
        self._laminar = bare_wall.laminar_heat_transfer(stream.laminar_heat)
        turbulent_reynolds = speed * stream.turbulent_thickness / stream.viscosity
        smooth = convection.smooth_heat_transfer(stream.density * speed, turbulent_reynolds)
        self._turbulent = np.maximum(_held_over_bubbles(stream, smooth), self._laminar)
        covered = skin._replace(cover=ones)
        attached = boundary_layer(stream, covered).heat_transfer
        self._on_ice = iced_heat_transfer(stream.surface, stream.air, covered, attached, loads.impingement)

        reynolds, self._gradient = (
            speed * thickness / stream.viscosity,
            thickness**2 * stream.acceleration / stream.viscosity,
        )
        self._natural_tripping = speed / thickness * bare_wall.natural_tripping(reynolds, self._gradient)
        self._receptivity = speed / thickness * bare_wall.receptivity(reynolds)
        self._ice_tripping = rough_tripping(stream, skin.roughness, skin.grain)

        self.upstream_mean = stream.fading_mean(bare_wall.FORGETTING / stream.integral(ones, 2.0, 1.5))
        """The mean of the values upstream that the layer still remembers."""

    def convection(self, ice_heights: Floats, film_heights: Floats, celsius: Floats) -> Convection:
        """All ice trips the layer. But that behind a warm wall is frozen runback, which is as smooth as the wall."""
        stream, cover = self._stream, ice_cover(ice_heights, self._roughness)
        behind_warmth = stream.intermittency(np.clip(celsius, 0, 1) * stream.speed / self._grain)
        rough = cover * (1 - behind_warmth)
        disturbance = bare_wall.wet_tripping(film_heights, celsius)
        disturbance += bare_wall.cloud_tripping(stream.air, self._gradient, celsius)
        tripping = self._natural_tripping + self._receptivity * disturbance + cover * self._ice_tripping
        turbulent = stream.intermittency(tripping)

        laminar_part, turbulent_part = (1 - turbulent) * self._laminar, turbulent * self._turbulent
        coefficient = (laminar_part + turbulent_part) ** (1 - rough) * self._on_ice**rough
        memory = bare_wall.LAMINAR_MEMORY * laminar_part + bare_wall.TURBULENT_MEMORY * turbulent_part
        recovery = stream.recovery_temperature(turbulent) if self._given_recovery is None else self._given_recovery
        return Convection(coefficient, recovery, (1 - rough) * memory)


def _held_over_bubbles(stream: Stream, heat_transfer: Floats) -> Floats:
    """Potential flow comes to rest before a ridge of ice. Real air separates there, and goes on cooling the wall."""
    slowing = stream.turbulent_thickness * stream.acceleration / (SEPARATING * stream.speed)
    renewing = np.clip(1 - slowing, 1e-6, 1) ** 2 * stream.speed / (10 * stream.turbulent_thickness)
    held = stream.fading_mean(renewing)(heat_transfer)
    return np.maximum(heat_transfer, held)
