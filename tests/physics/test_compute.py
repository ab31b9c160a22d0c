"""The quick forms of things, against their plain forms; and the sharing of work."""

import math
import os
import subprocess
import sys
import time

import numpy as np
import pytest
from scipy.spatial import Delaunay

from ddms.case import units
from ddms.commands import console
from ddms.commands.warming import ice_small_body
from ddms.compute.arrays import distinct_rows, rising_order
from ddms.compute.jit import kernel, vectorised
from ddms.compute.phases import phase
from ddms.compute.series import decayed
from ddms.geometry.readers.mending import welded
from ddms.geometry.topology import connect
from ddms.physics.drops import drag_factor, langmuir_drag


def test_the_usual_units_convert_as_pint_converts_them():
    for wanted, known in units.USUAL_UNITS.items():
        for unit in known:
            assert units.convert(3.7, unit, wanted) == pytest.approx(units._converted(3.7, unit, wanted), rel=1e-13)


def test_the_series_and_the_drag_table_follow_their_formulas():
    for value in np.geomspace(1e-6, 6e4, 300):
        assert decayed(value) == pytest.approx(-math.expm1(-value), rel=1e-5)
        assert drag_factor(value) == pytest.approx(langmuir_drag(value), rel=2e-3)


@pytest.mark.parametrize("seed", range(3))
def test_the_topology_of_random_triangles_is_that_of_qhull(seed):
    mesh = Delaunay(np.random.default_rng(seed).random((200, 2)))
    topology, (starts, neighbours) = connect(mesh.simplices, 200), mesh.vertex_neighbor_vertices
    assert np.array_equal(topology.across, mesh.neighbors)
    assert np.array_equal(topology.links, np.concatenate([np.sort(own) for own in np.split(neighbours, starts[1:-1])]))
    assert np.array_equal(topology.links[topology.back_links], np.repeat(np.arange(200), np.diff(starts)))
    assert np.array_equal(np.flatnonzero(topology.on_rim), np.unique(mesh.convex_hull))


@pytest.mark.parametrize(("count", "dimension"), [(50, 2), (50, 3), (2000, 3)])
def test_points_that_differ_by_rounding_are_welded_and_no_others(count, dimension):
    random = np.random.default_rng(count)
    points = random.random((count, dimension))
    doubled = np.vstack([points, points + random.uniform(-5e-8, 5e-8, points.shape)])
    kept, numbers = welded(doubled, np.arange(2 * count))
    assert len(kept) == count and np.array_equal(numbers[:count], numbers[count:])


def test_work_that_shares_out_work_keeps_its_order_and_passes_on_errors():
    program = """
from ddms.compute.threads import both, each
print(each(lambda row: each(lambda column: row * column, range(3)), range(3)))
both(lambda: 1, lambda: each(lambda number: 1 / number, range(9)))
"""
    environment = os.environ | {"NUMBA_NUM_THREADS": "3"}
    ended = subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True, text=True, timeout=60)
    assert ended.stdout.strip() == "[[0, 0, 0], [0, 1, 2], [0, 2, 4]]" and "ZeroDivisionError" in ended.stderr


@pytest.mark.parametrize("is_mesh", [False, True])
def test_the_helper_of_a_first_run_gets_as_far_as_growing_ice(is_mesh):
    by_convection_alone = 100 * (273.15 - 265) * 10 / (334e3 * 917)
    assert ice_small_body(is_mesh).max() > by_convection_alone


def test_the_quick_sorts_agree_with_numpys():
    random = np.random.default_rng(1)
    values, rows = random.integers(0, 50, 500) / 7, random.integers(-2, 3, (500, 3)) / 3
    assert np.array_equal(rising_order(values), np.argsort(values, kind="stable"))
    for ours, numpys in zip(distinct_rows(rows), np.unique(rows, axis=0, return_inverse=True), strict=True):
        assert np.array_equal(ours, numpys)


@kernel
def added_and_taken_away(large, small):
    return (small + large) - large


@vectorised
def called_where_sums_may_be_reordered(large, small):
    return added_and_taken_away(large, small)


@kernel
def called_where_they_may_not(large, small):
    return added_and_taken_away(large, small)


def test_a_kernel_rounds_as_it_is_written_whichever_caller_was_compiled_first():
    called_where_sums_may_be_reordered(1e20, 1.0)
    assert called_where_they_may_not(1e20, 1.0) == 0


def test_cached_code_allocates_and_raises_as_new_code_does_without_importing_the_compiler(tmp_path):
    (tmp_path / "program.py").write_text("""
import sys
import numpy as np
from ddms.compute.jit import routine

@routine
def roots(count):
    return np.sqrt(np.ones(count) * count)

print(roots(4))
try:
    roots(-1)
except ValueError as error:
    print(error)
print("numba.np.arrayobj" in sys.modules)
""")
    command, environment = [sys.executable, tmp_path / "program.py"], os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    new, cached = (subprocess.check_output(command, env=environment, text=True).splitlines() for _ in range(2))
    assert new[:2] == cached[:2] == ["[2. 2. 2. 2.]", "negative dimensions not allowed"]
    assert (new[2], cached[2]) == ("True", "False")


def test_a_long_job_off_a_terminal_says_what_it_is_at(monkeypatch, capsys):
    monkeypatch.setattr(console, "QUIET_SECONDS", 0.01)
    said = ""
    with console.progress_bar("Icing") as progress, phase("Flying the drops"):
        progress(0.25)
        for _ in range(2000):
            if "25%" in (said := said + capsys.readouterr().err):
                break
            time.sleep(0.01)
    assert "Icing: 25% after" in said and "Flying the drops" in said
