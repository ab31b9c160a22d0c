"""How the droplets' water is lent to their neighbours' columns, and taken back after freezing.

A column's film is the kernel's sum over the droplets near. Each droplet's weights are scaled to add up to one over
the patches that it reaches, so the columns hold exactly the droplets' water, and what freezes is taken off exactly.
"""

from typing import NamedTuple

import numpy as np

from ddms.compute.arrays import Floats
from ddms.compute.jit import kernel
from ddms.compute.threads import in_chunks
from ddms.meshfree.droplets import CarryingDroplets
from ddms.meshfree.kernel import WORTH_SHARING, Neighbourhoods

MIXING = 1.0
"""The share of its water that a droplet leaves to its neighbours for each smoothing length that it moves.

Merging alone would gather the film into a few fast lumps.
"""


class Loan(NamedTuple):
    """One entry for each droplet and its column."""

    areas: Floats
    mixing: Floats
    """The share of the droplet's water that stays in the columns that it is lent to."""
    spread: Floats
    """The droplet's mass over the sum of its weights times the areas."""
    film: Floats
    """The water in the column, kg."""
    mixed: Floats
    """The part of it that stays."""
    temperatures: Floats


def lend_water(droplets: CarryingDroplets, near: Neighbourhoods, areas: Floats, paths: Floats) -> Loan:
    loan = Loan(areas, np.minimum(MIXING / near.length * paths, 1), *np.zeros((4, len(areas))))
    in_chunks(_spread, len(near.droplets), droplets, near, loan, least=4 * WORTH_SHARING)
    in_chunks(_gather, len(near.droplets), droplets, near, loan, least=4 * WORTH_SHARING)
    return loan


def take_water_back(
    droplets: CarryingDroplets, near: Neighbourhoods, loan: Loan, film: Floats, temperatures: Floats
) -> None:
    """The lenders share a column's loss. A column's gain goes to its own droplet."""
    kept = np.minimum(film, loan.film) / (loan.film + 1e-300)
    droplets.masses[:] = kept * loan.mixed + np.maximum(film - loan.film, 0)
    droplets.temperatures[:] = temperatures
    in_chunks(
        _repay, len(near.droplets), droplets, near, loan, kept * loan.areas, temperatures, least=4 * WORTH_SHARING
    )


def even_out(droplets: CarryingDroplets, near: Neighbourhoods, paths: Floats) -> None:
    """Mix the water apart from any loan, by each droplet's area as the kernel sees it, 1 / sum W.

    The patches' areas vary by whole tiles. Mixing by those ripples an even film, and on a fast one the ripples grow.
    """
    if not paths.any():
        return
    areas = np.zeros(len(paths))
    _fill_kernel_areas(near, areas)
    loan = lend_water(droplets, near, areas, paths)
    take_water_back(droplets, near, loan, loan.film, loan.temperatures)


@kernel
def _fill_kernel_areas(near: Neighbourhoods, areas: Floats) -> None:
    for line in range(len(near.droplets)):
        areas[near.droplets[line]] = 1 / near.weights[line, : near.counts[line]].sum()


@kernel
def _spread(first: int, last: int, droplets: CarryingDroplets, near: Neighbourhoods, loan: Loan) -> None:
    for line in range(first, last):
        total = 0.0
        for entry in range(near.counts[line]):
            total += near.weights[line, entry] * loan.areas[near.others[line, entry]]
        loan.spread[near.droplets[line]] = droplets.masses[near.droplets[line]] / total


@kernel
def _gather(first: int, last: int, droplets: CarryingDroplets, near: Neighbourhoods, loan: Loan) -> None:
    for line in range(first, last):
        own, film, mixed, heat = near.droplets[line], 0.0, 0.0, 0.0
        for entry in range(near.counts[line]):
            other = near.others[line, entry]
            part = near.weights[line, entry] * loan.spread[other]
            film += part
            mixed += part * loan.mixing[other]
            heat += part * droplets.temperatures[other]
        loan.film[own], loan.mixed[own] = loan.areas[own] * film, loan.areas[own] * mixed
        loan.temperatures[own] = heat / (film + 1e-300)


@kernel
def _repay(
    first: int,
    last: int,
    droplets: CarryingDroplets,
    near: Neighbourhoods,
    loan: Loan,
    kept_areas: Floats,
    temperatures: Floats,
) -> None:
    for line in range(first, last):
        own, mass, heat = near.droplets[line], 0.0, 0.0
        lent = (1 - loan.mixing[own]) * loan.spread[own]
        for entry in range(near.counts[line]):
            other = near.others[line, entry]
            part = lent * near.weights[line, entry] * kept_areas[other]
            mass, heat = mass + part, heat + part * temperatures[other]
        heat += droplets.masses[own] * temperatures[own]
        droplets.masses[own] += mass
        droplets.temperatures[own] = heat / (droplets.masses[own] + 1e-300)
