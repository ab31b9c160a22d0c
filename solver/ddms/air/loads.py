"""What an air source gives to the ice."""

from dataclasses import dataclass, fields
from typing import Protocol

import numpy as np

from ddms.compute.arrays import Floats, in_three_dimensions
from ddms.errors import InputError
from ddms.geometry.surface import Surface

_LOWEST = {"impingement": 0, "heat_transfer": 0, "recovery_temperature": 150}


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

    def checked(self, surface: Surface) -> "AirLoads":
        """A copy in the solver's own layout. Loads that do not fit, or that no air could exert, are refused."""
        count, loads = len(surface.points), {}
        for name in (field.name for field in fields(self) if getattr(self, field.name) is not None):
            values = np.array(getattr(self, name), dtype=float, order="C")
            shapes = {(count, surface.dimension), (count, 3)} if name == "shear" else {(count,)}
            if values.shape not in shapes:
                raise InputError(f"The load '{name}' has shape {values.shape}; give {min(shapes)}.")
            if not np.isfinite(values).all():
                vertex = np.argwhere(~np.isfinite(values))[0, 0]
                raise InputError(f"The load '{name}' is NaN or infinite at vertex {vertex}; give numbers.")
            if values.min() < _LOWEST.get(name, -np.inf):
                raise InputError(f"The load '{name}' falls to {values.min():g}; it must be {_LOWEST[name]} or more.")
            loads[name] = values
        loads["shear"] = in_three_dimensions(loads["shear"])
        return AirLoads(**loads)


class AirSource(Protocol):
    """Anything that can say what the air does to a surface."""

    def loads(self, surface: Surface, time: float) -> AirLoads:
        """The loads on the iced surface, under the conditions that hold from `time` on."""
        ...


def check_gauge(pressure: Floats, free_stream: float, origin: str, setting: str) -> None:
    """Refuse a pressure that is plainly absolute, or that has had the reference taken off twice."""
    if abs(typical := float(np.median(pressure))) > 0.6 * free_stream:
        raise InputError(
            f"{origin}: the gauge pressure comes to {typical:.0f} Pa on most of the surface; "
            f"set {setting} to the pressure of the free stream if it is absolute, and to 0 if not."
        )
