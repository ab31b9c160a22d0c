import numpy as np
import pytest

import ddms
from builders import command
from ddms.commands.lewice import import_deck
from ddms.geometry.profiles import named_profile

DECK = """Run 7 / glaze & horns
&LEW20
 TSTOP = 360., IFLO = 6
 DSMN = 4.0D-4
&END
 &DIST
 FLWC = 0.25, 0.5, 0.25, 7*0.
 DPD = 10., 20., 40., 7*0.
 &END
&ice1
 CHORD = 0.9144
 AOA = 4.5
 VINF = 90.
 LWC = .54 ! g/m3
 TINF = 268.3
 PINF = 1.0E5
 RH = 90.
&end
&LPRNT FPRT = 1 &END
"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "run.inp").write_text(DECK, encoding="utf-16", newline="\r\n")
    np.savetxt(tmp_path / "foil.xyd", named_profile("naca0012")[::-50])
    return tmp_path


def test_a_deck_becomes_a_case_and_names_what_it_leaves(folder):
    done = command("ddms", "import-lewice", "run.inp", "foil.xyd", "--out", "new/case.toml", cwd=folder)
    assert "&LEW20 DSMN = 0.0004" in done.stdout and "&LPRNT FPRT = 1" in done.stdout
    case = ddms.load_case(folder / "new" / "case.toml")
    air = case.conditions_at(0)
    assert (case.title, case.geometry.airfoil) == ("Run 7 / glaze & horns", str(folder / "foil.xyd"))
    assert (case.run.duration, case.run.shots, case.geometry.chord, case.air.angle_of_attack) == (
        360,
        6,
        0.9144,
        4.5,
    )
    assert (air.speed, air.temperature, air.pressure, air.humidity, air.lwc, air.mvd) == (
        90,
        268.3,
        1e5,
        0.9,
        5.4e-4,
        2e-5,
    )
    assert air.spectrum == ((0.25, 0.5), (0.5, 1), (0.25, 2))
    assert command("ddms", "import-lewice", "run.inp", "foil.xyd", "--out", "new/case.toml", cwd=folder).returncode == 2


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (" VINF = 90.\n", "", "does not set VINF"),
        ("0.5,", "0.9,", "add up to 1.4"),
        ("&", "", "no namelist"),
        ("268.3", "-5", "temperature"),
    ],
)
def test_a_bad_deck_is_refused(folder, old, new, message):
    (folder / "run.inp").write_text(DECK.replace(old, new))
    with pytest.raises(ddms.InputError, match=message):
        import_deck(folder / "run.inp", folder / "foil.xyd", folder / "case.toml")
