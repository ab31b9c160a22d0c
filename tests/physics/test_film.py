import numpy as np
import pytest

import ddms
from builders import line, make_case, plate, shape_difference, uniform_loads
from ddms.film.droplets import Droplets
from ddms.film.kernel import gaussian, neighbours
from ddms.film.movement import move
from ddms.physics.constants import GRAVITY, WATER_DENSITY, WATER_VISCOSITY

WARM = {"air.temperature": 283}


def film_heights(simulation):
    return simulation.state.film / (WATER_DENSITY * simulation.surface.areas)


@pytest.mark.parametrize("dimension", [2, 3])
def test_the_kernel_has_unit_volume_and_a_gaussians_second_moment(dimension):
    r = np.linspace(0, 0.8, 100_001)
    shell = gaussian(r, 0.2, dimension) * (2 if dimension == 2 else 2 * np.pi * r)
    assert np.trapezoid(shell, r) == pytest.approx(1, abs=1e-6)
    assert np.trapezoid(shell * r**2, r) == pytest.approx(0.2**2 * (dimension - 1) / 2, rel=2e-3)


def test_the_kernel_gives_height_and_slope_and_does_not_see_through_a_thin_body():
    x = np.linspace(-1, 1, 201)
    top, up = np.column_stack([x, 0 * x, 0 * x]), np.tile([0.0, 1, 0], (201, 1))
    both_sides = np.vstack([top, top - [0, 1e-3, 0]]), np.vstack([up, -up])
    pairs = neighbours((top[100:101], up[:1]), both_sides, 0.05, 2)
    volumes = 0.01 * np.append(2 + 0.5 * x, np.full(201, 100))
    assert pairs.height(volumes) == pytest.approx([2], rel=1e-4)
    assert pairs.height_gradient(volumes)[0] == pytest.approx([0.5, 0, 0], rel=2e-3)


@pytest.mark.parametrize(("stepping", "tolerance"), [("multirate", 0.015), ("direct", 0.04)])
def test_a_sheared_film_has_its_exact_height(stepping, tolerance):
    wall = line(0.05, 100)
    simulation = ddms.Simulation(make_case(WARM, {"model.stepping": stepping}), wall)
    for _ in range(4):
        simulation.step(uniform_loads(wall, (20, 0, 0), 0.02), 0.5)
    exact = np.sqrt(2 * WATER_VISCOSITY * 0.02 * wall.points[:, 0] / (WATER_DENSITY * 20))
    assert np.abs(film_heights(simulation)[30:-2] / exact[30:-2] - 1).mean() < tolerance


@pytest.mark.parametrize(("physics", "drag"), [("icing", 3), ("paper", 1)])
@pytest.mark.parametrize("force", ["gravity", "pressure"])
def test_a_body_force_gives_nusselts_film(physics, drag, force):
    wall, tilt = line(0.05, 200), 90 * (force == "gravity")
    simulation = ddms.Simulation(make_case(WARM, {"model.physics": physics, "air.angle_of_attack": tilt}), wall)
    loads = uniform_loads(wall, water=0.02)
    loads.pressure[:] = -WATER_DENSITY * GRAVITY * wall.points[:, 0] * (force == "pressure")
    simulation.step(loads, 100)
    exact = (drag * WATER_VISCOSITY * 0.02 * wall.points[:, 0] / (WATER_DENSITY**2 * GRAVITY)) ** (1 / 3)
    assert film_heights(simulation)[50:-2] == pytest.approx(exact[50:-2], rel=0.01)


def test_a_sheared_film_does_not_follow_an_irregular_triangulation():
    wall = plate(0.1, 0.1, 60)
    simulation = ddms.Simulation(make_case(WARM), wall)
    simulation.step(uniform_loads(wall, (20, 0, 0), 0.02), 50)
    x, _, z = wall.points.T
    inner = (x > 0.04) & (x < 0.095) & (np.abs(z - 0.05) < 0.04)
    exact = np.sqrt(2 * WATER_VISCOSITY * 0.02 * x[inner] / (WATER_DENSITY * 20))
    assert film_heights(simulation)[inner] == pytest.approx(exact, rel=0.03)


def test_droplets_cross_cells_in_straight_lines_and_merge_without_loss():
    wall = plate(1, 1, 12)
    droplets = Droplets.at_vertices(wall, wall.areas, wall.points[:, 0])
    droplets.velocities[:] = [0.3, 0, 0.2]
    wanted = wall.interpolate(wall.points, droplets.cells, droplets.weights) + np.array([0.3, 0, 0.2])
    gone = move(droplets, wall, 1.0)
    assert (gone == (wanted.max(axis=1) > 1)).all()
    droplets = droplets.where(~gone)
    assert wall.interpolate(wall.points, droplets.cells, droplets.weights) == pytest.approx(wanted[~gone])

    merged = droplets.merged(droplets.corners)
    assert len(merged) < len(droplets)
    assert merged.masses @ merged.temperatures == pytest.approx(droplets.masses @ droplets.temperatures)
    assert merged.masses @ wall.interpolate(wall.points, merged.cells, merged.weights) == pytest.approx(
        droplets.masses @ wanted[~gone]
    )


def test_multirate_stepping_gives_the_ice_of_direct_stepping():
    short = {"run.duration": 10, "run.shots": 1, "geometry.points": 300}
    multirate, direct = (ddms.run(make_case(short, {"model.stepping": s})) for s in ("multirate", "direct"))
    assert multirate.fields["film_thickness"].max() > 0
    assert shape_difference(multirate.points, direct.points, direct.clean_points) < 0.02
