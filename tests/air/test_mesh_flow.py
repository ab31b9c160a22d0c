"""The built-in flow round triangle meshes."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from builders import make_case, mesh_case
from ddms.air.flow.lifting_line import section_lift
from ddms.air.flow.panels.cuts import cuts_of
from ddms.air.flow.panels.induction import induced_velocities
from ddms.air.flow.panels.paneling import Paneler
from ddms.air.flow.panels.solution import equations_of, solve
from ddms.compute.series import arctangent, logarithm
from ddms.geometry.body import clean_surface
from ddms.geometry.scales import body_scales
from ddms.geometry.walls import walls_of
from ddms.geometry.wing import Planform
from meshes import RADIUS, past_sphere, sphere, wing, wing_on_body, write_mesh


def solved(folder, points, cells, angle=0.0):
    """The panels, their solution, and the z and circulation at each end of each cut edge."""
    clean = clean_surface(make_case(mesh_case(write_mesh(folder / "body.vtu", points, cells))).geometry)
    walls = walls_of(clean, not angle)
    panels = Paneler(clean, body_scales(clean), walls).panels(clean)
    wind = np.array([math.cos(angle), math.sin(angle), 0])
    solution = solve(equations_of(panels, walls, wind))
    z = panels.surface.points[cuts_of(panels).ends, 2].ravel()
    return panels.surface, solution, z[np.argsort(z)], np.abs(solution.jumps).ravel()[np.argsort(z)]


@given(st.floats(1e-200, 1e200), st.floats(-1e3, 1e3), st.floats(-1e3, 1e3))
def test_the_series_agree_with_the_library(value, sine, cosine):
    assert logarithm(value) == pytest.approx(math.log(value), rel=1e-11, abs=1e-15)
    if math.hypot(sine, cosine) > 1e-100:
        assert arctangent(sine, cosine) == pytest.approx(math.atan2(sine, cosine), abs=2e-10)


def test_a_sphere_has_the_exact_flow_on_its_wall_and_off_it_and_none_inside(tmp_path):
    surface, solution, z, _ = solved(tmp_path, *sphere())
    misses = np.linalg.norm(solution.corner_velocities - past_sphere(surface.points)[surface.cells], axis=2)
    assert misses.mean() < 0.03 and not len(z)
    places = sphere(300)[0]
    for factor in (1.05, 1.5, 4):
        velocities = induced_velocities(solution, factor * places) + np.array([1, 0, 0])
        assert velocities == pytest.approx(past_sphere(factor * places), abs=0.015)
    assert induced_velocities(solution, 0.7 * places) == pytest.approx(np.tile([-1, 0, 0], (300, 1)), abs=0.015)
    assert np.linalg.norm(surface.points, axis=1) == pytest.approx(RADIUS, rel=2e-3)


def test_a_joukowski_section_between_walls_has_the_exact_lift(tmp_path):
    centre, angle = -0.1 + 0.05j, 0.08
    ring = centre + (1 - centre) * np.exp(1j * (np.linspace(0, 2 * np.pi, 160, endpoint=False) + np.angle(1 - centre)))
    section = ring + 1 / ring
    points = np.vstack([np.column_stack([section.real, section.imag, np.full(160, z)]) for z in (0, 1, 2)])
    *_, circulation = solved(tmp_path, points, wing("none", points=160, stations=3)[1], angle)
    assert circulation == pytest.approx(4 * np.pi * abs(1 - centre) * math.sin(angle - np.angle(1 - centre)), rel=0.04)


def test_a_half_wing_has_the_lift_of_the_whole_one_and_of_a_lifting_line(tmp_path):
    points, cells = wing(airfoil="naca0009", span=1.5, stations=9)
    *_, z, half = solved(tmp_path, points, cells, 0.07)
    *_, whole_z, whole = solved(
        tmp_path, np.vstack([points, points * [1, 1, -1]]), np.vstack([cells, cells + len(points)]), 0.07
    )
    stations = np.array([0.3, 0.75, 1.2])
    assert np.interp(stations, z, half) == pytest.approx(np.interp(-stations, whole_z, whole), rel=0.05)
    thin_wing = section_lift(Planform(1.5, 0.5, 0.35, math.radians(25), 0), 0.07, stations) * (0.5 - stations / 10) / 2
    assert np.interp(stations, z, half) == pytest.approx(thin_wing, rel=0.1)
    assert half[-1] == 0


def test_a_body_carries_its_wings_circulation_on_behind_the_root(tmp_path):
    *_, z, circulation = solved(tmp_path, *wing_on_body(), 0.07)
    on_body = circulation[(z > 0.14) & (z < 0.2)]
    assert len(on_body) > 6 and on_body == pytest.approx(np.interp(0.3, z, circulation), rel=1e-6)
    assert on_body.min() > np.interp(0.75, z, circulation) > 0.6 * np.pi * 0.6 * 0.07
