"""The whole pipeline: merge, emulate, correct and package, judge, record, and only then replace."""

from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

import torch
from threadpoolctl import threadpool_limits

from pipelines.retrain import cache, emulation, gates, store
from pipelines.retrain.config import Config
from pipelines.retrain.package import package
from surrogate.errors import InputError, ModelError
from surrogate.learn.merged import Merged
from surrogate.model import install, model_folder


class Outcome(NamedTuple):
    folder: Path  # the output if every gate passed, else where the candidate is kept
    verdicts: list[gates.Verdict]

    @property
    def failed(self) -> list[str]:
        return [verdict.gate for verdict in self.verdicts if not verdict.passed]


def retrain(
    config: Config,
    config_name: str,
    data: Merged,
    output: Path,
    work: Path,
    say: Callable[[str], None],
    tracked: bool = True,
) -> Outcome:
    """Train a model, and install it if it passes every gate.

    ``work`` holds the result of each stage, in ``runs/cache/``, and ``mlruns/`` if the run is ``tracked``.
    """
    install.check_replaceable(output)
    current = _current(output, say)
    records = work / store.FOLDER
    stages = work / "runs" / "cache"
    if any(folder.resolve().is_relative_to(output.resolve()) for folder in (records, stages)):
        raise InputError(f"{output} would hold this run's own records: give the model a folder of its own")
    published = (data.observed.kind == "published_fe").sum()
    say(f"merge: {len(data.runs)} FE runs, {len(data.tests)} tests, {published} published FE")
    hashes = data.hashes()
    with ExitStack() as stack:
        stack.callback(torch.set_num_threads, torch.get_num_threads())
        torch.set_num_threads(1)
        stack.enter_context(
            threadpool_limits(1)
        )  # the matrices are so small that more threads slow them down
        if tracked:
            from pipelines.retrain import tracking  # MLflow takes seconds to import

            stack.enter_context(tracking.recording(records, config.model_dump() | {"data_sha256": hashes}))
        emulator = emulation.emulator_for(data.runs, config, current, stages, say)
        if tracked:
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
            for verdict in verdicts:
                say(f"gate {verdict.gate}: {'passed' if verdict.passed else 'FAILED'} ({verdict.detail})")
            judged = Outcome(candidate, verdicts)
            if tracked:
                tracking.log_candidate(candidate, judged.failed, config_name)
            if judged.failed:
                return judged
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
