"""predict, curve, evaluate and reduce on synthetic files, with a fake model whose answers are known."""

import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from pipelines.cli.app import app
from pipelines.cli.model import Model
from surrogate.tables import measured_curves, read_tests, reader

EXAMPLES = Path(__file__).parents[3] / "examples"
LABORATORY = EXAMPLES / "laboratory"
ONE = ["--d-mm", "19", "--h-sc-mm", "100", "--f-c-mpa", "30"]
MIXED = "id,d,hsc,fc\na,x,100,30\nb,0.75,100,30\nc,19,100,30\nd,30,150,30\ne,19,100,\n"


class Fake:
    """Q_m is 5 d. Studs above 25 mm are outside its domain, and it was trained on specimen 001."""

    version = "fake"

    def predict(self, frame, level, laboratory=None):
        q_m, inside = 5 * frame["d_mm"], frame["d_mm"] <= 25
        bounds = {"pred_q_lo_kn": q_m * (1 - level / 5), "pred_q_hi_kn": q_m * (1 + level / 5)}
        notes = np.where(inside, "", "d_mm is large")
        slips = {"pred_s_m_mm": 2.0, "pred_s_u90_mm": 4.0}
        return frame.assign(pred_q_m_kn=q_m, **bounds, **slips, in_domain=inside, notes=notes)

    predict_tests = predict

    def curve(self, frame, level, laboratory=None):
        load = np.outer(5 * frame["d_mm"], [0, 1, 0.5]).ravel()
        points = {"row": np.repeat(np.arange(len(frame)) + 1, 3), "slip_mm": [0, 2.0, 15] * len(frame)}
        return pd.DataFrame(points).assign(load_kn=load, load_lo_kn=0.8 * load, load_hi_kn=1.2 * load)

    def refusals(self, design):
        return []

    def trained_on(self, tests):
        return (tests["specimen"] == "001").to_numpy()


@pytest.fixture(autouse=True)
def _fake_model_and_small_chunks(monkeypatch):
    monkeypatch.setattr(Model, "load", lambda self: Fake())
    monkeypatch.setattr(reader, "CHUNK_CELLS", 20)


def run(*arguments, stdin=None, status=0):
    result = CliRunner().invoke(app, list(map(str, arguments)), input=stdin, catch_exceptions=False)
    assert result.exit_code == status, result.stderr
    return result


def table(result):
    return pd.read_csv(io.StringIO(result.stdout))


def test_one_connection_as_options():
    row = table(run("predict", "--d-mm", "3/4in", *ONE[2:], "--level", "0.5", "--units", "us")).iloc[0]
    assert (row["d_in"], row["pred_q_lo_kip"]) == pytest.approx((0.75, 0.9 * 95.25 / 4.44822))


def test_the_examples_are_valid_and_keep_their_order():
    result = run("predict", EXAMPLES / "connections.csv")
    assert table(result)["id"].tolist() == pd.read_csv(EXAMPLES / "connections.csv")["id"].tolist()
    assert result.stderr == ""


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "give a FILE"),
        (ONE[:4], "give --f-c-mpa"),
        (["absent.csv"], "absent.csv: No such file"),
        ([*ONE, "--map", "d"], "THEIRS=OURS"),
        ([*ONE, "-o", EXAMPLES], "is a folder"),
    ],
)
def test_bad_usage(arguments, cause):
    assert cause in run("predict", *arguments, status=2).stderr


def test_a_late_bad_row_leaves_no_output():
    result = run("predict", "-", stdin="d,hsc,fc\n" + "19,100,30\n" * 5 + "19,100,\n", status=2)
    assert result.stdout == ""
    assert "row 6, column fc" in result.stderr


def test_skipped_rows_stay_and_are_marked():
    result = run("predict", "-", "--skip-invalid", stdin=MIXED)
    rows = table(result)
    assert rows["d_mm"].tolist() == ["x", "0.75", "19", "30", "19"]
    assert rows["pred_q_m_kn"].fillna(0).tolist() == [0, 0, 95, 150, 0]
    assert rows["notes"].fillna("").str.startswith("invalid").tolist() == [True, True, False, False, True]
    assert "skipped 3 of 5" in result.stderr
    assert "domain: row 4" in result.stderr


def test_skipping_every_row_is_a_failure():
    assert run("predict", "-", "--skip-invalid", stdin="d,hsc,fc\n1,100,30", status=2).stdout == ""


@pytest.mark.parametrize("units", ["si", "us"])
def test_predicting_an_output_again_replaces_its_results(units):
    first = run("predict", *ONE, "--units", units).stdout
    assert run("predict", "-", stdin=first).stdout == run("predict", *ONE).stdout


def test_a_users_own_notes_are_kept():
    assert table(run("predict", "-", stdin="d,hsc,fc,notes\n19,100,30,mine"))["input_notes"][0] == "mine"


def test_curves_keep_the_files_row_numbers(tmp_path):
    result = run("curve", "-", "--skip-invalid", "--plot", tmp_path / "c.svg", stdin=MIXED)
    assert table(result).groupby("row")["load_kn"].max().fillna(0).to_dict() == {
        1: 0,
        2: 0,
        3: 95,
        4: 150,
        5: 0,
    }
    assert "row 4; d_mm is large" in result.stderr
    assert re.search(
        r"<!-- d -->(?:(?!<!--).)*<!-- \(outside the domain\)", (tmp_path / "c.svg").read_text(), re.S
    )


def test_exports(tmp_path):
    assert "uniaxialMaterial Parallel 1 " in run("curve", *ONE, "--export", "opensees").stdout
    run("curve", "-", "--skip-invalid", "--export", "abaqus", "-o", tmp_path / "s.inp", stdin=MIXED)
    assert (tmp_path / "s.inp").read_text().count("*Connector Behavior") == 2


def test_evaluate_scores_with_and_without_the_training_tests(tmp_path):
    result = run("evaluate", LABORATORY / "tests.csv", "--summary", tmp_path / "scores.csv")
    q_m = np.array([118.2, 113.9, 86.4, 90.1, 63.7, 55.8])
    rows = table(result)
    assert rows["test_over_pred"].tolist() == pytest.approx(q_m / 95)
    assert rows["trained_on"].tolist() == [True] + [False] * 5
    scores = pd.read_csv(tmp_path / "scores.csv").set_index(["tests", "predictor"])
    assert scores.loc[("all", "surrogate"), ["n", "coverage"]].tolist() == pytest.approx([6, 2 / 6])
    assert scores.loc[("unseen", "surrogate"), "mean"] == pytest.approx(q_m[1:].mean() / 95)
    assert scores.loc[("all", "ec4"), "mean"] == pytest.approx((q_m / rows["ec4_kn"]).mean())
    assert "trained on 1" in result.stderr
    assert "Warning" not in result.stderr


@pytest.mark.filterwarnings("error::surrogate.tables.InputWarning")
@pytest.mark.parametrize("units", ["si", "us"])
def test_reduce_writes_tests_that_are_read_back(tmp_path, units):
    out = tmp_path / "tests.csv"
    run("reduce", "--specimens", LABORATORY / "specimens.csv", "--units", units, "-o", out)
    tests = read_tests(out)
    assert tests["q_m_kn"].tolist() == pytest.approx([84, 88, 81], rel=0.005)  # as in make_records.py
    curves = measured_curves(tests)
    assert curves[0, 20] == pytest.approx(84 * np.sqrt(24 / (25 + 2.4**2)), rel=0.005)
    assert np.isnan(curves[:, 41:]).all()
    assert table(run("evaluate", out))["specimen"].tolist() == ["A1", "A2", "A3"]


def test_reduce_with_options_makes_one_series(tmp_path):
    records = sorted(LABORATORY.glob("A?.csv"))
    rows = table(run("reduce", *records, *ONE, "--studs", 8, "--plot", tmp_path / "r.svg"))
    assert rows["p_rk_kn"].tolist() == pytest.approx([0.9 * 81] * 3, rel=0.005)
    assert "A3" in (tmp_path / "r.svg").read_text()


def test_reduce_leaves_an_unreached_slip_empty():
    record = "Load per stud (kN),Slip (mm)\n0,0\n50,0.5\n70,1\n80,2\n78,3\n"
    row = table(run("reduce", "-", *ONE, stdin=record)).iloc[0]
    assert row[["s_u_mm", "s_u90_mm", "ductility_class", "p_rk_kn"]].isna().all()
    assert "not reached" in row["note"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "--specimens"),
        (ONE, "--studs"),
        ([*ONE, "--studs", 1], "total load"),
        ([*ONE, "--studs", 0], "whole number"),
        ([LABORATORY / "A1.csv", *ONE, "--studs", 8], "named twice"),
        (["--specimens", LABORATORY / "tests.csv"], "no rows of the specimens"),
    ],
)
def test_reduce_refuses(arguments, cause):
    assert cause in run("reduce", LABORATORY / "A1.csv", *arguments, status=2).stderr


@pytest.mark.parametrize("command", ["predict", "curve", "rules", "evaluate"])
def test_parquet_gives_what_csv_does(tmp_path, command):
    (tmp_path / "in.csv").write_text(
        "specimen,study,d,hsc,fc,Pe\na,s,19,100,30,90\nb,s,1,100,30,90\nc,s,22,125,40,130\n"
    )
    pd.read_csv(tmp_path / "in.csv").to_parquet(tmp_path / "in.parquet")
    run(command, tmp_path / "in.parquet", "--skip-invalid", "-o", tmp_path / "out.parquet")
    written = pd.read_csv(io.StringIO(pd.read_parquet(tmp_path / "out.parquet").to_csv(index=False)))
    expected = table(run(command, tmp_path / "in.csv", "--skip-invalid"))
    pd.testing.assert_frame_equal(
        written.drop(columns="notes"), expected.drop(columns="notes"), check_dtype=False
    )


def test_reduce_reads_and_writes_parquet(tmp_path):
    pd.DataFrame({"Load (kN)": [0, 50, 70, 80, 78], "Slip (mm)": [0, 0.5, 1, 2, 3]}).to_parquet(
        tmp_path / "a.parquet"
    )
    run("reduce", tmp_path / "a.parquet", *ONE, "--studs", 1, "-o", tmp_path / "tests.parquet")
    assert read_tests(tmp_path / "tests.parquet")["q_m_kn"].tolist() == [80]
