"""What a flow solver must do to be an air source."""

from pathlib import Path
from typing import NamedTuple, Protocol

from ddms.air.cfd.mesh import AirMesh
from ddms.arrays import Floats
from ddms.physics.conditions import Conditions


class Flow(NamedTuple):
    """A steady flow, in SI units."""

    shear: Floats
    """(wall vertices, 2), pointing with the flow."""
    pressure: Floats
    """Gauge, at the wall's vertices."""
    places: Floats
    velocities: Floats
    log: Path


class FlowSolver(Protocol):
    y_plus: float
    """The height of the first cell that its wall treatment wants."""

    def solve(self, mesh: AirMesh, air: Conditions, folder: Path) -> Flow: ...
