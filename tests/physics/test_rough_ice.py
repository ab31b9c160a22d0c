"""The empirical terms, far outside the data that they were fitted to."""

import numpy as np
import pytest

import ddms
import meshes
from builders import WING, make_case, mesh_case
from ddms.geometry.scales import body_scales
from ddms.ice.surface.heat_transfer import iced_heat_transfer
from ddms.ice.surface.skin import ice_skin
from ddms.physics import fitted, rough_ice
from ddms.physics.conditions import Conditions


def test_there_are_at_most_twenty_fitted_constants_for_ice_and_five_for_heated_walls():
    for_heated_walls = {"LAMINAR_GAIN", "TRIPPING_FILM", "RIVULET_WIDTH", "WET_BLOW_OFF", "BUBBLE_COOLING"}
    assert 0 < sum(name.isupper() for name in vars(fitted).keys() - for_heated_walls) <= 20


@pytest.mark.parametrize("seed", range(30))
def test_every_term_stays_bounded_and_none_makes_water(seed):
    random = np.random.default_rng(seed)

    def spread(low, high, *shape):
        return np.exp(random.uniform(np.log(low), np.log(high), shape or None))

    air = Conditions(
        spread(0.1, 300), random.uniform(180, 300), spread(2e4, 3e5), 0, spread(1e-7, 0.015), spread(1e-6, 5e-3)
    )
    sizes, catch = spread(1e-4, 10, 50), np.append(spread(1e-6, 1.5, 49), 0)
    assert 0 <= rough_ice.splashed_share(air) < 1
    assert np.all((rough_ice.blown_share(air, sizes) >= 0) & (rough_ice.blown_share(air, sizes) < 0.55))
    assert 200 < rough_ice.tripping_reynolds(air) < 1800
    gains = (
        rough_ice.turbulent_gain(air, sizes),
        rough_ice.fading(sizes),
        rough_ice.wet_gain(air, spread(1, 1e5, 50), catch * air.water_flux),
    )
    assert np.min(gains) > 0.25 and np.max(gains) < 4
    density = rough_ice.fresh_ice_density(
        air, catch, air.dynamic_pressure * random.uniform(-30, 1, 50), random.random(50)
    )
    assert density.min() >= 100 and density.max() <= 917


def test_a_bare_wall_keeps_its_attached_layer_and_ice_is_cooled_most_on_its_flanks():
    case = make_case({"geometry": {"cylinder_diameter": 0.1, "points": 360}})
    clean, air, attached = ddms.Simulation(case).clean, case.conditions_at(0), np.full(360, 400.0)
    bare, iced = (
        iced_heat_transfer(surface, air, ice_skin(clean, surface, air, None), attached, np.zeros(360))
        for surface in (clean, clean.moved_to(1.1 * clean.points))
    )
    assert bare == pytest.approx(400)
    assert abs(np.argmax(iced) - 180) == pytest.approx(55, abs=2) and iced.max() > 1.5 * iced[180]


def test_a_mesh_finds_the_sweep_that_a_generated_wing_knows(tmp_path):
    file = meshes.write_mesh(tmp_path / "wing.vtu", *meshes.wing(sweep=35))
    for change in (mesh_case(file), WING | {"geometry.sweep": 35}):
        cosines = body_scales(ddms.Simulation(make_case(change)).clean).sweep_cosine
        assert np.median(cosines) == pytest.approx(np.cos(np.radians(35)), abs=0.02)
