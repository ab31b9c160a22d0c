"""Two processes on the real library."""

import json
import shutil
import time

import numpy as np
import pytest

import ddms
from builders import ROOT, make_case, needs_module, summary
from couplings import LOADS, run_together, started, write_coupling
from ddms.results.measures import shape_difference

pytestmark = needs_module("precice")


def couple(folder, *flags):
    run_together((folder / "ice", "ddms-precice", "ice", *flags), (folder / "fluid", "ddms-precice", "fluid"))
    return np.load(folder / "ice" / "results" / "checkpoint.npz")["state.points"]


def kill_the_fluid(folder):
    """Couple until the first checkpoint stands."""
    with (
        started(folder / "ice", "ddms-precice", "ice") as ice,
        started(folder / "fluid", "ddms-precice", "fluid") as fluid,
    ):
        while not (folder / "ice" / "results" / "checkpoint.npz").exists() and ice.poll() is None:
            time.sleep(0.01)
        fluid.kill()
        said = ice.communicate(timeout=60)[0]
    assert ice.returncode == 1 and "coupling with Fluid failed" in said and "Traceback" not in said


def test_the_wing_tutorial_gives_the_standalone_runs_ice(tmp_path):
    home = shutil.copytree(ROOT / "tutorials" / "coupled-wing", tmp_path / "wing")
    run_together((home / "ice-ddms", "./run.sh"), (home / "fluid-analytic", "./run.sh"))
    alone, coupled = ddms.run(home / "ice-ddms" / "case.toml"), summary(home / "ice-ddms" / "results")
    assert coupled["mass"] == pytest.approx(alone.summary["mass"], rel=0.01)
    points = np.load(home / "ice-ddms" / "results" / "checkpoint.npz")["state.points"]
    assert np.abs(points - alone.points).max() < 0.01 * coupled["max_ice_thickness"]


def test_an_implicit_window_repeated_three_times_gives_the_bits_of_one_pass(tmp_path):
    options = {"shape": ("Ice-Thickness",), "windows": 2, "ice_settings": {"time_step": 7}}
    once, thrice = (couple(write_coupling(tmp_path / str(n), iterations=n, **options)) for n in (1, 3))
    assert np.array_equal(once, thrice)


def test_carried_heights_under_shear_repeat_implicit_windows_and_resume_to_the_same_bits(tmp_path):
    carried = {"model.ice_height": "carried", "model.ice_density": 917, "air.temperature": 267, "run.duration": 30}
    options = {"window": 1, "windows": 30, "shape": ("Ice-Thickness",)}
    once, broken = (write_coupling(tmp_path / str(n), carried, iterations=n, **options) for n in (1, 3))
    kill_the_fluid(broken)
    assert 0 < summary(broken / "ice" / "results")["time"] < 30
    assert np.array_equal(couple(broken, "--resume"), couple(once))

    options["shape"] = ("Displacement",)
    moving = write_coupling(tmp_path / "moving", carried, iterations=2, **options)
    points, anchored = couple(moving), ddms.run(make_case(carried, {"model.ice_height": "anchored", "run.shots": 30}))
    assert np.abs(np.load(moving / "ice" / "results" / "checkpoint.npz")["state.droplets.velocities"]).max() > 0.01
    assert abs(summary(moving / "ice" / "results")["mass_drift"]) < 0.005
    assert shape_difference(points, anchored.points, anchored.clean_points) < 0.1


def test_deltas_over_seven_substeps_move_the_partner_as_displacements_do(tmp_path):
    options = {
        "window": 0.7,
        "windows": 3,
        "settings": {"seconds_per_time": 50},
        "ice_settings": {"time_step": 0.1},
    }
    whole, deltas = (
        couple(write_coupling(tmp_path / n, shape=(n,), **options)) for n in ("Displacement", "Displacement-Delta")
    )
    assert deltas == pytest.approx(whole, abs=1e-8)


def test_data_that_is_written_on_two_meshes_reaches_both(tmp_path):
    """The partner reads the first of the two."""
    folder, options = tmp_path / "two", {"windows": 2, "shape": ("DisplacementDelta",)}
    xml, file = write_coupling(folder, **options) / "precice-config.xml", folder / "ice" / "precice-adapter-config.json"
    mesh = '<mesh name="Spare-Mesh" dimensions="2"><use-data name="DisplacementDelta"/></mesh>'
    use = '<provide-mesh name="Spare-Mesh"/><write-data name="DisplacementDelta" mesh="Spare-Mesh"/>'
    xml.write_text(xml.read_text().replace('<participant name="Ice">', f'{mesh}<participant name="Ice">{use}'))
    config = json.loads(file.read_text())
    config["interfaces"].append({"mesh_name": "Spare-Mesh", "write_data": [{"name": "DisplacementDelta"}]})
    file.write_text(json.dumps(config))
    assert couple(folder) == pytest.approx(ddms.run(make_case({"run.duration": 40, "run.shots": 2})).points, abs=1e-7)


def test_a_parallel_scheme_starts_from_initial_data(tmp_path):
    points = couple(write_coupling(tmp_path, order="parallel", window=0.3, windows=1, ice_settings={"time_step": 0.1}))
    alone = ddms.run(make_case({"run.duration": 0.3, "run.shots": 3}))
    assert shape_difference(points, alone.points, alone.clean_points) < 0.01


@pytest.mark.parametrize("pressure", ["gauge", "absolute"])
def test_force_from_a_mesh_four_times_finer_gives_the_same_ice(tmp_path, pressure):
    body, short = {"geometry.points": 300}, {"run.duration": 60, "run.shots": 1}
    options = {
        "window": 60,
        "windows": 1,
        "fluid": {"geometry.points": 1200},
        "settings": {"depth": 0.01, "pressure": pressure},
    }
    plain, force = (
        couple(write_coupling(tmp_path / loads[0], body, short, loads=loads, **options))
        for loads in (LOADS[:2], ("Force",))
    )
    assert shape_difference(force, plain, ddms.Simulation(make_case(body)).clean.points) < 0.02


def test_a_partner_that_dies_leaves_the_ice_saved_and_the_run_resumes_to_the_same_bits(tmp_path):
    broken, whole = (write_coupling(tmp_path / name, window=1, windows=120) for name in ("broken", "whole"))
    kill_the_fluid(broken)
    assert 0 < summary(broken / "ice" / "results")["time"] < 120
    assert np.array_equal(couple(broken, "--resume"), couple(whole))


def test_waiting_names_the_partner_and_a_stale_folder_and_can_be_stopped(tmp_path):
    (write_coupling(tmp_path) / "precice-run").mkdir()
    (tmp_path / "precice-run" / "left-over").touch()
    with started(tmp_path / "ice", "ddms-precice", "ice") as ice:
        lines = iter(ice.stdout.readline, "")
        assert f"waiting for Fluid; they meet in {tmp_path}" in next(line for line in lines if "waiting" in line)
        assert "stale" in next(lines)
        ice.terminate()
        assert ice.wait(30) == 143


@needs_module("gmsh")
def test_a_partner_whose_first_solution_fails_ends_the_wait(tmp_path, monkeypatch):
    (tmp_path / "SU2_CFD").symlink_to(shutil.which("false"))
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    write_coupling(tmp_path, fluid={"air.source": "su2"})
    with (
        started(tmp_path / "ice", "ddms-precice", "ice") as ice,
        started(tmp_path / "fluid", "ddms-precice", "fluid") as fluid,
    ):
        assert "log.SU2_CFD" in fluid.communicate(timeout=100)[0]
        assert "coupling with Fluid failed" in ice.communicate(timeout=60)[0]
