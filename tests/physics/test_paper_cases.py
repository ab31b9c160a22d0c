"""The test cases of Bharadwaj, Thiel and Suchde, arXiv 2404.06766. Run with -s to see the errors."""

import math

import numpy as np
import pytest

import ddms
from builders import ROOT, line
from carrying import droplets_at, slide, tiled
from ddms.film.momentum import Forces
from ddms.ice.column import Material, Surroundings, advance_column
from ddms.ice.layer import Supply
from ddms.meshfree.kernel import find_neighbourhoods
from ddms.meshfree.normals import update_solid_normals
from ddms.meshfree.profiles import fill_first_profile, project_profile
from ddms.meshfree.velocities import update_velocities
from ddms.physics.constants import WATER_DENSITY, WATER_VISCOSITY
from ddms.physics.models import PAPER


def cell_middles(count):
    return (np.arange(count) + 0.5) / count


def along_x(x):
    return np.column_stack([x, 0 * x, 0 * x])


def sliding_error(diameter):
    """Case 1, with droplets one diameter apart: mean error of the carried height over the mean height."""

    def wave(x):
        return 0.1 + 0.05 * np.sin(4 * np.pi * x / 5)

    wall, start = line(11, 11), np.arange(0, 7.6, diameter)
    droplets, steps = droplets_at(wall, along_x(start), wave(start), 1.0), math.ceil(2.5 / (0.8 * diameter))
    droplets.ice_slopes[:, 0] = np.gradient(droplets.ice_heights, start)
    layout, patches = tiled(wall, droplets, diameter)
    for _ in range(steps):
        update_solid_normals(droplets, find_neighbourhoods(droplets, diameter))
        droplets.velocities[:] = 10 * np.cross(droplets.solid_normals, [0, 0, 1]) * droplets.masses[:, None]
        droplets, patches = slide(droplets, patches, wall, layout, 0.25 / steps)
    x, y, _ = droplets.positions[: np.sum(start < 5)].T
    assert y == pytest.approx(droplets.ice_heights[: len(y)])
    assert (x - start[start < 5]).mean() == pytest.approx(2.49, abs=0.01)
    return np.abs(y - wave(x)).mean() / 0.1


def test_case_1_a_film_slides_over_wavy_ice():
    errors = [sliding_error(3.375e-3 * factor) for factor in (4, 2, 1)]
    print("case 1:", errors)
    assert errors[2] < 0.025
    assert errors[0] > 1.8 * errors[1] > 1.8**2 * errors[2]


def ramp_error(diameter):
    """Case 2. Gravity is scaled with the viscosity, which keeps the paper's terminal speed of 11.3 m/s."""
    height, slope, gravity, length = 3.6e-4, math.radians(5), 1e3 * WATER_VISCOSITY / 1e-3, 0.085
    spacing = math.sqrt(math.pi * diameter**3 / 6 / height)
    wall, start = line(24, 24), np.arange(6, 23, spacing)
    droplets = droplets_at(wall, along_x(start), 0.05 + start * math.tan(slope), WATER_DENSITY * height * spacing)
    droplets.ice_slopes[:, 0] = math.tan(slope)
    layout, patches = tiled(wall, droplets, spacing)
    forces = Forces(0 * wall.points, np.tile([0, -WATER_DENSITY * gravity, 0], (25, 1)), PAPER.film_drag)
    relaxation, step, errors = WATER_DENSITY * height**2 / WATER_VISCOSITY, 1e-3, []
    for time in step * np.arange(1, 301):
        droplets, patches = slide(droplets, patches, wall, layout, step)
        near = find_neighbourhoods(droplets, length)
        update_solid_normals(droplets, near)
        update_velocities(droplets, near, np.ones(len(droplets.masses)), wall, forces, step)
        speed = np.linalg.norm(droplets.velocities[np.argmin(np.abs(droplets.positions[:, 0] - 14))])
        errors.append(abs(speed / (gravity * math.sin(slope) * relaxation) + math.expm1(-time / relaxation)))
    return np.mean(errors)


def test_case_2_a_film_runs_down_a_ramp_of_ice():
    errors = [ramp_error(6.75e-3 * factor) for factor in (4, 2, 1)]
    print("case 2:", errors)
    assert errors[2] < 0.0034
    assert errors[0] > errors[1] > errors[2]


def freezing_errors(points):
    """Case 3, with a front speed of 2 m/s and steps that shrink with the cells."""
    speed, diffusivity, cells, steps = 2.0, 0.5, points // 2, points**2
    material = Material(1.0, 1e3, 500.0, 1.0, 1e3, 500.0, fusion_heat=1e3)

    def exact(place, time):
        return 1 - np.exp(speed * (speed * time - place) / diffusivity)

    ice, film, profile, work = 0.0, 1.0, np.zeros((2, cells)), np.empty((2, 3, cells))
    for time in np.linspace(0, 0.07, steps + 1)[1:]:
        around = Surroundings(0.07 / steps, Supply(1e12 * exact(0, time), 1e12), Supply(0.0, 0.0))
        ice, film, *_ = advance_column(material, around, ice, film, profile, work)
    wanted = exact(cell_middles(cells) * ice, 0.07)
    return abs(ice / (speed * 0.07) - 1), np.abs(profile[0] - wanted).max() / abs(exact(0, 0.07))


def test_case_3_a_resting_film_freezes_from_the_wall():
    errors = np.array([freezing_errors(points) for points in (10, 20, 40)])
    print("case 3:", errors)
    assert (errors[1] < 0.01).all()
    assert (errors[:-1] > 3 * errors[1:]).all()


def test_case_4_gives_like_ice_with_both_height_schemes():
    short = {"run.duration": 60, "geometry.points": 64}
    file = ROOT / "tutorials" / "paper-conductor" / "case.toml"
    anchored, carried = (
        ddms.run(ddms.load_case(file, short | {"model.ice_height": s})) for s in ("anchored", "carried")
    )
    # At the front, 100 W/(m^2 K) on both faces over 5 K, and the drops' own 5 K, freeze 0.25 mm.
    front = np.argmin(anchored.clean_points[:, 0])
    expected = (2 * 100 * 5 + 0.018 * 4218 * 5) * 60 / (3.34e5 * 1000)
    assert anchored.ice_thickness[front] == pytest.approx(expected, rel=0.03)
    assert carried.ice_thickness[front] == pytest.approx(expected, rel=0.03)
    # The pool under the conductor is a few droplets wide, and freezes over all that width.
    assert carried.summary["mass"]["ice"] == pytest.approx(anchored.summary["mass"]["ice"], rel=0.15)
    above_pool = anchored.clean_points[:, 1] > -0.014
    difference = np.abs(carried.ice_thickness - anchored.ice_thickness)[above_pool]
    assert difference.sum() < 0.04 * anchored.ice_thickness[above_pool].sum()
    assert not carried.ice_thickness[0]


def test_first_profiles_meet_the_papers_conditions():
    water = np.empty(2000)
    fill_first_profile(water, 0.7, -8.0, -3.0)
    parabola = np.polynomial.Polynomial.fit(cell_middles(2000), water, 2)
    assert (parabola(0), water.mean()) == pytest.approx((0, -3), abs=1e-5)
    assert parabola.deriv()(1) == pytest.approx(-0.7 * (parabola(1) + 8), abs=1e-5)


def test_projection_keeps_the_gradient_at_the_face_of_the_film():
    gradient, old, new = -400.0, 1e-3, 3e-3
    water = gradient * old * cell_middles(10)
    project_profile(water, gradient, new - old, -0.5)
    assert (np.diff(water)[-1] / (new / 10), water.mean()) == pytest.approx((gradient, -0.5))
