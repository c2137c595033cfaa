"""The commands as functions, and the predictor among other processes and in a notebook."""

import copy
import io
import multiprocessing
import re
import shutil
import tempfile
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

import studslip
from pipelines.cli.app import app
from pipelines.retrain import run
from pipelines.retrain.gates import Verdict
from surrogate import bundled
from surrogate.learn.emulator.emulator import Emulator
from surrogate.model import model_folder
from tests.pipelines.databases import made_up

STUD = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30}
OPTIONS = "--d-mm 19 --h-sc-mm 100 --f-c-mpa 30"
LABORATORY = "examples/laboratory"


def command(line):
    result = CliRunner().invoke(app, [*line.split(), "--format", "csv"], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return pd.read_csv(io.StringIO(result.stdout))


def assert_same_numbers(table, printed, needed):
    numeric = (
        printed.select_dtypes("float").dropna(axis=1, how="all").columns.drop("seconds", errors="ignore")
    )
    assert needed in numeric
    assert table[numeric].to_numpy(dtype=float) == pytest.approx(
        printed[numeric].to_numpy(), rel=1e-4, nan_ok=True
    )


def test_evaluate_gives_the_commands_table_from_a_file_or_a_frame(in_examples, tests):
    printed = command(f"evaluate {LABORATORY}/tests.csv --level 0.8")
    for source in (f"{LABORATORY}/tests.csv", tests.set_axis(list("abcdef"))):
        found = studslip.evaluate(source, level=0.8)
        assert_same_numbers(found.tests, printed, "pred_q_hi_kn")
    assert list(found.tests.index) == list("abcdef")
    assert found.scores.set_index("predictor")["mean"]["surrogate"] == pytest.approx(
        printed.test_over_pred.mean(), rel=1e-4
    )
    assert all("The 80 % interval holds" in shown for shown in (repr(found), found._repr_html_()))


def test_evaluate_scores_this_model_and_not_the_results_in_the_table(tests):
    found = studslip.evaluate(tests).tests
    again = studslip.evaluate(found.assign(pred_q_m_kn=1.0, aisc22_kn=1.0)).tests
    pd.testing.assert_frame_equal(again, found, check_like=True)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda tests: tests.assign(q_m_kn=8 * tests.q_m_kn), "row 1, column q_m_kn: .* the total load"),
        (lambda tests: tests.drop(columns="q_m_kn"), "q_m_kn: is required"),
        (lambda tests: tests.assign(d_mm=0.75), "row 1, column d_mm"),
        (lambda tests: tests.iloc[:0], "no tests"),
    ],
)
def test_a_frame_of_tests_is_checked_as_a_file_is(tests, change, message):
    with pytest.raises(studslip.InputError, match=message):
        studslip.evaluate(change(tests))


def test_reduce_gives_the_commands_table(in_examples):
    printed = command(f"reduce --specimens {LABORATORY}/specimens.csv")
    assert_same_numbers(studslip.reduce(specimens=f"{LABORATORY}/specimens.csv"), printed, "p_rk_kn")
    specimens = pd.read_csv(f"{LABORATORY}/specimens.csv")
    records = sorted(Path(LABORATORY).glob("A*.csv"))
    assert_same_numbers(studslip.reduce(records, specimens=specimens), printed, "p_rk_kn")
    one = studslip.reduce(records[0], studslip.Connection(**STUD), studs=8, plot="record.svg")
    assert_same_numbers(one, command(f"reduce {records[0]} {OPTIONS} --studs 8"), "q_m_kn")
    assert "envelope" in Path("record.svg").read_text()


def test_reduce_takes_a_gap_in_a_frame_as_empty(in_examples):
    specimens = pd.read_csv(f"{LABORATORY}/specimens.csv").assign(
        studs=[8, None, 8], series=None, study=float("nan")
    )
    reduced = studslip.reduce(
        sorted(Path(LABORATORY).glob("A*.csv")), specimens=specimens, studs=8, study="Ours"
    )
    assert set(reduced.study) == {"Ours"}
    assert reduced.q_m_kn.max() < 1.2 * reduced.q_m_kn.min()
    with pytest.raises(studslip.InputError, match="either"):
        studslip.reduce(f"{LABORATORY}/A1.csv")


def test_simulate_gives_the_commands_table():
    frame = pd.DataFrame([STUD | {"notes": "mine"}], index=["a"])
    results, curves = studslip.simulate(frame, model="dowel", history="pulsating", peak_kn=50, cycles=1)
    printed = command(f"simulate {OPTIONS} --model dowel --history pulsating --peak-kn 50 --cycles 1")
    assert_same_numbers(results, printed, "residual_slip_mm")
    assert (results.input_notes["a"], set(curves.row)) == ("mine", {1})


def test_simulate_runs_the_3d_solver():
    results, curves = studslip.simulate(studslip.Connection(**STUD), refinement=0.6)
    assert results.fe_q_m_kn[0] == pytest.approx(curves.load_kn.max())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"peak_kn": 50}, "peak_kn does not apply"),
        ({"refinement": 0}, "from 0.5 to 3"),
        ({"model": "2d"}, "'2d'"),
    ],
)
def test_simulate_refuses_options_by_their_python_names(options, message):
    with pytest.raises(studslip.InputError, match=message):
        studslip.simulate([STUD], **options)


def test_import_tests_reads_a_workbook(tmp_path, capsys):
    workbook = made_up.save(tmp_path / "a.xlsx", made_up.SOLID["solid_lightweight"], [made_up.IN_SOLID] * 90)
    assert len(studslip.import_tests(str(workbook), force=True)) == 90
    assert "90 of 90 tests can be used" in capsys.readouterr().err
    with pytest.raises(studslip.InputError, match="no column Nowhere"):
        studslip.import_tests([workbook], columns={"Nowhere": "d_mm"}, verbose=False)


@pytest.fixture
def trained_on(monkeypatch, tmp_path):
    """Stand the shipped model in for the training itself, which test_retrain.py covers. Gives the tests it got."""
    seen = []

    def package(emulator, data, seed, folder, say):
        seen.append(data.tests)
        shutil.copytree(bundled.RELEASE_MODEL, folder)

    monkeypatch.setattr(run, "package", package)
    monkeypatch.setattr(run.emulation, "emulator_for", lambda *_: shipped_emulator())
    for name in ("work", "temporary"):
        (tmp_path / name).mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    return seen


def shipped_emulator():
    return Emulator.from_files(model_folder.read(bundled.RELEASE_MODEL)[1])


def test_retrain_takes_frames_and_leaves_only_the_model(trained_on, tests, predictor, capsys, monkeypatch):
    monkeypatch.setattr(run.gates, "judge", lambda *_: [Verdict("coverage", True, "")])
    model = studslip.retrain([tests, tests.head(2)], "ours", keep=["tests-2.csv:1"])
    assert model.version == predictor.version
    assert list(trained_on[0].specimen[-7:]) == [*tests.specimen, "001"]
    assert list(trained_on[0].q_m_kn[-7:-1]) == list(tests.q_m_kn)
    assert "--keep tests-2.csv:2" in capsys.readouterr().err
    assert [path.name for path in Path().iterdir() if not path.name.startswith(".ours")] == ["ours"]
    assert not list(Path(tempfile.gettempdir()).glob("studslip-*"))


def test_retrain_raises_for_a_failed_gate_and_keeps_the_candidate(trained_on, monkeypatch):
    monkeypatch.setattr(run.gates, "judge", lambda *_: [Verdict("coverage", False, "holds 50%")])
    with pytest.raises(studslip.ModelError, match=r"coverage \(holds 50%\)") as failure:
        studslip.retrain(output="ours", verbose=False)
    assert not Path("ours").exists()
    assert studslip.Predictor.load(str(failure.value).partition("the candidate is ")[2])


def test_a_predictor_works_in_other_processes(predictor):
    studs = [studslip.Connection(**STUD | {"f_c_mpa": f_c}) for f_c in (25, "C35/45")]
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.map(predictor.predict, studs) == [
            copy.deepcopy(predictor).predict(stud) for stud in studs
        ]
        with pytest.raises(studslip.InputError, match="row 1, column d_mm"):
            pool.apply(predictor.predict, ([STUD | {"d_mm": 1}],))


def test_a_notebook_shows_the_results_and_their_warnings(predictor):
    stud = studslip.Connection(**STUD | {"f_c_mpa": 190})
    assert repr(stud) == "Connection(d_mm=19.0, h_sc_mm=100.0, f_c_mpa=190.0)"
    assert all(text in stud._repr_html_() for text in ("190 MPa", "defaults: "))
    one = predictor.predict(stud)
    shown = re.sub("<.*?>", " ", one._repr_html_())
    assert f"{one.pred_q_m_kn:.1f} kN ({one.pred_q_lo_kn:.1f} to {one.pred_q_hi_kn:.1f})" in shown
    assert "outside the training domain: f_c_mpa" in shown
