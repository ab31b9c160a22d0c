import numpy as np
import pytest
import shapely

from builders import WING, make_case, plate
from ddms.geometry.body import clean_surface
from ddms.geometry.crossings import crossing_cells
from ddms.geometry.nearest import nearest
from ddms.geometry.outline import area, circle, nose_diameter
from ddms.geometry.profiles import named_profile
from ddms.geometry.sections import cut
from ddms.geometry.smoothing import smoothed
from ddms.geometry.surface import Surface
from ddms.results.measures import ice_measures


def thickness_and_camber(name):
    profile, x = named_profile(name), np.linspace(0.02, 0.98, 961)
    upper, lower = (np.interp(x, *side[100:].T) for side in (profile[3000::-1], profile[3000:]))
    return x, upper - lower, (upper + lower) / 2


@pytest.mark.parametrize(
    ("name", "thickness", "camber", "place"),
    [("naca4415", 0.15, 0.04, 0.4), ("naca23012", 0.12, 0.0184, 0.15)],
)
def test_naca_digits_mean_what_they_say(name, thickness, camber, place):
    x, thicknesses, cambers = thickness_and_camber(name)
    assert (thicknesses.max(), cambers.max()) == pytest.approx((thickness, camber), abs=3e-4)
    assert x[np.argmax(cambers)] == pytest.approx(place, abs=0.01)


def test_the_glc305_is_as_thick_as_published():
    assert thickness_and_camber("glc305")[1].max() == pytest.approx(0.087, abs=1e-3)


def test_nose_diameters():
    assert nose_diameter(circle(400)) == pytest.approx(1, rel=0.01)
    assert nose_diameter(circle(4000) * [2, 1]) == pytest.approx(0.5 + 0.03 * 0.75, rel=0.01)  # an ellipse


def test_a_wing_has_its_sweep_taper_and_washout_at_any_station():
    planform = {"geometry.sweep": 30, "geometry.tip_chord": 0.25, "geometry.twist": 4}
    wing = clean_surface(make_case(WING, planform).geometry)
    section = cut(wing, 0.7)
    nose = np.array([0.7 * np.tan(np.radians(30)), 0])
    tail = section[np.argmax(np.linalg.norm(section - nose, axis=1))] - nose
    assert np.linalg.norm(section - nose, axis=1).min() < 1e-9
    assert (np.hypot(*tail), np.degrees(np.arctan2(tail[1], tail[0]))) == pytest.approx((0.325, 2.8), rel=0.03)
    assert area(section) == pytest.approx(0.0822 * 0.325**2, rel=0.01)


def test_nearest_agrees_with_shapely():
    outline = clean_surface(make_case().geometry)
    points = np.random.default_rng(0).normal(0, 0.2, (500, 3)) * [1, 1, 0]
    exact = shapely.distance(shapely.points(points[:, :2]), shapely.LinearRing(outline.points[:, :2]))
    found = nearest(outline, points)
    assert found.distances == pytest.approx(exact)
    assert np.linalg.norm(
        outline.interpolate(outline.points, found.cells, found.weights) - points, axis=1
    ) == pytest.approx(exact)


def test_crossing_triangles_are_found():
    flat = plate(1, 1, 8)
    assert not len(crossing_cells(flat, np.arange(128)))
    blade = np.array([[0.4, -0.1, 0.51], [0.6, -0.1, 0.52], [0.5, 0.1, 0.53]])
    pierced = Surface(np.vstack([flat.points, blade]), np.vstack([flat.cells, [81, 82, 83]]))
    assert 128 in crossing_cells(pierced, np.arange(129))


@pytest.mark.parametrize("length", [1e-4, 3e-3, 3e-2])
def test_smoothing_keeps_the_integral_and_the_range(length):
    outline = clean_surface(make_case().geometry)
    values = np.random.default_rng(0).random(160) ** 8
    result = smoothed(outline, values, length)
    assert result @ outline.areas == pytest.approx(values @ outline.areas)
    assert values.min() <= result.min() and result.max() < values.max()


def test_the_measures_of_two_known_horns():
    angles = np.linspace(0, 360, 720, endpoint=False)
    bump = np.interp(angles, [100, 140, 180, 210, 240], [0, 0.3, 0.05, 0.2, 0])
    measures = ice_measures(circle(720) * (1 + 2 * bump[:, None]), circle(720), 0.0)
    assert measures["upper_horn"] == pytest.approx({"height": 0.3, "angle_deg": 140}, rel=2e-3)
    assert measures["lower_horn"] == pytest.approx({"height": 0.2, "angle_deg": 210}, rel=2e-3)
    assert measures["stagnation_thickness"] == pytest.approx(0.05)
    assert measures["area"] == pytest.approx(np.pi * np.mean((0.5 + bump) ** 2 - 0.25), rel=1e-3)
    assert (measures["upper_limit"]["s"], measures["lower_limit"]["s"]) == pytest.approx(
        np.radians([40, -30]), rel=0.02
    )
