"""The stage that finds an emulator of the FE runs: one that a model already holds, or else a new one."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from pipelines.retrain import cache
from pipelines.retrain.config import Config
from pipelines.retrain.trained import stored_emulator
from surrogate import bundled
from surrogate.errors import ModelError
from surrogate.learn.emulator.emulator import RECORD, WEIGHTS, Emulator
from surrogate.learn.emulator.runs import digest
from surrogate.learn.emulator.training import fit_emulator
from surrogate.model import model_folder


def emulator_for(
    runs: pd.DataFrame, config: Config, current: Path | None, stages: Path, say: Callable[[str], None]
) -> Emulator:
    """Reuse an emulator of these FE runs if a model already holds one, or else train it.

    ``current`` is the model that would be replaced, and ``stages`` the folder of cached results.
    """
    runs_sha256 = digest(runs)
    for folder, whose in ((bundled.RELEASE_MODEL, "the shipped model"), (current, current)):
        if folder and (stored := _stored(folder)) and _serves(stored, runs_sha256, config):
            say(f"emulate: unchanged, skipped; {whose} has the emulator of these FE runs")
            return stored

    def train(folder: Path) -> None:
        for name, content in fit_emulator(runs, config.emulator, config.seed, say).files().items():
            (folder / name).write_bytes(content)

    trained = cache.stage(
        stages, "emulate", [runs_sha256, config.seed, config.emulator.model_dump()], train, say
    )
    return Emulator.from_files({name: (trained / name).read_bytes() for name in (WEIGHTS, RECORD)})


def _stored(folder: Path) -> Emulator | None:
    try:
        return stored_emulator(model_folder.read(folder)[1])
    except ModelError:
        return None


def _serves(stored: Emulator, runs_sha256: str, config: Config) -> bool:
    record = stored.record
    as_asked = (record.effort, record.seed) == (config.emulator, config.seed)
    wanted = as_asked if config.reuse_emulator is None else config.reuse_emulator
    return wanted and record.runs_sha256 == runs_sha256
