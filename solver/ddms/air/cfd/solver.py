"""What another program must do to be a flow."""

from pathlib import Path
from typing import NamedTuple, Protocol

from ddms.air.cfd.domain import Domain
from ddms.air.cfd.mesh import AirMesh
from ddms.air.flow.volume import Volume
from ddms.compute.arrays import Floats
from ddms.geometry.surface import Surface
from ddms.physics.conditions import Conditions


class PlaneSolution(NamedTuple):
    """A steady flow round outlines, in SI units."""

    shear: Floats
    """(wall vertices, 2), pointing with the flow."""
    pressure: Floats
    """Gauge, at the wall's vertices."""
    places: Floats
    velocities: Floats
    log: Path


class SpaceSolution(NamedTuple):
    """A steady flow round a 3-D body."""

    wall: Surface
    """The solver's own mesh of it."""
    pressure: Floats
    along_wall: Floats
    """The shear if the flow is viscous, and else its velocity."""
    is_viscous: bool
    volume: Volume
    log: Path


class CfdSolver(Protocol):
    y_plus: float
    """The height of the first cell that its wall treatment wants."""

    def solve(self, mesh: AirMesh, air: Conditions, folder: Path) -> PlaneSolution: ...

    def solve_body(self, domain: Domain, air: Conditions, folder: Path) -> SpaceSolution:
        """Mesh the domain too."""
        ...
