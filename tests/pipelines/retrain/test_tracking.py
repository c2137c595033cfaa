"""MLflow's store, filled with the shipped model so that nothing is trained."""

import io
import json
import os
import pickle
import shutil
import subprocess
import sys
import tomllib
from contextlib import chdir
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest
from typer.testing import CliRunner

from pipelines.cli.app import app
from pipelines.retrain import store, tracking
from pipelines.retrain.config import config_name
from surrogate import InputError, Predictor, bundled

ROOT = Path(__file__).parents[3]
mlflow = tracking.mlflow
TABLE = pd.DataFrame(
    {
        "mark": ["solid", "deck"],
        "d_mm": 19,
        "h_sc_mm": 100,
        "f_c_mpa": [30.5, 35],
        "h_p_mm": [None, 60],
        "b_0_mm": [None, 150],
        "t_mm": [None, 0.9],
        "position": [None, "U"],
    }
)


def register(project, config):
    with tracking.recording(project / "mlruns", {"seed": 0}):
        tracking.log_candidate(bundled.RELEASE_MODEL, [], config_name(config))


def load(project, version):
    mlflow.set_tracking_uri(store.database_uri(project / "mlruns"))
    mlflow.set_registry_uri(store.database_uri(project / "mlruns"))
    return mlflow.pyfunc.load_model(f"models:/studslip{version}")


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """With plain absolute paths, as 0.1.0 wrote them."""
    project = tmp_path_factory.mktemp("written")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(store, "entry_points", lambda **_: [])
        for config in ("release", "quick", "mine/release.toml"):
            register(project, config)
    return project


@pytest.fixture
def moved(written, tmp_path):
    """The project under a new name, with nothing left at the old one."""
    shutil.copytree(written, tmp_path / "nëw name")
    hidden = written.rename(tmp_path / "hidden")
    yield tmp_path / "nëw name"
    assert not written.exists()
    hidden.rename(written)


def test_the_level_and_every_column_reach_the_model(written):
    model = load(written, "@release")
    pd.testing.assert_frame_equal(model.predict(TABLE), Predictor.load().predict(TABLE))
    half = model.predict(TABLE, params={"level": 0.5})
    pd.testing.assert_frame_equal(half, Predictor.load().predict(TABLE, level=0.5))
    with pytest.raises(InputError, match="density_kg_m3"):
        model.predict(TABLE.assign(density_kg_m3=-1))


def test_a_served_answer_is_json_with_null_for_what_is_missing(written):
    from mlflow.pyfunc.scoring_server import invocations

    model = load(written, "@release")
    request = json.dumps({"dataframe_records": json.loads(TABLE.to_json(orient="records"))})
    served = invocations(request, "application/json", model, None).response
    solid, deck = json.loads(served, parse_constant=pytest.fail)["predictions"]
    assert (solid["h_p_mm"], solid["position"], deck["h_p_mm"]) == (None, None, 60)
    assert type(pickle.loads(pickle.dumps(model.predict(TABLE)))) is pd.DataFrame


def test_the_model_requires_studslip(written):
    load(written, "@release")
    listed = Path(mlflow.pyfunc.get_model_dependencies("models:/studslip@release")).read_text()
    assert tracking._requirement() in listed.splitlines()


@pytest.mark.parametrize(
    ("origin", "requirement"),
    [
        ({}, "studslip==9.1"),
        ({"url": "file:///srv/studslip", "dir_info": {}}, "studslip @ file:///srv/studslip"),
        (
            {"url": "https://example.org/studslip", "vcs_info": {"vcs": "git", "commit_id": "abc"}},
            "studslip @ git+https://example.org/studslip@abc",
        ),
    ],
)
def test_the_requirement_names_where_studslip_came_from(monkeypatch, origin, requirement):
    installed = SimpleNamespace(version="9.1", read_text=lambda _: json.dumps(origin) if origin else None)
    monkeypatch.setattr(tracking, "distribution", lambda _: installed)
    assert tracking._requirement() == requirement


def test_each_config_has_its_own_alias_and_tag(written):
    registry = mlflow.MlflowClient(*[store.database_uri(written / "mlruns")] * 2)
    for number, alias in enumerate(["release", "quick", "file-release"], start=1):
        version = registry.get_model_version_by_alias("studslip", alias)
        assert (int(version.version), version.tags["config"]) == (number, alias)


def test_a_retrain_after_a_move_mends_the_store_and_leaves_the_old_place_empty(moved):
    register(moved, "default")
    for version in ("/1", "@default"):
        assert load(moved, version).predict(TABLE).pred_q_m_kn.gt(0).all()


def test_once_relinked_a_store_follows_every_later_move(moved, tmp_path, monkeypatch):
    # MLflow finds the plugin through the metadata of an installed studslip, which this stands in for.
    metadata = tmp_path / "site" / "plugin-0.dist-info"
    metadata.mkdir(parents=True)
    (metadata / "METADATA").write_text("Name: plugin\nVersion: 0\n")
    group = "mlflow.artifact_repository"
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["entry-points"][group]
    (metadata / "entry_points.txt").write_text(f"[{group}]\nstudslip = {declared['studslip']}\n")
    monkeypatch.syspath_prepend(metadata.parent)
    with chdir(moved):
        assert CliRunner().invoke(app, ["retrain", "--relink"]).exit_code == 0
    again = moved.rename(tmp_path / "again")
    program = (
        "import sys, mlflow, pandas\n"
        "mlflow.set_tracking_uri(sys.argv[1])\n"
        "model = mlflow.pyfunc.load_model('models:/studslip@release')\n"
        "print(model.predict(pandas.read_csv(sys.stdin)).to_csv())"
    )
    done = subprocess.run(
        [sys.executable, "-c", program, store.database_uri(again / "mlruns")],
        input=TABLE.to_csv(index=False),
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, (ROOT, metadata.parent)))},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    expected = Predictor.load().predict(TABLE).pred_q_m_kn
    assert pd.read_csv(io.StringIO(done.stdout)).pred_q_m_kn.tolist() == pytest.approx(expected.tolist())
    assert not moved.exists()


def test_a_damaged_or_missing_store_is_named(tmp_path):
    with pytest.raises(InputError, match="there is no"):
        store.relink(tmp_path)
    (tmp_path / "mlflow.db").write_text("not a database" * 20)
    with pytest.raises(InputError, match="cannot be used"):
        store.relink(tmp_path)
