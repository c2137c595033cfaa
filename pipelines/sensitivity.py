"""The study stage: a study file and a model folder become CSV tables and a report."""

from collections.abc import Callable
from pathlib import Path

from pipelines.stored import holds_model
from surrogate.errors import InputError
from surrogate.model.predictor import Predictor
from surrogate.sensitivity import run_study
from surrogate.sensitivity.result import check_folder

RUNS = Path("runs") / "sensitivity"


def sensitivity(
    study: Path | None, model: Path | None, output: Path | None, progress: Callable[[str], None] | None = None
) -> tuple[Path, list[str]]:
    """Run a study and write it. Returns the report's path and the warnings; None takes the default."""
    folder = output or RUNS / (study.stem if study else "default")
    check_folder(folder)
    if holds_model(folder):
        raise InputError(
            f"{folder} holds a model, whose own report a study would replace: choose another output"
        )
    result = run_study(study, Predictor.load(model), progress=progress)
    if progress:
        progress("report")
    return result.write(folder), result.warnings
