"""Loads from three parts that do not know each other: a flow, the drops in it, and a boundary layer under it."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from ddms.air.drops.impingement import impingement
from ddms.air.flow.flow import FlowSolver
from ddms.air.layer.iced import iced_heat_transfer
from ddms.air.layer.integral import boundary_layer
from ddms.air.layer.stream import Stream
from ddms.air.loads import AirLoads
from ddms.air.scene import Scene
from ddms.compute.threads import both, one_blas_thread
from ddms.geometry.surface import Surface
from ddms.physics.conditions import Conditions


class FlownSource:
    def __init__(self, scene: Scene, solver: FlowSolver) -> None:
        self._scene, self._solver = scene, solver

    def loads(self, surface: Surface, time: float) -> AirLoads:
        with one_blas_thread():
            return self.loads_in(surface, self._scene.conditions_at(time))

    def loads_in(self, surface: Surface, air: Conditions, crossflow: float = 0.0) -> AirLoads:
        """`crossflow` is a further, uniform speed along the span of a 2-D section."""
        options, skin = self._scene.options, self._scene.skin(surface, air)
        flow = self._solver.solve(surface, air, skin)
        catch = partial(impingement, surface, flow.field, air, skin, options)
        if flow.is_viscous:
            return AirLoads(flow.along_wall, flow.pressure, catch())

        whole_stream = replace(air, speed=math.hypot(air.speed, crossflow))
        water, layer = both(
            catch, lambda: boundary_layer(Stream(surface, whole_stream, flow.along_wall, crossflow), skin)
        )
        shear = layer.friction[:, None] * (flow.along_wall + np.array([0, 0, crossflow]))
        if options.wall_may_stay_bare:  # its heat transfer changes from step to step, so the simulation finds it
            return AirLoads(shear, flow.pressure, water)
        given = options.heat_transfer
        if given is None:
            heat_transfer = iced_heat_transfer(surface, whole_stream, skin, layer.heat_transfer, water)
        else:
            heat_transfer = np.full(len(water), given)
        return AirLoads(shear, flow.pressure, water, heat_transfer, layer.recovery_temperature)
