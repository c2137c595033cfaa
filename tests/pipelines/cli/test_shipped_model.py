"""The new kinds of connection and --laboratory, through the commands. No test takes a figure of the model."""

import io
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from pipelines.cli.app import app
from surrogate import Predictor
from surrogate.tables import read_table, read_tests

ROOT = Path(__file__).parents[3]
SCHEDULES = ROOT / "tests/fixtures/schedules"
FORMAT_1 = ROOT / "tests/fixtures/formats/model-1"
CONNECTIONS = ROOT / "examples/connections.csv"
TESTS = ROOT / "examples/laboratory/tests.csv"
LABORATORY = "Rambo-Roddenberry 2002"


def run(*arguments, status=0):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.stderr
    return result


def table(*arguments):
    return pd.read_csv(io.StringIO(run(*arguments).stdout))


@pytest.mark.parametrize("name", ["lightweight_parallel", "us_schedule"])
def test_lightweight_concrete_and_ribs_along_change_the_resistance(name):
    normal, lightweight, along = table("predict", SCHEDULES / f"{name}.csv")["pred_q_m_kn"]
    assert lightweight < normal
    assert len({normal, lightweight, along}) == 3


def test_the_number_of_studs_and_holes_change_the_resistance():
    one, two_in_holes, three = table("predict", SCHEDULES / "count_and_holes_ignored.csv")["pred_q_m_kn"]
    assert three < one
    assert len({one, two_in_holes, three}) == 3


@pytest.mark.parametrize("path", [SCHEDULES / "ribs_along.csv", ROOT / "examples/schedule.csv"])
def test_every_row_of_a_schedule_is_answered(path):
    resistances = table("predict", path)["pred_q_m_kn"]
    assert len(resistances) == len(pd.read_csv(path))
    assert (resistances > 0).all()


@pytest.mark.parametrize(
    ("name", "fault"),
    [
        ("lightweight_parallel", "row 2, column Concrete type"),
        ("ribs_along", "row 1, column ribs"),
        ("count_and_holes_ignored", "row 3, column No. per trough"),
    ],
)
def test_a_model_of_format_1_refuses_the_new_kinds(name, fault):
    assert fault in run("predict", SCHEDULES / f"{name}.csv", "--model", FORMAT_1, status=2).stderr


@pytest.mark.parametrize(
    ("command", "method", "path", "read", "column"),
    [
        ("predict", "predict", CONNECTIONS, read_table, "pred_q_lo_kn"),
        ("curve", "curve", CONNECTIONS, read_table, "load_lo_kn"),
        ("evaluate", "predict_tests", TESTS, read_tests, "pred_q_lo_kn"),
    ],
)
def test_a_known_laboratory_reaches_the_model(command, method, path, read, column):
    expected = getattr(Predictor.load(), method)(read(path), laboratory=LABORATORY)[column].tolist()
    assert table(command, path, "--laboratory", LABORATORY)[column].tolist() == pytest.approx(
        expected, rel=1e-4
    )
    assert table(command, path)[column].tolist() != pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("command", "path"), [("predict", CONNECTIONS), ("curve", CONNECTIONS), ("evaluate", TESTS)]
)
def test_an_unknown_laboratory_is_refused_with_the_known_ones(command, path):
    result = run(command, path, "--laboratory", "Nowhere", status=2)
    assert "'Nowhere'" in result.stderr and LABORATORY in result.stderr
    assert result.stdout == ""
    assert "retrain" in run(command, path, "--laboratory", LABORATORY, "--model", FORMAT_1, status=2).stderr


def test_a_known_laboratorys_unknowns_are_shown_as_options_of_simulate():
    said = run("predict", CONNECTIONS, "--laboratory", "Qureshi 2010").stderr
    assert "add: --uplift-restraint 0.00 --concrete-toughness 0." in said
