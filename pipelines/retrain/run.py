"""The whole pipeline: merge, emulate, correct and package, judge, record, and only then replace."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import torch

from pipelines.retrain import cache, emulation, gates, store, tracking
from pipelines.retrain.config import Config
from pipelines.retrain.package import package
from surrogate.errors import InputError, ModelError
from surrogate.learn.merged import Merged
from surrogate.model import install, model_folder


class Outcome(NamedTuple):
    folder: Path  # the output if every gate passed, else where the candidate is kept
    verdicts: list[gates.Verdict]


def retrain(
    config: Config, config_name: str, data: Merged, output: Path, work: Path, say: Callable[[str], None]
) -> Outcome:
    """``work`` holds ``mlruns/`` and, in ``runs/cache/``, the result of each stage."""
    install.check_replaceable(output)
    current = _current(output, say)
    records = work / store.FOLDER
    stages = work / "runs" / "cache"
    if any(folder.resolve().is_relative_to(output.resolve()) for folder in (records, stages)):
        raise InputError(f"{output} would hold this run's own records: give the model a folder of its own")
    hashes = data.hashes()
    torch.set_num_threads(1)
    with tracking.recording(records, config.model_dump() | {"data_sha256": hashes}):
        emulator = emulation.emulator_for(data.runs, config, current, stages, say)
        tracking.log_trials(emulator.record.trials)
        packaged = cache.stage(
            stages,
            "correct-and-export",
            [emulator.record.model_dump(), config.seed, hashes, data.tuned_on],
            lambda folder: package(emulator, data, config.seed, folder / "model", say),
            say,
        )
        candidate = packaged / "model"
        with install.lock(output):  # so that the model that it is judged against is the one that it replaces
            verdicts = gates.judge(candidate, _current(output, lambda _: None), config.gates)
            failed = [verdict.gate for verdict in verdicts if not verdict.passed]
            tracking.log_candidate(candidate, failed, config_name)
            if failed:
                return Outcome(candidate, verdicts)
            install.install(candidate, output)
    return Outcome(output, verdicts)


def _current(output: Path, say: Callable[[str], None]) -> Path | None:
    """The model that would be replaced, if it is sound."""
    if not (output / model_folder.MANIFEST).exists():
        return None
    try:
        model_folder.read(output)
    except ModelError as error:
        say(f"Warning: {error}; a new model will replace it")
        return None
    return output
