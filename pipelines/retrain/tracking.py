"""Recording a retraining in MLflow: parameters, data hashes, trials, metrics, and the model."""

import json
import logging
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from io import StringIO
from pathlib import Path
from typing import Any

import pandas as pd

os.environ.setdefault("MLFLOW_DISABLE_TELEMETRY", "true")
os.environ.setdefault("MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR", "false")

import mlflow

from surrogate.model import model_folder

NAME = "studslip"
_REQUIREMENTS = ["numpy", "onnxruntime", "pandas", "pydantic"]


@contextmanager
def recording(store: Path, parameters: dict[str, Any]) -> Iterator[None]:
    """A run in ``store``'s SQLite file. An error leaves it on record as failed."""
    for name in ("mlflow", "alembic"):
        logging.getLogger(name).setLevel(logging.ERROR)
    uri = f"sqlite:///{(store / 'mlflow.db').resolve().as_posix()}"
    mlflow.set_tracking_uri(uri)
    mlflow.set_registry_uri(uri)
    if mlflow.get_experiment_by_name(NAME) is None:
        mlflow.create_experiment(NAME, artifact_location=(store / "artifacts").resolve().as_uri())
    mlflow.set_experiment(NAME)
    with mlflow.start_run():
        mlflow.log_params(_flat(parameters))
        yield


def log_trials(trials: dict[str, list[dict[str, Any]]]) -> None:
    for model, tried in trials.items():
        for number, trial in enumerate(tried):
            with mlflow.start_run(run_name=f"{model} trial {number}", nested=True):
                mlflow.log_params(trial["params"])
                mlflow.log_metric("validation_rms", trial["validation_rms"])


def log_candidate(folder: Path, failed_gates: list[str]) -> None:
    """Every candidate's figures and files are kept; only one that passes is registered."""
    manifest, files = model_folder.read(folder)
    metrics = json.loads(files[model_folder.METRICS])
    del metrics["left_out"]["by_study"]  # users' names need not be valid keys
    mlflow.log_metrics(
        {key: value for key, value in _flat(metrics).items() if isinstance(value, int | float)}
    )
    mlflow.set_tags({"model_version": manifest.version, "failed_gates": ", ".join(failed_gates) or "none"})
    if failed_gates:
        mlflow.log_artifacts(str(folder), "rejected")
        return
    with warnings.catch_warnings(), redirect_stderr(StringIO()):
        warnings.simplefilter("ignore")
        mlflow.pyfunc.log_model(
            name="model",
            python_model=str(Path(__file__).with_name("pyfunc_model.py")),
            artifacts={"model": str(folder)},
            pip_requirements=_REQUIREMENTS,
            registered_model_name=NAME,
            signature=False,
        )


def _flat(nested: dict[str, Any]) -> dict[str, Any]:
    return {str(key): value for key, value in pd.json_normalize(nested).to_dict("records")[0].items()}
