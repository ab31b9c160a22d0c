import meshio
import numpy as np
import pytest

import ddms
from builders import CYLINDER, DATA, WING, make_case, shape_difference
from ddms.air.sources import air_source
from ddms.geometry.body import clean_surface
from ddms.results.exports import write_columns

SHORT = {"run.duration": 60, "run.shots": 1}
NAMES = {
    "shear": "tau",
    "pressure": "p",
    "impingement": "m",
    "heat_transfer": "h",
    "recovery_temperature": "Tr",
}


def panel_loads(*changes):
    case = make_case(*changes)
    surface = clean_surface(case.geometry)
    loads = air_source(case, surface).loads(surface, 0)
    return surface, {name: getattr(loads, key) for key, name in NAMES.items()}


def write_loads(path, surface, fields, on_cells=False):
    if path.suffix == ".csv":
        order = np.random.default_rng(0).permutation(len(surface.points))
        columns = dict(zip("xyz", surface.points.T, strict=True)) | fields
        return write_columns(path, {name: values[order] for name, values in columns.items()})
    data = (
        {"cell_data": {n: [v[surface.cells].mean(axis=1)] for n, v in fields.items()}}
        if on_cells
        else {"point_data": fields}
    )
    meshio.write(
        path,
        meshio.Mesh(surface.points, [("line" if surface.dimension == 2 else "triangle", surface.cells)], **data),
    )


@pytest.mark.parametrize("body", [{}, WING], ids=["2-D", "3-D"])
@pytest.mark.parametrize(("name", "on_cells"), [("loads.csv", False), ("loads.vtk", False), ("loads.vtu", True)])
def test_loads_from_a_finer_mesh_give_the_panel_sources_ice_and_keep_their_catch(tmp_path, body, name, on_cells):
    surface, fields = panel_loads(body, {"geometry.points": 600})
    write_loads(tmp_path / name, surface, fields, on_cells)
    case = (body, SHORT, {"geometry.points": 300})
    direct, read = (
        ddms.run(make_case(*case)),
        ddms.run(make_case(*case, {"air.file": NAMES | {"path": str(tmp_path / name)}})),
    )
    has_areas = not (body and name.endswith("csv"))
    assert read.summary["mass"]["impinged"] == pytest.approx(
        60 * fields["m"] @ surface.areas, rel=1e-8 if has_areas else 0.01
    )
    assert shape_difference(read.ice_shape, direct.ice_shape, direct.clean_points[:300]) < 0.05


def test_a_peak_between_the_vertices_is_not_lost(tmp_path):
    surface, fields = panel_loads(CYLINDER, {"geometry.points": 1000})
    fields["m"] = 1.0 * (np.arange(1000) == 510)
    write_loads(tmp_path / "loads.vtu", surface, fields)
    file = {"air.file": NAMES | {"path": str(tmp_path / "loads.vtu")}, "geometry.points": 40, "run.shots": 3}
    assert ddms.run(make_case(CYLINDER, SHORT, file)).summary["mass"]["impinged"] == pytest.approx(
        60 * surface.areas[510]
    )


def test_openfoams_conventions_on_a_strip_of_any_depth(tmp_path):
    surface, fields = panel_loads(WING, {"geometry.span": 0.01, "geometry.stations": 2, "geometry.tip": "wall"})
    flat, wanted = panel_loads({"geometry.points": 120})
    density = make_case().conditions_at(0).density
    write_loads(
        tmp_path / "wall.vtk",
        surface,
        {"wallShearStress": -fields["tau"] / density, "p": fields["p"] / density, "m": fields["m"]},
    )
    names = {
        "shear": "wallShearStress",
        "pressure": "p",
        "impingement": "m",
        "form": "kinematic",
        "flip_shear": True,
    }
    loads = air_source(
        make_case({"geometry.points": 120, "air.file": names | {"path": str(tmp_path / "wall.vtk")}}), flat
    ).loads(flat, 0)
    assert loads.shear[5:-5] == pytest.approx(wanted["tau"][5:-5], abs=0.02 * wanted["tau"].max())
    assert (loads.pressure, loads.impingement) == (pytest.approx(wanted["p"]), pytest.approx(wanted["m"]))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"pressure": "P_static"}, "no field 'P_static'.*tau_x"),
        ({"unit": "in"}, "from the body"),
        ({"reference_pressure": 1e5}, "gauge"),
    ],
)
def test_a_wrong_description_of_the_file_is_refused(tmp_path, change, message):
    surface, fields = panel_loads()
    write_loads(tmp_path / "loads.csv", surface.moved_to(surface.points * (100 if "unit" in change else 1)), fields)
    with pytest.raises(ddms.InputError, match=message):
        ddms.run(make_case({"air.file": NAMES | {"path": str(tmp_path / "loads.csv")} | change}))


@pytest.mark.parametrize("name", ["surface.csv", "surface.vtu"])
def test_a_real_su2_surface_file(name):
    names = {"shear": "Skin_Friction_Coefficient", "pressure": "Pressure_Coefficient", "form": "coefficient"}
    result = ddms.run(make_case(SHORT, {"air.file": names | {"path": str(DATA / "su2" / name)}}))
    assert result.fields["pressure"].max() == pytest.approx(
        1.158 * result.case.conditions_at(0).dynamic_pressure, rel=1e-3
    )
    assert (result.fields["shear"][20:70, 0] > 0).all()
    assert result.summary["mass"]["ice"] == pytest.approx(ddms.run(make_case(SHORT)).summary["mass"]["ice"], rel=0.15)
