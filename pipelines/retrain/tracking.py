"""Recording a retraining in MLflow: parameters, data hashes, trials, metrics, and the model."""

import json
import logging
import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stderr
from importlib.metadata import PackageNotFoundError, distribution
from io import StringIO
from pathlib import Path

import pandas as pd

os.environ.setdefault("MLFLOW_DISABLE_TELEMETRY", "true")
os.environ.setdefault("MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR", "false")

import mlflow
from mlflow.types import ParamSchema, ParamSpec

from pipelines.extras import direct_url
from pipelines.retrain import store
from surrogate.model import model_folder

NAME = "studslip"
# MLflow drops every param that a signature does not name, and every column too. So ours names no columns,
# and the model checks the table itself.
_SIGNATURE = mlflow.models.ModelSignature(
    params=ParamSchema([ParamSpec("level", "double", 0.9), ParamSpec("laboratory", "string", "")])
)


@contextmanager
def recording(folder: Path, parameters: dict[str, object]) -> Iterator[None]:
    """Open an MLflow run in the store in ``folder``, locking out other writers. An error marks it as failed."""
    for name in ("mlflow", "alembic"):
        logging.getLogger(name).setLevel(logging.ERROR)
    with store.writing(folder):
        mlflow.set_tracking_uri(store.database_uri(folder))
        mlflow.set_registry_uri(store.database_uri(folder))
        if mlflow.get_experiment_by_name(NAME) is None:
            mlflow.create_experiment(NAME, artifact_location=store.artifacts_uri(folder))
        mlflow.set_experiment(NAME)
        with mlflow.start_run():
            mlflow.log_params(_flat(parameters))
            yield


def log_trials(trials: Mapping[str, Sequence[Mapping[str, object]]]) -> None:
    for model, tried in trials.items():
        for number, trial in enumerate(tried):
            with mlflow.start_run(run_name=f"{model} trial {number}", nested=True):
                mlflow.log_params(trial["params"])
                mlflow.log_metric("validation_rms", trial["validation_rms"])


def log_candidate(folder: Path, failed_gates: list[str], config_name: str) -> None:
    """Log a new model's scores and files. If it passed the gates, register it with its config's name as alias."""
    manifest, files = model_folder.read(folder)
    metrics = json.loads(files[model_folder.METRICS])
    # MLflow refuses some characters in a metric's name, which the names of studies and orderings may hold.
    del metrics["left_out"]["by_study"], metrics["orderings"]
    del metrics["laboratory"]["by_study"], metrics["laboratory"]["s_u90"]
    mlflow.log_metrics(
        {key: value for key, value in _flat(metrics).items() if isinstance(value, int | float)}
    )
    tags = {"model_version": manifest.version, "config": config_name}
    mlflow.set_tags(tags | {"failed_gates": ", ".join(failed_gates) or "none"})
    if failed_gates:
        mlflow.log_artifacts(str(folder), "rejected")
        return
    with warnings.catch_warnings(), redirect_stderr(StringIO()):
        warnings.simplefilter("ignore")
        logged = mlflow.pyfunc.log_model(
            name="model",
            python_model=str(Path(__file__).with_name("pyfunc_model.py")),
            artifacts={"model": str(folder)},
            pip_requirements=[_requirement()],
            registered_model_name=NAME,
            signature=_SIGNATURE,
        )
    registry = mlflow.MlflowClient()
    for key, value in tags.items():
        registry.set_model_version_tag(NAME, logged.registered_model_version, key, value)
    registry.set_registered_model_alias(NAME, config_name, logged.registered_model_version)


def _requirement() -> str:
    """studslip as pip can install it again: from the repository, file or folder that this copy came from."""
    try:
        installed = distribution(NAME)
    except PackageNotFoundError:
        return NAME
    url = direct_url(json.loads(installed.read_text("direct_url.json") or "{}"))
    return f"{NAME} @ {url}" if url else f"{NAME}=={installed.version}"


def _flat(nested: dict[str, object]) -> dict[str, object]:
    return {str(key): value for key, value in pd.json_normalize(nested).to_dict("records")[0].items()}
