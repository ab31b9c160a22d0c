"""What an air source gives to the ice."""

from dataclasses import dataclass, fields
from typing import Protocol

import numpy as np

from ddms.arrays import Floats
from ddms.errors import InputError
from ddms.geometry.surface import Surface


@dataclass(frozen=True)
class AirLoads:
    """Loads at the vertices of the present iced surface, in SI units."""

    shear: Floats
    """(vertices, 3): traction of the air, pointing with the flow. (vertices, 2) serves in 2-D."""
    pressure: Floats
    """Above the free stream's."""
    impingement: Floats
    """Water that arrives and stays, kg/(m^2 s)."""
    heat_transfer: Floats | None = None
    """Convection coefficient; if absent, a boundary layer on the pressure and shear gives it."""
    recovery_temperature: Floats | None = None
    """Temperature of a dry, insulated wall; if absent, it follows from the pressure."""

    def check(self, surface: Surface) -> None:
        """Refuse loads that do not fit the surface or that no air could exert."""
        count = len(surface.points)
        for name in (field.name for field in fields(self)):
            values = getattr(self, name)
            if values is None:
                continue
            shapes = {(count, surface.dimension), (count, 3)} if name == "shear" else {(count,)}
            if np.shape(values) not in shapes:
                raise InputError(f"The load '{name}' has shape {np.shape(values)}; give {min(shapes)}.")
            if not np.isfinite(values).all():
                vertex = np.argwhere(~np.isfinite(values))[0, 0]
                raise InputError(f"The load '{name}' is NaN or infinite at vertex {vertex}; give numbers.")
            if name not in ("shear", "pressure") and np.min(values) < 0:
                raise InputError(f"The load '{name}' is {np.min(values):g} somewhere; it cannot be negative.")


class AirSource(Protocol):
    """Anything that can say what the air does to a surface."""

    def loads(self, surface: Surface, time: float) -> AirLoads:
        """The loads on the iced surface, under the conditions that hold from `time` on."""
        ...
