"""Setting the width of the intervals from studies that the correction has not seen."""

from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np
from scipy import stats

from surrogate.learn.correction.linear import Correction, Evidence

# A hundred tests from ten laboratories say nothing of rarer events than this.
LEVELS = (0.2, 0.5, 0.68, 0.8, 0.85, 0.9, 0.95, 0.975, 0.98, 0.99)
# The model's own variance counts as this many studies, so that a few lucky ones cannot narrow the interval.
_PRIOR_STUDIES = 2

LeftOut = Callable[[str], set[str]]  # a study, and the published FE that must leave with it


class Calibrated(NamedTuple):
    correction: Correction
    scale: float  # on the correction's standard deviation
    studies: int

    def multipliers(self) -> dict[str, float]:
        """Student's t by level. About half the variance lies between studies, so each gives two degrees."""
        freedom = 2 * max(self.studies, 2)
        return {f"{level:g}": round(float(stats.t.ppf(0.5 + level / 2, freedom)), 6) for level in LEVELS}


def calibrate(evidence: Evidence, left_out: LeftOut, without: Collection[str] = ()) -> Calibrated:
    """Fit to all but ``without``, and scale so that left-out studies, weighted equally, have unit error."""
    squares = []
    for name, study in evidence.studies.items():
        if study.is_test and name not in without:
            inner = evidence.fit({*without, *left_out(name)})
            variance = inner.sd(study.features) ** 2 + (study.doubt**2).sum(axis=1)
            squares.append(np.mean((study.gap - inner.mean(study.features)) ** 2 / variance))
    scale = np.sqrt((sum(squares) + _PRIOR_STUDIES) / (len(squares) + _PRIOR_STUDIES))
    return Calibrated(evidence.fit(without), float(scale), len(squares))
