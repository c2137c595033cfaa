"""Setting how far a correction is trusted, and the width of its intervals, from studies that it has not seen."""

from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np
from scipy import stats

from surrogate.learn.correction.fitting import Evidence
from surrogate.learn.correction.linear import Array, Posterior, Source, Study

# The levels that an interval may have. A hundred tests from ten laboratories say nothing of events rarer than these.
LEVELS = (0.2, 0.5, 0.68, 0.8, 0.85, 0.9, 0.95, 0.975, 0.98, 0.99)
# The model's own variance counts as this many studies.
_PRIOR_STUDIES = 2
# The numbers of laboratories at which the correction's share rises from none to all. Meta-analysts fit no trend to
# fewer than ten studies, which can agree by chance.
_LABORATORIES_FOR_TRUST = (10, 20)

LeftOut = Callable[[str], set[str]]  # a study, and the other evidence that must leave with it


def laboratories(evidence: Evidence, without: Collection[str] = ()) -> list[str]:
    return [
        name
        for name, study in evidence.studies.items()
        if study.source is Source.TESTS and name not in without
    ]


def multipliers(studies: int) -> dict[str, float]:
    """The half width of an interval at each level, in standard deviations, by Student's t.

    The variance is estimated between studies and within them in about equal parts, so each study counts as two
    degrees of freedom.
    """
    freedom = 2 * max(studies, 2)
    return {f"{level:g}": round(float(stats.t.ppf(0.5 + level / 2, freedom)), 6) for level in LEVELS}


class Calibrated(NamedTuple):
    posterior: Posterior  # with only the trusted share of its weights
    trust: tuple[float, ...]  # that share, for each part of the basis
    variance_factor: float


def calibrated(
    evidence: Evidence, left_out: LeftOut, without: Collection[str] = (), on_trust: bool = False
) -> Calibrated:
    """Fit the correction without some studies, and calibrate it by leaving out each other laboratory in turn.

    A part of the basis is applied in full if a summary of many laboratories supports it, or if ``on_trust`` is set.
    Any other part is scaled down to the extent that it predicted the laboratories that were left out.
    """
    fitted = evidence.fit(without)
    folds = [
        (evidence.fit({*without, *left_out(name)}, fitted), evidence.studies[name])
        for name in laboratories(evidence, without)
    ]
    parts = evidence.prior.columns
    summaries = [
        study
        for name, study in evidence.studies.items()
        if study.source is Source.SUMMARY and name not in without
    ]
    trusted = [on_trust or any(study.basis[:, part].any() for study in summaries) for part in parts]
    trust = np.where(trusted, 1, _earned_trust(folds, parts))
    shares = np.repeat(trust, [part.stop - part.start for part in parts])
    factor = _variance_factor([(inner.trusted(shares), study) for inner, study in folds])
    return Calibrated(fitted.trusted(shares), tuple(trust.tolist()), factor)


def _earned_trust(folds: list[tuple[Posterior, Study]], parts: list[slice]) -> Array:
    """The share of the correction to apply, by how well it predicted laboratories that it had not seen.

    It is the slope of their observed gaps on their predicted gaps, reduced where the laboratories are few.
    """
    agreement, information, count = np.zeros((3, len(parts)))
    for inner, whole in folds:
        study = whole.by_configuration()
        foreseen = np.column_stack([study.basis[:, part] @ inner.weights[part] for part in parts])
        weighted = np.linalg.solve(inner.new_covariance(study), foreseen)
        agreement += study.gap @ weighted
        information += (foreseen * weighted).sum(axis=0)
        count += foreseen.any(axis=0)
    slope = agreement / (information + 1e-12)
    return slope.clip(0, 1) * np.interp(count, _LABORATORIES_FOR_TRUST, (0, 1))


def _variance_factor(folds: list[tuple[Posterior, Study]]) -> float:
    """The factor on the variance that makes the left-out studies' standardised errors 1, with equal weights.

    A factor below one is taken only half way, since a few small studies may just have been lucky.
    """
    squares = [np.mean(inner.residual(study) ** 2 / inner.variance(study)) for inner, study in folds]
    factor = (sum(squares) + _PRIOR_STUDIES) / (len(squares) + _PRIOR_STUDIES)
    return float(max(factor, (1 + factor) / 2))
