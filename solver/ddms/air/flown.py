"""Loads from two parts that do not know each other: a flow, and the drops in it."""

from dataclasses import replace

import numpy as np

from ddms.air.drops.impingement import impingement
from ddms.air.flow.flow import FlowSolver
from ddms.air.scene import Scene
from ddms.compute.threads import one_blas_thread
from ddms.geometry.surface import Surface
from ddms.ice.surface.iced_loads import IcedLoads
from ddms.ice.surface.losses import water_that_stays
from ddms.loads import AirLoads
from ddms.physics.conditions import Conditions


class FlownSource:
    def __init__(self, scene: Scene, solver: FlowSolver) -> None:
        self._scene, self._solver = scene, solver

    def loads(self, surface: Surface, time: float) -> AirLoads:
        """The paper's physics adds nothing to its loads, so it is given those on the ice."""
        air = self._scene.conditions_at(time)
        with one_blas_thread():
            loads = self.on_smooth_wall(surface, air)
            return loads if self._scene.options.physics.has_rough_ice else self.on_ice(loads, surface, air)

    def on_smooth_wall(self, surface: Surface, air: Conditions) -> AirLoads:
        skin = self._scene.skin(surface, air)
        flow = self._solver.solve(surface, air, skin)
        water, retained = impingement(surface, flow.field, air, skin, self._scene.options.droplets)
        shear, edge = (flow.along_wall, None) if flow.is_viscous else (np.zeros_like(flow.along_wall), flow.along_wall)
        return AirLoads(shear, flow.pressure, water, edge_velocity=edge, retained_share=retained)

    def on_ice(self, loads: AirLoads, surface: Surface, air: Conditions, crossflow: float = 0.0) -> AirLoads:
        """`crossflow` is a further, uniform speed along the span of a 2-D section."""
        skin, options = self._scene.skin(surface, air), self._scene.options
        if loads.edge_velocity is None:
            return replace(loads, impingement=water_that_stays(loads, surface, air, skin, options), after_losses=True)
        return IcedLoads(loads, surface, air, skin, options, crossflow).loads()
