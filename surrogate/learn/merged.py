"""Everything that a model is trained on."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from surrogate.model.model_folder import sha256


@dataclass(frozen=True)
class Merged:
    runs: pd.DataFrame  # our finished FE runs
    observed: pd.DataFrame  # kind is "test" or "published_fe"
    tuned_on: dict[str, list[str]]  # for a study of tests, the published FE that was tuned on it

    @property
    def tests(self) -> pd.DataFrame:
        return self.observed[self.observed.kind == "test"]

    def hashes(self) -> dict[str, str]:
        curves = np.array(self.runs.load_kn.tolist(), dtype=np.float32).tobytes()
        tables = {
            str(kind): rows.to_csv(index=False, lineterminator="\n")
            for kind, rows in self.observed.groupby("kind")
        }
        runs = " ".join(self.runs.run_id + self.runs.origin + self.runs.failure).encode() + curves
        return {"our_fe": sha256(runs)} | {kind: sha256(text.encode()) for kind, text in tables.items()}
