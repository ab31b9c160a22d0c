"""Measured outlines as tunnels publish them."""

import numpy as np
import pytest

import ddms
import formats
from builders import make_case
from ddms.results.compare import compare


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """A result at 4 degrees, and the front of its own ice as a tracing."""
    folder = tmp_path_factory.mktemp("run")
    shape = ddms.run(make_case({"air.angle_of_attack": 4}), folder).ice_shape
    return folder, shape[shape[:, 0] < 0.15]


def compared(run, text, **options):
    (run[0] / "traced.dat").write_text(text)
    return compare(run[0], run[0] / "traced.dat", **options)


@pytest.mark.parametrize("pivot", [0, 0.125, 0.25])
def test_a_tracing_in_wind_axes_is_turned_and_said(run, pivot):
    turned = (run[1] @ [1, 1j] - pivot) * np.exp(-1j * np.radians(4)) + pivot
    comparison = compared(run, formats.rows(1e3 * np.column_stack([turned.real, turned.imag])))
    assert comparison["shape_difference"] < 0.01 and comparison["tracing_unit"] == "mm"
    assert "wind axes" in comparison["warnings"][0]


def test_a_tracing_that_lies_off_the_body_is_warned_of(run):
    assert compared(run, formats.rows(run[1]))["warnings"] == []
    assert "measured as it lies" in compared(run, formats.rows(run[1] - [0, 0.01]), unit="m")["warnings"][0]


@pytest.mark.parametrize("title", ['ZONE T="{}"\n', "# {}\n", "\n{}\n"])
def test_one_of_several_outlines_must_be_chosen(run, title):
    text = "".join(
        title.format(name) + formats.rows(run[1] - [shift, 0]) for name, shift in (("max", 1e-3), ("mean", 0))
    )
    with pytest.raises(ddms.InputError, match=r"2 outlines.*--zone.*max, mean"):
        compared(run, text)
    assert (
        compared(run, text, zone=["mean"])["shape_difference"]
        < 1e-3
        < compared(run, text, zone=["1"])["shape_difference"]
    )


def test_outlines_with_nothing_between_them_are_refused_and_one_in_pieces_is_joined(run):
    with pytest.raises(ddms.InputError, match="round the nose 3 times"):
        compared(run, formats.rows(run[1]) * 3, unit="m")
    pieces = "\n".join(formats.rows(piece) for piece in np.array_split(run[1], 4))
    assert compared(run, pieces)["shape_difference"] < 1e-3
