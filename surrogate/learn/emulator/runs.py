"""Finished FE runs as the arrays that the emulators learn from."""

from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate.curves import FAILURE_MODES, FE_SLIP_MM
from surrogate.inputs import batch
from surrogate.inputs.connection import Design

# Every third slip of the solver's curve: evenly spread, and enough to fix its shape.
_KEPT = slice(3, None, 3)
SHAPE_SLIP_MM = FE_SLIP_MM[_KEPT]


class Targets(NamedTuple):
    design: Design
    log_q: NDArray[np.float64]  # ln of Q_m in kN
    log_s_m: NDArray[np.float64]
    shares: NDArray[np.float64]  # (run, SHAPE_SLIP_MM): load over Q_m
    failure: NDArray[np.float64]  # (run, FAILURE_MODES): probabilities

    @classmethod
    def of_runs(cls, runs: pd.DataFrame) -> Self:
        q_m_kn = runs.fe_q_m_kn.to_numpy()
        return cls(
            batch.to_design(runs),
            np.log(q_m_kn),
            np.log(runs.fe_s_m_mm.to_numpy()),
            np.array(runs.load_kn.tolist())[:, _KEPT] / q_m_kn[:, None],
            (runs.failure.to_numpy()[:, None] == np.array(FAILURE_MODES)).astype(float),
        )

    def take(self, rows: NDArray) -> Self:
        return type(self)(batch.take(self.design, rows), *(values[rows] for values in self[1:]))


def rms(errors: NDArray[np.float64]) -> float:
    return float(np.sqrt(np.mean(errors**2)))
