"""A trained model, opened so that it can be corrected again without training or exporting anything."""

import json
from os import PathLike
from pathlib import Path
from typing import NamedTuple, Self

import pandas as pd

from pipelines.retrain import merge
from surrogate import bundled
from surrogate.errors import ModelError
from surrogate.learn.correction.corrector import Corrector
from surrogate.learn.emulator.emulator import FORM, RECORD, Emulator
from surrogate.model import model_folder
from surrogate.model.predictor import Predictor


def stored_emulator(files: dict[str, bytes]) -> Emulator | None:
    """The emulator among a model's files, if it has one of today's form."""
    usable = RECORD in files and json.loads(files[RECORD])["form"] == FORM
    return Emulator.from_files(files) if usable else None


class Trained(NamedTuple):
    predictor: Predictor
    manifest: model_folder.Manifest
    emulator: Emulator

    @classmethod
    def load(cls, path: str | PathLike[str] | None) -> Self:
        folder = bundled.RELEASE_MODEL if path is None else Path(path)
        manifest, files = model_folder.read(folder)
        if (emulator := stored_emulator(files)) is None:
            raise ModelError(f"the model in {folder} holds no emulator that this release can use: retrain it")
        return cls(Predictor(manifest, files), manifest, emulator)

    def corrector(self, tests: pd.DataFrame | None = None, seed: int | None = None) -> Corrector:
        """A ``Corrector`` of this model's emulator towards ``tests``, or else towards the model's own tests.

        A model folder keeps no measured curves, so it serves only for Q_m.
        """
        tests = self.predictor.training_tests if tests is None else tests
        data = merge.with_evidence(tests, pd.DataFrame(), pd.DataFrame(), lambda _: None)
        return Corrector(self.emulator, data, self.manifest.seed if seed is None else seed)
