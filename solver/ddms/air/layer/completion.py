"""Heat transfer for loads that come without it."""

from dataclasses import replace

import numpy as np

from ddms.air.analytic import PAPER_HEAT_TRANSFER
from ddms.air.layer.changing import ChangingLayer
from ddms.air.layer.edge import edge_velocity
from ddms.air.layer.iced import iced_heat_transfer
from ddms.air.layer.integral import boundary_layer
from ddms.air.layer.skin import Skin, ice_skin
from ddms.air.layer.stream import Stream
from ddms.air.loads import AirLoads
from ddms.case import Case
from ddms.compute.arrays import Floats
from ddms.geometry.surface import Surface
from ddms.physics.conditions import Conditions


def with_heat_transfer(loads: AirLoads, surface: Surface, air: Conditions, case: Case, clean: Surface) -> AirLoads:
    """The loads, with whichever of heat transfer and recovery temperature they lack.

    They come from a boundary layer; the paper's values serve for its physics, and where no air flows.
    """
    if loads.heat_transfer is not None and loads.recovery_temperature is not None:
        return loads
    if not _has_layer(loads, case):
        heat_transfer, recovery = (np.full(len(surface.points), v) for v in (PAPER_HEAT_TRANSFER, air.temperature))
    else:
        skin = ice_skin(case, air, clean, surface)
        _, attached, recovery = boundary_layer(_stream(loads, surface, air), skin)
        heat_transfer = iced_heat_transfer(surface, air, skin, attached, loads.impingement)
    if case.air.heat_transfer_coefficient is not None:
        heat_transfer = np.full(len(surface.points), case.air.heat_transfer_coefficient)
    derived = {"heat_transfer": heat_transfer, "recovery_temperature": recovery}
    return replace(loads, **{name: values for name, values in derived.items() if getattr(loads, name) is None})


def shear_under(pressure: Floats, heading: Floats, surface: Surface, air: Conditions, skin: Skin) -> Floats:
    """The shear of a boundary layer under a pressure. The air runs along `heading`, or else with the wind."""
    edge = edge_velocity(surface, air, pressure, heading)
    return boundary_layer(Stream(surface, air, edge), skin).friction[:, None] * edge


def changing_layer(
    loads: AirLoads, surface: Surface, air: Conditions, case: Case, clean: Surface
) -> ChangingLayer | None:
    """The layer over a wall that may stay bare, unless the loads or the case say what the heat transfer is."""
    if loads.heat_transfer is not None or case.air.heat_transfer_coefficient is not None or not _has_layer(loads, case):
        return None
    return ChangingLayer(_stream(loads, surface, air), ice_skin(case, air, clean, surface), loads)


def _has_layer(loads: AirLoads, case: Case) -> bool:
    return case.model.physics == "icing" and bool(loads.shear.any() or loads.pressure.any())


def _stream(loads: AirLoads, surface: Surface, air: Conditions) -> Stream:
    return Stream(surface, air, edge_velocity(surface, air, loads.pressure, loads.shear))
