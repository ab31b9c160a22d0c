import csv

import pytest
import tomli_w

import ddms
from builders import command, make_case, needs_module, needs_program, tables, write_case
from ddms.commands.sweep.plan import plan_sweep
from ddms.examples import write_example

TABLE = "name;Temperature (°C);air.speed [kt];lwc\r\n=cmd();-20;150;0,3 g/m3\r\nfast;-8,5;900;\r\nwarm;-5;;1 g/m3\r\n"


def write_sweep(folder, sweep, base=None):
    (folder / "sweep.toml").write_text(tomli_w.dumps((tables() if base is None else base) | {"sweep": sweep}))
    return folder / "sweep.toml"


def test_a_sweep_ranks_goes_past_a_failure_and_picks_up_where_it_was(tmp_path):
    (tmp_path / "rows.csv").write_text(TABLE, encoding="cp1252")
    file = write_sweep(tmp_path, {"table": "rows.csv", "grid": {"cloud": {"mvd": ["15 um", "30 um"]}}})
    done = command("ddms", "sweep", file, "--jobs", 2)
    assert done.returncode == 1 and "2 of 6 cases failed" in done.stderr
    table = (tmp_path / "results" / "sweep.csv").read_text()
    rows = list(csv.DictReader(table.splitlines()))
    assert [row["status"] for row in rows] == ["done"] * 4 + ["failed"] * 2
    assert "air.speed" in rows[-1]["notes"] and "'=cmd()" in {row["name"] for row in rows}
    heights = [float(row["horn_height"]) for row in rows[:4]]
    assert heights == sorted(heights, reverse=True)
    alone = ddms.run(make_case({"air.temperature": "-5 degC", "cloud.lwc": 1e-3, "cloud.mvd": 30e-6}))
    assert next(float(row["ice_mass"]) for row in rows if row["case"] == "6") == pytest.approx(
        alone.summary["mass"]["ice"], rel=1e-5
    )

    next((tmp_path / "results" / "cases").iterdir()).unlink()
    assert "6 cases, 1 to run" in command("ddms", "sweep", file, "--jobs", 1).stdout
    assert (tmp_path / "results" / "sweep.csv").read_text() == table


@needs_program("mpiexec")
@needs_module("mpi4py")
def test_mpi_gives_the_same_table(tmp_path):
    write_case(tmp_path)
    file = write_sweep(tmp_path, {"case": "case.toml", "grid": {"temperature": [250, 260, 268]}}, {})
    for launcher, out in (((), "local"), (("mpiexec", "-n", 3), "mpi")):
        done = command(*launcher, "ddms", "sweep", file, "--out", tmp_path / out)
        assert (done.returncode, done.stdout.count("3 to run")) == (0, 1), done.stderr
    assert (tmp_path / "mpi" / "sweep.csv").read_text() == (tmp_path / "local" / "sweep.csv").read_text()


def test_an_envelope_sets_the_cloud_and_the_time_to_cross_it(tmp_path):
    jobs = plan_sweep(write_example("envelope", tmp_path)).jobs
    first = jobs[0].case
    assert (len(jobs), first.air.temperature, first.cloud.lwc, first.cloud.mvd) == pytest.approx(
        (12, 273.15, 8e-4, 15e-6)
    )
    assert first.run.duration == pytest.approx(17.4 / 160 * 3600, abs=0.1)


@pytest.mark.parametrize(
    ("sweep", "message"),
    [
        ({"grid": {key: list(range(1, 1000)) for key in ("speed", "seed", "shots")}}, "limit of 10,000"),
        ({"grid": {"tempreature": [250]}}, "did you mean 'air.temperature'"),
        ({"grid": {"lwc": [0.5, 1]}}, "g/m"),
        ({"envelope": "appendix-z"}, "continuous-maximum"),
        ({}, "needs a grid"),
    ],
)
def test_a_bad_sweep_is_refused_before_it_starts(tmp_path, sweep, message):
    with pytest.raises(ddms.InputError, match=message):
        plan_sweep(write_sweep(tmp_path, sweep))
