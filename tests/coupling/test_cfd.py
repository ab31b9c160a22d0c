"""The real flow solvers, on coarse meshes."""

import os
import shutil
import sys
from ctypes.util import find_library

import numpy as np
import pytest
import shapely
from foamlib import FoamCase, FoamFile

import ddms
from builders import DATA, ROOT, command, make_case, needs_module, needs_program, summary
from couplings import run_together, send_increments
from ddms.air.cfd import openfoam, su2
from ddms.air.cfd.mesh import mesh_air
from ddms.air.cfd.process import run_logged
from ddms.geometry.body import clean_surface
from ddms.geometry.profiles import named_profile
from ddms.results.measures import shape_difference

COARSE = {"geometry.points": 200, "air.angle_of_attack": 3, "run.shots": 1, "air.cfd.refinement": 0.8}
gmsh, simple_foam = needs_module("gmsh"), needs_program("simpleFoam")


@gmsh
@pytest.mark.parametrize(
    ("source", "ranks"),
    [
        pytest.param("openfoam", 1, marks=simple_foam),
        pytest.param("openfoam", 2, marks=[simple_foam, needs_program("mpiexec")]),
        pytest.param("su2", 1, marks=needs_program("SU2_CFD")),
    ],
)
def test_a_shot_agrees_with_the_panel_source(tmp_path, source, ranks):
    panel = ddms.run(make_case(COARSE))
    cfd = ddms.run(
        make_case(COARSE, {"air.source": source, "air.cfd.ranks": ranks, "air.cfd.iterations": 250}), tmp_path
    )
    assert cfd.summary["collection_efficiency"]["peak"] == pytest.approx(
        panel.summary["collection_efficiency"]["peak"], rel=0.05
    )
    assert (cfd.fields["shear"][20:85, 0] > 0).all()
    assert shape_difference(cfd.points, panel.points, panel.clean_points) < 0.25


@gmsh
@simple_foam
def test_two_elements_in_openfoam_catch_as_in_the_panel_source(tmp_path):
    files = [str(tmp_path / name) for name in ("upper.dat", "lower.dat")]
    for file, shift in zip(files, ([0, 0.3], [0.4, -0.3]), strict=True):
        np.savetxt(file, named_profile("naca0012")[::50] + shift)
    panel, cfd = (
        ddms.run(
            make_case(COARSE, {"geometry.airfoil": files, "air.source": source, "air.cfd.iterations": 150}), tmp_path
        )
        for source in ("panel", "openfoam")
    )
    for ours, theirs in zip(cfd.summary["elements"], panel.summary["elements"], strict=True):
        assert ours["collection_efficiency"] == pytest.approx(theirs["collection_efficiency"], rel=0.06)


@gmsh
@simple_foam
def test_a_mesh_around_horns_passes_openfoams_check(tmp_path):
    case = make_case({"geometry.points": 300, "run": {"duration": 1200, "shots": 30}, "air.angle_of_attack": 3})
    solver, air = openfoam.OpenFoam(case.air.cfd), case.conditions_at(0)
    solver.prepare(mesh_air(ddms.run(case).ice_shape, air, case.air.cfd, solver.y_plus, tmp_path), air, tmp_path)
    said = command("checkMesh", cwd=tmp_path, PWD=str(tmp_path), **openfoam.foam_environment("checkMesh")).stdout
    assert all(verdict in said for verdict in ("Upper triangular ordering OK", "Cell volumes OK", "Face pyramids OK"))


@gmsh
@simple_foam
def test_a_users_template_that_diverges_stops_with_the_log_named(tmp_path):
    template = shutil.copytree(openfoam.TEMPLATE, tmp_path / "template")
    with FoamFile(template / "system" / "fvSolution") as solution:
        solution["SIMPLE", "consistent"] = False
        solution["relaxationFactors"] = {"fields": {"p": 5}}
    with pytest.raises(ddms.RunError, match=r"diverged.*log\.simpleFoam"):
        ddms.run(
            make_case(
                COARSE,
                {"air.source": "openfoam", "air.cfd.template": str(template), "air.cfd.iterations": 30},
            ),
            tmp_path,
        )


@gmsh
@simple_foam
def test_a_mesh_that_fails_keeps_the_last_good_shape(tmp_path, monkeypatch):
    case = make_case(COARSE, {"air.source": "openfoam", "air.cfd.iterations": 100, "run.shots": 2})
    with pytest.raises(ddms.RunError, match=r"log\.gmsh.*60 s is saved"):
        ddms.run(case, tmp_path, progress=lambda _: monkeypatch.setattr(sys, "executable", shutil.which("false")))
    assert summary(tmp_path)["max_ice_thickness"] > 0 and (tmp_path / "ice_shape.csv").exists()


def test_a_solver_that_hangs_is_ended_with_its_children(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    pipe = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    with pytest.raises(ddms.RunError, match=r"time_limit.*log\.solver"):
        run_logged(["sh", "-c", "(echo here; exec sleep 600) > pipe & wait"], tmp_path / "log.solver", 1)
    os.set_blocking(pipe, True)
    with os.fdopen(pipe) as reader:
        assert reader.read() == "here\n"  # the read ends only once the child is gone


def test_a_missing_solver_is_named(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(ddms.InputError, match=r"SU2_CFD is not on the PATH|Gmsh"):
        ddms.run(make_case({"air.source": "su2"}))


def test_a_real_su2_flow_file():
    case = make_case({"geometry.points": 128})
    air, wall = case.conditions_at(0), clean_surface(case.geometry).points[:, :2]
    flow = su2.read_flow(DATA / "su2" / "flow.vtu", wall, air, DATA)
    assert np.argmax(flow.pressure) == 64
    assert flow.pressure.max() == pytest.approx(1.158 * air.dynamic_pressure, rel=1e-3)  # so coarse a mesh overshoots
    assert flow.velocities[np.argmin(flow.places[:, 0])] == pytest.approx([80, 0], abs=0.5)
    assert (flow.shear[8:58, 0] > 0).all()


@gmsh
@needs_module("precice")
@needs_program("pimpleFoam")
@pytest.mark.skipif(
    not find_library("preciceAdapterFunctionObject"), reason="preCICE's OpenFOAM adapter is not installed"
)
@pytest.mark.parametrize("name", ["Displacement", "DisplacementDelta"])
def test_the_stock_openfoam_adapter_moves_its_mesh_with_the_ice(tmp_path, name):
    home = shutil.copytree(ROOT / "tutorials" / "moving-mesh", tmp_path / "tutorial")
    if name == "DisplacementDelta":  # it takes two steps a window, and adds the increment at each
        send_increments(home, name)
    config = home / "precice-config.xml"
    config.write_text(config.read_text().replace('"0.06"', '"0.02"'))
    run_together((home / "ice-ddms", "./run.sh"), (home / "fluid-openfoam", "./run.sh"))
    moved = FoamFile(FoamCase(home / "fluid-openfoam")[-1].path / "polyMesh" / "points")[None][:200, :2]
    iced = np.loadtxt(home / "ice-ddms" / "results" / "ice_shape.csv", delimiter=",", skiprows=1)
    thickness = summary(home / "ice-ddms" / "results")["max_ice_thickness"]
    assert shapely.distance(shapely.points(moved), shapely.LinearRing(iced)).max() < 0.05 * thickness
