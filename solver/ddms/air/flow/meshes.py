"""The built-in flow round a closed triangle mesh, or one that walls close."""

import numpy as np

from ddms.air.drops.space.field import finest_sides, planned_field
from ddms.air.flow.compressibility import compressible_speeds
from ddms.air.flow.flow import Flow
from ddms.air.flow.panels.induction import Vortices, induced_velocities, vortices_of
from ddms.air.flow.panels.paneling import Paneler, Panels
from ddms.air.flow.panels.solution import Equations, Solution, equations_of, solve
from ddms.compute.arrays import Floats, unit_rows
from ddms.compute.threads import both
from ddms.errors import RunError
from ddms.geometry.nearest import nearest
from ddms.geometry.scales import body_scales
from ddms.geometry.smoothing import smoothed
from ddms.geometry.surface import Surface
from ddms.geometry.walls import Walls
from ddms.ice.surface.layer.edge import edge_pressure
from ddms.ice.surface.skin import Skin
from ddms.physics.conditions import Conditions

MOST_UNKNOWNS = 10_000  # their matrix and its copies take 2.4 GB


class MeshFlow:
    def __init__(self, clean: Surface, walls: Walls) -> None:
        self._walls, self._sides = walls, finest_sides(clean)
        self._paneler = Paneler(clean, body_scales(clean), walls)

    def solve(self, surface: Surface, air: Conditions, skin: Skin) -> Flow:
        panels = self._paneler.panels(surface)
        if len(panels.surface.points) > MOST_UNKNOWNS:
            raise RunError(
                f"The built-in flow would need {len(panels.surface.points):,} panel vertices for this mesh, over its "
                f"limit of {MOST_UNKNOWNS:,}; leave out its small details, or give a CFD solution as air.file.volume."
            )
        equations = equations_of(panels, self._walls, air.wind)
        solved, fill_field = both(
            lambda: self._solved(equations, air.wind),
            lambda: planned_field(panels.surface, self._sides[panels.origins], self._walls),
        )
        solution, vortices = solved
        field, edge = both(
            lambda: fill_field(lambda places: air.speed * (air.wind + induced_velocities(vortices, places))),
            lambda: _edge_velocity(surface, panels, air.speed * solution.corner_velocities, skin.grain),
        )
        speeds = compressible_speeds(air, np.linalg.norm(edge, axis=1))
        return Flow(field, edge_pressure(air, speeds), speeds[:, None] * unit_rows(edge))

    def _solved(self, equations: Equations, wind: Floats) -> tuple[Solution, list[Vortices]]:
        solution = solve(equations, wind)
        if not np.isfinite(solution.strengths).all():
            raise RunError("The built-in flow found no solution; see whether parts of the mesh touch or cross.")
        return solution, vortices_of(solution)


def _edge_velocity(surface: Surface, panels: Panels, corner_velocities: Floats, grain: Floats) -> Floats:
    """The panels' velocity at the vertices of the finer surface that they stand for."""
    found = nearest(panels.surface, surface.points)
    edge = np.einsum("ij,ijk->ik", found.weights, corner_velocities[found.cells])
    return surface.tangential(smoothed(surface, surface.tangential(edge), grain))
