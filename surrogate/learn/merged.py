"""Everything that a model is trained on."""

from dataclasses import dataclass

import pandas as pd

from surrogate.inputs.batch import to_design
from surrogate.inputs.design import SOLID
from surrogate.learn.emulator.runs import digest
from surrogate.model.model_folder import sha256

SUMMARIES = ("mean_of_tests", "median_of_tests")


@dataclass(frozen=True)
class Merged:
    runs: pd.DataFrame  # finished FE runs of today's solver
    # By ``kind``: test, published_fe, other_fe (our runs of another solver version), or one of SUMMARIES.
    observed: pd.DataFrame
    tuned_on: dict[str, list[str]]  # for a study of tests, the published FE that was tuned on it

    @property
    def tests(self) -> pd.DataFrame:
        return self.observed[self.observed.kind == "test"]

    def summaries_of(self, study: str) -> set[str]:
        """The summaries that may hold a study's tests. Their sources do not say whose they hold."""
        solid = to_design(self.tests[self.tests.study == study]).slab == SOLID
        kinds = [kind for kind, has in zip(SUMMARIES, (solid.any(), not solid.all()), strict=True) if has]
        return set(self.observed.study[self.observed.kind.isin(kinds)])

    def hashes(self) -> dict[str, str]:
        tables = {
            str(kind): rows.to_csv(index=False, lineterminator="\n")
            for kind, rows in self.observed.groupby("kind")
        }
        return {"our_fe": digest(self.runs)} | {kind: sha256(text.encode()) for kind, text in tables.items()}
