"""The whole pipeline, with the least training that still exercises it."""

import json
import shutil
from contextlib import chdir, nullcontext
from dataclasses import replace
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest
from pydantic import TypeAdapter
from typer.testing import CliRunner

from pipelines.cli.app import app
from pipelines.retrain import emulation, gates, tracking
from pipelines.retrain.config import load_config
from pipelines.retrain.merge import merge
from pipelines.retrain.metrics_format import Metrics
from surrogate import InputError, Predictor, bundled
from surrogate.learn.correction.corrector import Corrector
from surrogate.learn.correction.evidence import LOAD
from surrogate.learn.emulator.emulator import Emulator
from surrogate.learn.emulator.training import fit_emulator, is_held_out
from surrogate.model import model_folder

CONFIG = Path(__file__).parents[2] / "fixtures" / "formats" / "config-1.toml"
# Synthetic: a laboratory whose studs are far stronger than any model expects.
STRONG = pd.DataFrame(
    {
        "study": "=<b>Lab</b>",
        "specimen": list("abcd"),
        "d_mm": 19,
        "h_sc_mm": 100,
        "f_c_mpa": [25, 30, 35, 40],
    }
).assign(q_m_kn=[150, 160, 170, 178])


def retrain(folder, *options, config=CONFIG):
    with chdir(folder):
        return CliRunner().invoke(app, ["retrain", "--config", str(config), *options], catch_exceptions=False)


@pytest.fixture(scope="module")
def work(tmp_path_factory):
    folder = tmp_path_factory.mktemp("retrain")
    result = retrain(folder)
    assert result.exit_code == 0, result.output
    return folder


@pytest.fixture(scope="module")
def data():
    return merge([], [], {}, print)


@pytest.fixture(scope="module")
def emulator(work):
    return Emulator.from_files(model_folder.read(work / "model")[1])


def test_the_folder_is_complete_and_names_no_path(work):
    names = {path.name for path in (work / "model").iterdir()}
    assert names >= {"manifest.json", "metrics.json", "MODEL_CARD.md", "cv_predictions.csv", "report.html"}
    for path in (work / "model").iterdir():
        assert not any(
            str(root).encode() in path.read_bytes() for root in (work, bundled.CAMPAIGN.parents[1])
        )
    assert "http" not in (work / "model" / "report.html").read_text().split("base64")[0]


def test_the_scores_have_their_declared_layout(work):
    for folder in (work / "model", bundled.RELEASE_MODEL):
        written = json.loads((folder / model_folder.METRICS).read_bytes())
        declared = TypeAdapter(Metrics).validate_python(written, strict=True)
        # Validation drops what is not declared, as most of the emulator's record is not.
        assert declared | {"emulator": None} == written | {"emulator": None}


def test_mlflow_holds_the_run_its_trials_and_a_model_that_loads(work):
    mlflow = tracking.mlflow
    mlflow.set_tracking_uri(f"sqlite:///{work}/mlruns/mlflow.db")
    runs = mlflow.search_runs(experiment_names=["studslip"])
    assert runs["metrics.validation_rms"].notna().sum() >= 3
    main = runs.dropna(subset="metrics.left_out.q_m.surrogate.rms_log").iloc[-1]
    predictor = Predictor.load(work / "model")
    assert main["params.data_sha256.test"] == predictor.info["data_sha256"]["test"]
    logged = mlflow.pyfunc.load_model("models:/studslip/1").predict(STRONG)
    pd.testing.assert_frame_equal(logged, predictor.predict(STRONG))
    assert not list(work.rglob("*.pkl"))


def test_a_failed_gate_is_named_and_the_old_model_stays(work):
    strict = work / "strict.toml"
    strict.write_text(CONFIG.read_text().replace("error_allowance = 0.1", "error_allowance = -0.01"))
    before = (work / "model" / "manifest.json").stat().st_ino
    result = retrain(work, config=strict)
    assert result.exit_code == 3
    assert "failed gates: error." in result.stderr
    assert result.stderr.count("unchanged, skipped") == 2
    assert (work / "model" / "manifest.json").stat().st_ino == before


@pytest.mark.parametrize("error", ["q_m_rms", "curve_rms"])
@pytest.mark.parametrize(("steps", "distilled"), [(24_000, 0.047), (400, 0.075)])
def test_a_student_that_has_lost_its_teachers_fails_its_gate(work, monkeypatch, error, steps, distilled):
    manifest, files = model_folder.read(work / "model")
    metrics = json.loads(files[model_folder.METRICS])
    metrics["emulator"]["effort"]["distil_steps"] = steps
    for name in ("q_m_rms", "curve_rms"):
        errors = {"distilled": distilled if name == error else 0.04, "combination": 0.035}
        metrics["emulator"]["held_out"]["ordinary"][name] |= errors
    collapsed = files | {model_folder.METRICS: json.dumps(metrics).encode()}
    monkeypatch.setattr(model_folder, "read", lambda _: (manifest, collapsed))
    verdicts = gates.judge(work / "model", None, load_config(str(CONFIG)).gates)
    assert [verdict.gate for verdict in verdicts if not verdict.passed] == ["distillation"]


def test_a_users_tests_move_the_model_and_duplicates_do_not_count(work):
    renamed = pd.read_csv(bundled.PUSH_TESTS)[:3].assign(study="copied", specimen=["x", "y", "z"])
    pd.concat([STRONG, renamed, STRONG[:1]]).to_csv(work / "lab.csv", index=False)
    result = retrain(work, "--tests", "lab.csv", "-o", "theirs")
    assert result.exit_code == 0, result.output
    assert "emulate: unchanged" in result.stderr
    assert result.stderr.count("is a duplicate") == 4
    base, theirs = Predictor.load(work / "model"), Predictor.load(work / "theirs")
    assert len(theirs.training_tests) == 104
    assert theirs.trained_on(STRONG).all()
    assert (theirs.resistance(STRONG).q_m_kn > 1.005 * base.resistance(STRONG).q_m_kn).all()
    own = theirs.resistance(STRONG, laboratory=STRONG.study[0])
    assert (own.q_m_kn > theirs.resistance(STRONG).q_m_kn).all()
    np.testing.assert_allclose(own.q_m_kn, STRONG.q_m_kn, rtol=0.12)
    assert "<b>Lab" not in (work / "theirs" / "report.html").read_text()
    assert "\n=" not in (work / "theirs" / "cv_predictions.csv").read_text()


@pytest.mark.parametrize(("name", "reused"), [("default", True), ("quick", True), ("release", False)])
def test_the_shipped_emulator_serves_the_bundled_runs(data, tmp_path, monkeypatch, name, reused):
    monkeypatch.setattr(emulation, "fit_emulator", Mock(side_effect=NotImplementedError))
    with nullcontext() if reused else pytest.raises(NotImplementedError):
        found = emulation.emulator_for(data.runs, load_config(name), None, tmp_path, print)
        assert found.files().items() <= model_folder.read(bundled.RELEASE_MODEL)[1].items()
    with pytest.raises(NotImplementedError):
        emulation.emulator_for(data.runs[1:], load_config(name), None, tmp_path, print)


def test_the_emulator_repeats_from_its_seed_and_never_sees_the_held_out_runs(emulator, data):
    held_out = is_held_out(data.runs)
    tampered = data.runs.assign(fe_q_m_kn=data.runs.fe_q_m_kn * np.where(held_out, 2, 1))
    config = load_config(str(CONFIG))
    again = fit_emulator(tampered, config.emulator, config.seed)
    for first, second in zip(emulator.resistance.parameters(), again.resistance.parameters(), strict=True):
        assert first.equal(second)
    errors = [found.record.held_out["ordinary"].q_m_rms["distilled"] for found in (again, emulator)]
    assert errors[0] > 0.5 > errors[1]


def test_a_campaign_of_the_earlier_solver_is_a_source_with_a_bias_of_its_own(emulator, data):
    said = []
    both = merge([], [CONFIG.with_name("campaign-1")], {}, said.append)
    assert "3 runs of solver 1+" in said[0]
    assert both.runs.run_id.equals(data.runs.run_id)
    theirs = both.observed.kind == "other_fe"
    assert (both.observed.uplift_restraint[theirs] == 0).all()
    weaker = replace(
        both, observed=both.observed.assign(q_m_kn=both.observed.q_m_kn * np.where(theirs, 0.7, 1))
    )
    before, after = (Corrector(emulator, merged, 0).evidence[LOAD] for merged in (both, weaker))
    study = before.studies["Lloyd and Wright 1990"]
    moved = after.fit().residual(study) - before.fit().residual(study)
    assert 0 < abs(moved).max() < 0.05


def test_no_summary_counts_beside_the_imported_tests_that_it_summarises(data, tmp_path):
    STRONG.assign(database="solid_normal").to_csv(tmp_path / "imported.csv", index=False)
    observed = merge([tmp_path / "imported.csv"], [], {}, print).observed
    assert set(observed.concrete_type[observed.kind == "mean_of_tests"]) == {"lightweight"}
    assert (observed.kind == "median_of_tests").sum() == (data.observed.kind == "median_of_tests").sum() > 0


def test_a_model_of_a_newer_format_is_not_replaced(work, tmp_path):
    shutil.copytree(work / "model", tmp_path / "model")
    (tmp_path / "model" / "manifest.json").write_text('{"format_version": 99}')
    result = retrain(tmp_path)
    assert result.exit_code == 2
    assert "newer" in result.stderr


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("sed = 1", "sed: Extra"),
        ("[emulator]\nmembers = 1", "emulator.members"),
        ("format_version = 2", "newer"),
        ("=", "not TOML"),
    ],
)
def test_a_bad_config_names_its_fault(tmp_path, text, cause):
    (tmp_path / "bad.toml").write_text(text)
    with pytest.raises(InputError, match=cause):
        load_config(str(tmp_path / "bad.toml"))


def test_the_model_cannot_take_the_place_of_the_working_folder(tmp_path):
    result = retrain(tmp_path, "-o", ".")
    assert result.exit_code == 2
    assert "a folder of its own" in result.stderr
    assert not list(tmp_path.iterdir())
