"""How much of a cloud lands where on an outline."""

import math

import numpy as np

from ddms.air.field import VelocityField
from ddms.air.skin import Skin
from ddms.air.trajectory import Flight, fly
from ddms.arrays import Floats
from ddms.case import Case
from ddms.geometry.boxes import Boxes
from ddms.geometry.metrics import Metrics
from ddms.geometry.smoothing import smoothed
from ddms.geometry.surface import Surface
from ddms.jit import kernel
from ddms.physics.conditions import Conditions
from ddms.physics.drops import retained_share
from ddms.physics.rough_ice import splashed_share

UPSTREAM = 15.0  # body lengths ahead at which the drops set out
HALVINGS = 22  # the narrowest stream tube is 2^-22 of the widest


def impingement(case: Case, outline: Surface, field: VelocityField, air: Conditions, skin: Skin) -> Floats:
    """The flux of water that stays on an iced outline, kg/(m^2 s)."""
    catch = collection_efficiency(outline, field, air, case.model.droplets, case.cloud.splashing)
    if case.cloud.splashing:
        catch *= 1 - skin.cover * splashed_share(air)
    return air.water_flux * np.maximum(smoothed(outline, catch, skin.grain), 0)


def collection_efficiency(
    outline: Surface, field: VelocityField, air: Conditions, droplets: int, splashing: bool
) -> Floats:
    """Water that stays at each vertex over the free stream's flux, for the cloud's whole spectrum.

    About `droplets` drops of each size would land on a wholly wetted outline.
    """
    points = outline.points[:, 0] + 1j * outline.points[:, 1]
    wind = complex(*air.wind[:2])
    downwind = (points / wind).real
    length = float(np.ptp(outline.points, axis=0).max())
    nose, tail = points[np.argmin(downwind)], points[np.argmax(downwind)]
    start, across = nose - UPSTREAM * length * wind, 4j * length * wind
    caught, stack = np.zeros(len(points)), np.empty((HALVINGS + 2, 3))
    for share, size in air.spectrum:
        flight = Flight(air.mvd * size, air.density, air.viscosity, wind, air.speed, tail)
        cells = np.zeros(len(points))
        lwc = air.lwc if splashing else -1.0
        _catch(field, outline.boxes, outline.metrics, flight, start, across, len(points) / droplets, lwc, stack, cells)
        caught += share * abs(across) * cells
    return outline.share_to_vertices(caught) / outline.areas


@kernel
def _catch(
    field: VelocityField,
    body: Boxes,
    metrics: Metrics,
    flight: Flight,
    start: complex,
    across: complex,
    widest_landing: float,
    lwc: float,
    stack: Floats,
    caught: Floats,
) -> None:
    """Halve stream tubes, from start - across upward, until each lands on a few cells or misses.

    The same halving finds the impingement limits and the edges of shadows. Each row of the stack is
    a drop still to be passed: its offset, its landing and the share of it that stays.
    """
    low, low_landing, low_kept = _release(field, body, metrics, flight, start, across, -1.0, lwc)
    stack[0, 0], stack[0, 1], stack[0, 2] = _release(field, body, metrics, flight, start, across, 1.0, lwc)
    depth = 0
    while depth >= 0:
        high, landing, kept = stack[depth, 0], stack[depth, 1], stack[depth, 2]
        both_land = min(landing, low_landing) >= 0
        is_resolved = abs(landing - low_landing) <= widest_landing if both_land else landing == low_landing
        if not is_resolved and high - low > 2.0 ** (1 - HALVINGS):
            depth += 1
            middle = _release(field, body, metrics, flight, start, across, (low + high) / 2, lwc)
            stack[depth, 0], stack[depth, 1], stack[depth, 2] = middle
            continue
        if both_land and is_resolved:
            _lay_down((high - low) * (kept + low_kept) / 2, low_landing, landing, metrics.cell_areas, caught)
        low, low_landing, low_kept, depth = high, landing, kept, depth - 1


@kernel
def _release(
    field: VelocityField,
    body: Boxes,
    metrics: Metrics,
    flight: Flight,
    start: complex,
    across: complex,
    offset: float,
    lwc: float,
) -> tuple[float, float, float]:
    landing, velocity = fly(field, body, flight, start + offset * across)
    if landing < 0 or lwc < 0:
        return offset, landing, 1.0
    normal = metrics.cell_normals[int(landing)]
    sine = min(abs(velocity.real * normal[0] + velocity.imag * normal[1]) / abs(velocity), 1.0)
    return offset, landing, retained_share(flight.diameter, abs(velocity), sine, lwc)


@kernel
def _lay_down(amount: float, one: float, other: float, lengths: Floats, caught: Floats) -> None:
    """Spread an amount evenly along the outline between two landings."""
    low, high = min(one, other), max(one, other) + 1e-12
    reach = 0.0
    for cell in range(int(low), math.ceil(high)):
        reach += lengths[cell] * (min(high, cell + 1) - max(low, cell))
    for cell in range(int(low), math.ceil(high)):
        caught[cell] += amount * lengths[cell] * (min(high, cell + 1) - max(low, cell)) / reach
