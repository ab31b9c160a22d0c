"""What an air source is given in place of the case."""

from collections.abc import Callable
from typing import NamedTuple

from ddms.air.inlets import Intake
from ddms.geometry.axes import Axes
from ddms.geometry.surface import Surface
from ddms.geometry.walls import Walls
from ddms.ice.surface.options import AirOptions
from ddms.ice.surface.skin import Skin, ice_skin, smooth_skin
from ddms.physics.conditions import Conditions


class Scene(NamedTuple):
    clean: Surface
    axes: Axes
    """Those in which the user's files are written."""
    conditions_at: Callable[[float], Conditions]
    options: AirOptions
    enclosure: Callable[[Surface], tuple[Surface, Walls]]
    """Gives a 3-D surface as the air meets it, and the walls that close it."""
    intakes: tuple[Intake, ...] = ()

    def skin(self, surface: Surface, air: Conditions) -> Skin:
        if self.options.is_smooth:
            return smooth_skin(self.clean, self.options.roughness)
        return ice_skin(self.clean, surface, air, self.options.roughness)
