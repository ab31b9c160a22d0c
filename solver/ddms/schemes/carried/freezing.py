"""The Stefan problem under each droplet, and what it does to the droplet's heights and volume."""

from typing import NamedTuple

import numpy as np

from ddms.compute.arrays import Floats
from ddms.compute.jit import kernel
from ddms.geometry.vectors import put, row, times
from ddms.ice.anchors import Columns, Drainage, Exchange, Exposure, advance_columns
from ddms.meshfree.droplets import CarryingDroplets
from ddms.meshfree.kernel import Neighbourhoods
from ddms.meshfree.profiles import fill_first_profile, project_profile
from ddms.meshfree.riding import correct_positions
from ddms.meshfree.sharing import Loan, lend_water, take_water_back
from ddms.physics.material import Material
from ddms.schemes.carried.sources import Footprints


class Freezing(NamedTuple):
    """The columns after a step, with what they were given and what they gave."""

    exposure: Exposure
    footprints: Footprints
    loan: Loan
    columns: Columns
    exchange: Exchange


def solve_stefan_problems(
    droplets: CarryingDroplets,
    near: Neighbourhoods,
    paths: Floats,
    exposure: Exposure,
    footprints: Footprints,
    material: Material,
    duration: float,
) -> Freezing:
    loan = lend_water(droplets, near, footprints.areas, paths)
    _fit_water_profiles(droplets, loan, exposure, material)
    ice = material.solid_density * footprints.ice_volumes
    columns = Columns(footprints.areas, ice, loan.film.copy(), droplets.profiles)
    exchange = advance_columns(material, columns, exposure, Drainage.none(len(ice)), duration)
    return Freezing(exposure, footprints, loan, columns, exchange)


def update_heights_and_volumes(
    droplets: CarryingDroplets, near: Neighbourhoods, freezing: Freezing, material: Material
) -> tuple[Floats, Floats]:
    """Also lift the droplets onto the new ice. Returns the water that drips off, and its temperatures."""
    film, drips, temperatures = np.empty((3, len(droplets.masses)))
    _update_heights(droplets, freezing.columns, freezing.footprints, material, film, drips, temperatures)
    take_water_back(droplets, near, freezing.loan, film, temperatures)
    correct_positions(droplets)
    return drips, temperatures


@kernel
def _fit_water_profiles(droplets: CarryingDroplets, loan: Loan, exposure: Exposure, material: Material) -> None:
    """A newly wet column gets the paper's first profile. The others are projected to their new film height."""
    for own in range(len(loan.film)):
        if loan.film[own] == 0:
            continue
        height = loan.film[own] / (material.liquid_density * loan.areas[own])
        profile, air, mean = droplets.profiles[own, 1], exposure.air_temperature[own], loan.temperatures[own]
        cooling = exposure.heat_transfer[own] / material.liquid_conductivity
        if droplets.film_heights[own] == 0:
            fill_first_profile(profile, cooling * height, air, mean)
        else:
            project_profile(profile, cooling * (air - profile[-1]), height - droplets.film_heights[own], mean)


@kernel
def _update_heights(
    droplets: CarryingDroplets,
    columns: Columns,
    footprints: Footprints,
    material: Material,
    film: Floats,
    drips: Floats,
    temperatures: Floats,
) -> None:
    for own in range(len(film)):
        area, before, after = columns.areas[own], footprints.ice_volumes[own], columns.ice[own] / material.solid_density
        if after >= before:
            droplets.ice_heights[own] += (after - before) / area
        else:  # melting thins the whole patch in proportion, so that no part of it sinks into the wall
            mean_area = (area + footprints.wall_areas[own]) / 2
            left = 1 - (1 - after / before) * mean_area / area if after > 0 else 0.0
            droplets.ice_heights[own] *= left
            put(droplets.ice_slopes, own, times(left, row(droplets.ice_slopes, own)))
        film[own] = min(columns.film[own], material.deepest_film * material.liquid_density * area)
        drips[own] = columns.film[own] - film[own]
        droplets.film_heights[own] = film[own] / (material.liquid_density * area)
        temperatures[own] = droplets.profiles[own, 1].mean()
