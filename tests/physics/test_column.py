import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from ddms.ice.column import Drying, Material, Surroundings, advance_column
from ddms.ice.layer import Supply

WATER = Material()
ICE_DIFFUSIVITY = WATER.ice_conductivity / (WATER.ice_density * WATER.ice_heat_capacity)
WATER_DIFFUSIVITY = WATER.water_conductivity / (WATER.water_density * WATER.water_heat_capacity)
INSULATED = Supply(0.0, 0.0)


def run(ice, film, start, wall, duration=10.0, steps=1000, cells=150):
    profile, work = np.outer(start, np.ones(cells)), np.empty((2, 3, cells))
    for _ in range(steps):
        ice, film, *_ = advance_column(WATER, Surroundings(duration / steps, wall, INSULATED), ice, film, profile, work)
    return ice, film


def neumann_front(cold, warm, ice_is_deep):
    """The front's place over sqrt(t). Freezing pushes the water away, since ice is the lighter."""

    def imbalance(rate):
        ice_side, water_side = (
            rate / math.sqrt(4 * ICE_DIFFUSIVITY),
            0.917 * rate / math.sqrt(4 * WATER_DIFFUSIVITY),
        )
        into_ice = cold * math.exp(-(ice_side**2)) / (ice_is_deep + math.erf(ice_side)) / math.sqrt(ICE_DIFFUSIVITY)
        from_water = warm * math.exp(-(water_side**2)) / math.erfc(water_side) / math.sqrt(WATER_DIFFUSIVITY)
        conducted = (WATER.ice_conductivity * into_ice - WATER.water_conductivity * from_water) / math.sqrt(math.pi)
        return conducted - WATER.ice_density * WATER.fusion_heat * rate / 2

    return brentq(imbalance, -1e-3 if ice_is_deep else 1e-9, 1e-3)


def test_neumann_freezing_with_unequal_densities():
    ice, film = run(0.0, 8.0, [0, 15.0], Supply(-20e12, 1e12))
    assert ice / 917 == pytest.approx(neumann_front(20, 15, False) * math.sqrt(10), rel=0.003)
    assert ice + film == pytest.approx(8, rel=1e-13)


def test_neumann_melting_of_cold_ice_under_warm_water():
    ice, _ = run(15.0, 8.0, [-3.0, 40.0], INSULATED)
    assert ice < 15
    assert (ice - 15) / 917 == pytest.approx(neumann_front(3, 40, True) * math.sqrt(10), rel=0.01)


def test_a_heated_wall_melts_the_ice_and_then_warms_the_water():
    heating = Supply(334.0, 0.0)  # 1 kg/m^2 melts in 1000 steps
    assert run(2.0, 0.0, [0, 0.0], heating, cells=10) == pytest.approx((1, 1))
    assert run(0.5, 0.0, [0, 0.0], heating, cells=10) == pytest.approx((0, 0.5))


def test_rime_settles_at_the_temperature_of_its_heat_balance():
    profile, work, ice = np.zeros((2, 10)), np.empty((2, 3, 10)), 0.0
    around = Surroundings(1.0, INSULATED, Supply(500 * -20.0, 500.0), water=0.01, water_heat=0.01 * 4218 * -20)
    for _ in range(50):
        column = advance_column(WATER, around, ice, 0.0, profile, work)
        ice = column.ice
    exact = (-500 * 20 + 0.01 * (3.34e5 - 4218 * 20)) / (500 + 0.01 * 2050)
    assert (column.film, ice, column.face_temperature) == pytest.approx((0, 0.5, exact), rel=1e-4)


def amounts(most):
    return st.one_of(st.just(0.0), st.floats(-12, math.log10(most)).map(lambda power: 10**power))


@given(amounts(50), amounts(1), amounts(1), st.floats(-40, 20), amounts(1e5), st.floats(-4, 1.5), amounts(1e9))
def test_any_step_conserves_mass_and_heat(ice, film, water, air, heating, log_step, draining):
    step, profile = 10**log_step, np.array([np.linspace(-10, -1, 10), np.linspace(0.5, 4, 10)])
    convection = Supply(800 * step * air, 800 * step)
    drying = Drying(0.8 * step, 1.2e-3, 1e5, water / 2, 0.3)
    around = Surroundings(step, Supply(heating * step, 0.0), convection, water, -3e4 * water, drying, draining)

    def heat(ice, film):
        return ice * (2050 * profile[0].mean() - 3.34e5) + film * 4218 * profile[1].mean()

    given_heat = heat(ice, film) + around.wall.heat + around.water_heat + convection.heat
    after = advance_column(WATER, around, ice, film, profile, np.empty((2, 3, 10)))
    face = after.face_temperature
    leaving = convection.conductance * face + 4218 * face * after.drained + (2.501e6 + 1860 * face) * after.evaporated
    assert min(after[:4]) >= 0
    assert sum(after[:4]) == pytest.approx(ice + film + water, rel=1e-12)
    assert heat(after.ice, after.film) + leaving == pytest.approx(given_heat, rel=1e-10, abs=1e-6)
