import numpy as np
import pytest
import shapely

import ddms
from ddms.files.table import read_table
from ddms.geometry.outline import spaced_for_icing
from ddms.geometry.profiles import named_profile
from ddms.geometry.readers.coordinates import read_airfoil

SELIG = np.round(
    named_profile("naca0012")[::100] + np.outer(np.sin(np.pi * named_profile("naca0012")[::100, 0]), [0, 0.02]),
    6,
)
UPPER, LOWER = SELIG[30::-1], SELIG[30:]


def rows(points, pattern="{:.6f} {:.6f}"):
    return "\n".join(pattern.format(*point) for point in points) + "\n"


LAYOUTS = {
    "title": "NACA 2412 (12 % thick)\n" + rows(SELIG),
    "numeric title": "2412\n" + rows(SELIG),
    "count": "foil\n61\n" + rows(SELIG),
    "MSES domain": "foil\n-2 3 -2.5 3.5\n" + rows(SELIG),
    "lednicer": "foil\n31.  31.\n\n" + rows(UPPER) + "\n" + rows(LOWER),
    "lednicer, no counts": rows(UPPER) + rows(LOWER),
    "labelled sides from the tail": "upper\n" + rows(UPPER[::-1]) + "lower\n" + rows(LOWER[::-1]),
    "reversed": rows(SELIG[::-1]),
    "from the nose": rows(UPPER) + rows(LOWER[::-1]),
    "closed": rows(SELIG) + rows(SELIG[:1]),
    "repeated": rows(np.repeat(SELIG, 2, axis=0)),
    "percent": rows(100 * SELIG),
    "millimetres, shifted": rows(500 * SELIG + [200, 40]),
    "third column": rows(SELIG, "{:.6f} {:.6f} 0.0"),
    "in xz": rows(SELIG, "{:.6f} 0 {:.6f}"),
    "fortran": rows(SELIG, "{:.6E} {:.6E}").replace("E", "D"),
    "no leading zero": rows(SELIG).replace("0.", "."),
    "run together": rows(SELIG, "{:9.6f}{:9.6f}"),
    "commas": "x,y\n" + rows(SELIG, "{:.6f},{:.6f}"),
    "spaced commas": rows(SELIG, "{:.6f}, {:.6f}"),
    "tabs, decimal commas": rows(SELIG, "{:.6f}\t{:.6f}").replace(".", ","),
    "semicolons": "x;y\n" + rows(SELIG, "{:.6f};{:.6f};").replace(".", ","),
    "quoted": rows(SELIG, '"{:.6f}"|"{:.6f}"').replace(".", ",").replace("|", ","),
    "comments": "# by hand\n\n" + rows(SELIG, "{:.6f} {:.6f} ! 1 point\n"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_each_layout_gives_the_same_airfoil(tmp_path, layout, encoding):
    (tmp_path / "foil.dat").write_text(LAYOUTS[layout], encoding=encoding, newline="\r\n")
    assert read_airfoil(tmp_path / "foil.dat") == pytest.approx(SELIG, abs=1e-9)


@pytest.mark.parametrize(("step", "tolerance"), [(1, 1e-6), (150, 1e-4)])
def test_few_points_or_many_give_the_same_section(tmp_path, step, tolerance):
    exact = named_profile("naca4412")
    (tmp_path / "foil.dat").write_text(rows(exact[::step] / exact[0, 0], "{:.8f} {:.8f}"))
    outline = spaced_for_icing(read_airfoil(tmp_path / "foil.dat"), 400) * exact[0, 0]
    assert shapely.distance(shapely.points(outline), shapely.LinearRing(exact)).max() < tolerance


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("only words", "found 0 points"),
        (rows(UPPER), "open by"),
        ("x y\n#DIV/0! 0.001\n" + rows(SELIG), "line 2"),
        (rows(SELIG[:9]) + "0.5 O.06\n" + rows(SELIG[9:]), "line 10"),
        (rows(SELIG[:9]) + "0.5 nan\n" + rows(SELIG[9:]), "line 10"),
        (rows(SELIG[:9]) + "0.5\n" + rows(SELIG[9:]), "line 10"),
        (rows(SELIG, "{:.6f},{:.6f}").replace(".", ","), "4 numbers"),
        ("40 40\n" + rows(UPPER) + rows(LOWER), "announces 80 points"),
        (rows(SELIG[:, ::-1]), "put x in the first column"),
        (rows(np.vstack([SELIG[:15] * [1, -1], SELIG[15:]])), "crosses itself"),
        ("0" * 6_000_000, "over the limit of 5 MB"),
    ],
    ids=range(12),
)
def test_a_doubtful_file_is_refused_with_the_cause(tmp_path, text, message):
    (tmp_path / "foil.dat").write_text(text)
    with pytest.raises(ddms.InputError, match=message):
        read_airfoil(tmp_path / "foil.dat")


@pytest.mark.parametrize(
    "text",
    [
        "a,b\n1.5,2\n3,4\n",
        "sep=;\nA title\n\na;b;\n1,5;2;\n;;\n3;4;\n",
        '# note\n"a"\t"b"\n1,5\t2\n3\t4',
        "a  b\n1.5  2\n3  4\n",
        'Title,\na, b\n"1,5", 2\n3, 4\n',
    ],
)
def test_tables_as_spreadsheets_save_them(tmp_path, text):
    table = read_table(tmp_path / "table.csv", text)
    assert (table.header, *table.numbers(0), *table.numbers(1)) == (["a", "b"], 1.5, 3, 2, 4)
