"""The flight of drops through a 3-D field."""

import math
from typing import NamedTuple

import numpy as np

from ddms.air.drops.space.field import NestedCubes, SpaceField, air_at
from ddms.air.drops.straying import SET_BACK, has_strayed
from ddms.compute.arrays import Floats, Ints
from ddms.compute.jit import inlined, kernel, vectorised
from ddms.compute.series import decayed
from ddms.compute.threads import in_chunks
from ddms.geometry.boxes import Boxes
from ddms.geometry.metrics import area_vector
from ddms.geometry.nearest import nearest
from ddms.geometry.rays import first_hit, pierce
from ddms.geometry.surface import Surface
from ddms.geometry.vectors import Vector, dot, minus, norm, plus, put, row, times, unit
from ddms.geometry.walls import Walls
from ddms.physics.conditions import Conditions
from ddms.physics.drops import drag_factor, stokes_time

MOST_STEPS, MOST_STRAYINGS = 1000, 12  # a drop caught in an eddy or a corner counts as a miss,
AT_REST = 0.01  # and so does one that is slowed to this share of the stream's speed
LEE = 0.1  # the cosine to the wind beyond which no drop is followed to a wall


class Flight(NamedTuple):
    """What all drops share."""

    cubes: NestedCubes
    body: Boxes
    walls: Walls
    ice: float
    """The farthest that the body stands off the wall that the field knows."""
    drop_density: float
    air_density: float
    air_viscosity: float
    speed: float
    wind: Vector
    gravity: Vector
    tail: float
    """How far downwind the walls reach that a drop can hit."""


class Fates(NamedTuple):
    cells: Ints
    """Where each drop lands, or -1."""
    places: Floats
    """Where it lands, or else where it comes closest."""
    velocities: Floats
    clearances: Floats
    """Roughly how close a drop that misses comes."""


def flight_round(body: Surface, field: SpaceField, air: Conditions) -> Flight:
    some = body.points[:: len(body.points) // 5000 + 1]
    ice = 0.0 if body is field.wall else float(nearest(field.wall, some).distances.max())
    stream = air.density, air.viscosity, float(air.speed), tuple(air.wind), tuple(air.weight())
    exposed = body.cells[body.cell_normals @ air.wind < LEE]
    tail = float(np.max((body.points @ air.wind)[exposed], initial=np.min(body.points @ air.wind)))
    return Flight(field.cubes, body.boxes, field.walls, 1.5 * ice, air.drop_density, *stream, tail)


def fly(flight: Flight, starts: Floats, diameters: Floats) -> Fates:
    count = len(starts)
    fates = Fates(np.empty(count, dtype=int), np.empty((count, 3)), np.empty((count, 3)), np.empty(count))
    in_chunks(_fly_all, count, flight, starts, diameters, fates, least=30)
    return fates


@kernel
def _fly_all(first: int, last: int, flight: Flight, starts: Floats, diameters: Floats, fates: Fates) -> None:
    for drop in range(first, last):
        fates.cells[drop], place, velocity, fates.clearances[drop] = fly_one(
            flight, row(starts, drop), diameters[drop], flight.tail
        )
        put(fates.places, drop, place)
        put(fates.velocities, drop, velocity)


@vectorised
def fly_one(flight: Flight, place: Vector, diameter: float, goal: float) -> tuple[int, Vector, Vector, float]:
    """A drop's row of `Fates`. If it is stopped at a `goal` short of the tail, its place is where it stops.

    Each step crosses most of a cube, and is exact for the air and the drag at its middle.
    """
    response = stokes_time(diameter, flight.drop_density, flight.air_viscosity)
    reynolds_per_speed = flight.air_density * diameter / flight.air_viscosity
    velocity, clearance, side = air_at(flight.cubes, place)
    closest, slip, strayings = place, 0.0, 0
    for _ in range(MOST_STEPS):
        step = 0.7 * side / (norm(velocity) + 0.02 * flight.speed)
        middle = plus(place, step / 2, velocity)
        air, distance, side = air_at(flight.cubes, middle)
        halfway = 1 + step / 2 * slip / response
        slip = drag_factor(reynolds_per_speed * norm(minus(velocity, air)) / halfway)
        relaxation = response / slip
        terminal = plus(air, relaxation, flight.gravity)
        relaxed, lag = decayed(step * slip / response), minus(velocity, terminal)
        move = _within(flight.walls, place, plus(times(step, terminal), relaxation * relaxed, lag))

        if distance < flight.ice + 0.9 * side + 0.7 * norm(move):
            cell = first_hit(flight.body, place, move, 1.0)[0]
            if cell >= 0:
                share = pierce(flight.body.points, flight.body.cells, cell, place, move)[0]
                place, velocity = plus(place, share, move), plus(velocity, math.expm1(-share * step / relaxation), lag)
                normal = unit(area_vector(flight.body.points, flight.body.cells, cell))
                if not has_strayed(velocity, air, normal, flight.wind):
                    return cell, place, velocity, 0.0
                lift = _within(flight.walls, place, times(SET_BACK * side, normal))
                place, velocity = plus(place, 1.0, lift), plus(velocity, -dot(velocity, normal), normal)
                strayings += 1
                if strayings > MOST_STRAYINGS:
                    break
                continue
        if distance < clearance:
            clearance, closest = distance, plus(place, 0.5, move)
        place, velocity = plus(place, 1.0, move), plus(velocity, -relaxed, lag)
        if dot(velocity, velocity) < (AT_REST * flight.speed) ** 2:
            break
        beyond = dot(place, flight.wind) - goal
        if beyond > 0:
            closest = closest if goal >= flight.tail else plus(place, -beyond / dot(move, flight.wind), move)
            break
    return -1, closest, velocity, max(clearance - 0.9 * side, 0.0)


@inlined
def _within(walls: Walls, place: Vector, move: Vector) -> Vector:
    """The move, less what would carry a drop more than halfway to a wall."""
    now = place[walls.axis]
    allowed = min(max(move[walls.axis], (walls.low - now) / 2), (walls.high - now) / 2)
    return (move[0], allowed, move[2]) if walls.axis == 1 else (move[0], move[1], allowed)
