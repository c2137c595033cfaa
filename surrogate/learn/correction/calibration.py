"""Setting the width of the intervals from studies that the correction has not seen."""

from collections.abc import Callable, Collection

import numpy as np
from scipy import stats

from surrogate.learn.correction.linear import Evidence, Source

# A hundred tests from ten laboratories say nothing of rarer events than this.
LEVELS = (0.2, 0.5, 0.68, 0.8, 0.85, 0.9, 0.95, 0.975, 0.98, 0.99)
# The model's own variance counts as this many studies.
_PRIOR_STUDIES = 2

LeftOut = Callable[[str], set[str]]  # a study, and the other evidence that must leave with it


def laboratories(evidence: Evidence, without: Collection[str] = ()) -> list[str]:
    return [
        name
        for name, study in evidence.studies.items()
        if study.source is Source.TESTS and name not in without
    ]


def multipliers(studies: int) -> dict[str, float]:
    """Student's t by level. About half the variance lies between studies, so each gives two degrees."""
    freedom = 2 * max(studies, 2)
    return {f"{level:g}": round(float(stats.t.ppf(0.5 + level / 2, freedom)), 6) for level in LEVELS}


def variance_factor(evidence: Evidence, left_out: LeftOut, without: Collection[str] = ()) -> float:
    """The factor with which left-out studies, weighted equally, have unit error. ``without`` is never used.

    A factor below one is taken only half way, since a few small studies may just have been lucky.
    """
    squares = []
    for name in laboratories(evidence, without):
        study = evidence.studies[name]
        inner = evidence.fit({*without, *left_out(name)}).new_laboratory
        variance = inner.variance(study.regressors) + study.doubt_variance
        squares.append(np.mean((study.gap - inner.mean(study.regressors)) ** 2 / variance))
    factor = (sum(squares) + _PRIOR_STUDIES) / (len(squares) + _PRIOR_STUDIES)
    return float(max(factor, (1 + factor) / 2))
