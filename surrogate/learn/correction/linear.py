"""A Bayesian linear model of the gap between the emulator and what was observed, with random effects by study.

    gap = features . (shared + study's own) + study + configuration + noise

A study has its own intercept and slopes, so its rows count together however many they are. The variances
are averaged over a grid by their marginal likelihood. Each study is reduced once to sufficient statistics,
which makes nested leave-one-study-out cheap.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# Standard deviations for ln Q_m, which ``unit`` scales for a slip. Replicate specimens scatter by 0.06.
_REPLICATE_SD = 0.06
_GRID = np.array(
    list(product((0.05, 0.08, 0.12, 0.18), (0.03, 0.06, 0.1, 0.15), (0.5, 1, 2), (0.25, 0.5, 1)))
)
_STUDY_SD, _CONFIGURATION_SD, _PRIOR_SCALE, _OWN_SLOPES = _GRID.T
# Another solver is one more laboratory, whose trends may be as wrong as ours. It says nothing of scatter.
_PUBLISHED_FE = {"study_sd": 0.15, "configuration_sd": 0.0, "own_slopes": 1.0}


class Study(NamedTuple):
    features: Array  # (row, feature)
    gap: Array
    configuration: NDArray[np.intp]  # equal for replicates
    doubt: Array  # (row, unknown input): the shift that one standard deviation of it would cause
    is_test: bool


class _Statistics(NamedTuple):
    """For each point of the grid, with V the study's covariance about the shared line."""

    precision: Array  # X' V^-1 X
    pull: Array  # X' V^-1 y
    misfit: Array  # y' V^-1 y + ln |V|


@dataclass(frozen=True)
class Correction:
    weights: Array
    weight_covariance: Array  # of the shared line
    laboratory_variances: Array  # of a new laboratory's own slopes
    scatter_variance: float  # of its intercept, a configuration and a specimen

    def mean(self, features: Array) -> Array:
        return features @ self.weights

    def sd(self, features: Array) -> Array:
        """Of one new test in a laboratory that has not been seen."""
        covariance = self.weight_covariance + np.diag(self.laboratory_variances)
        return np.sqrt(((features @ covariance) * features).sum(axis=1) + self.scatter_variance)


class Evidence:
    """All the studies of one quantity, from which a correction is fitted to any subset."""

    def __init__(self, studies: Mapping[str, Study], prior_sd: Array, unit: float = 1.0) -> None:
        self.studies, self._prior_sd, self._unit = studies, prior_sd * unit, unit
        self._statistics = {name: self._reduce(study) for name, study in studies.items()}

    def _reduce(self, study: Study) -> _Statistics:
        x, rows = study.features, len(study.gap)
        parts = (
            np.stack([np.ones((rows, rows)), study.configuration[:, None] == study.configuration])
            * self._unit**2
        )
        slopes = (x * self._prior_sd**2) @ x.T
        fixed = (_REPLICATE_SD * self._unit) ** 2 * np.eye(rows) + study.doubt @ study.doubt.T
        scales = np.column_stack([_STUDY_SD, _CONFIGURATION_SD, _OWN_SLOPES])
        if not study.is_test:
            scales[:] = list(_PUBLISHED_FE.values())
        distinct, places = np.unique(scales, axis=0, return_inverse=True)
        both, products, log_determinants = np.column_stack([x, study.gap]), [], []
        for study_sd, configuration_sd, own_slopes in distinct:
            covariance = (
                fixed + study_sd**2 * parts[0] + configuration_sd**2 * parts[1] + own_slopes**2 * slopes
            )
            products.append(both.T @ np.linalg.solve(covariance, both))
            log_determinants.append(np.linalg.slogdet(covariance)[1])
        table = np.array(products)[places]
        return _Statistics(
            table[:, :-1, :-1], table[:, :-1, -1], table[:, -1, -1] + np.array(log_determinants)[places]
        )

    def fit(self, without: Collection[str] = ()) -> Correction:
        prior_variance = (_PRIOR_SCALE[:, None] * self._prior_sd) ** 2
        precision = np.eye(len(self._prior_sd)) / prior_variance[:, None, :]
        pull, misfit = np.zeros_like(prior_variance), np.log(prior_variance).sum(axis=1)
        for name, statistics in self._statistics.items():
            if name not in without:
                precision, pull = precision + statistics.precision, pull + statistics.pull
                misfit = misfit + statistics.misfit
        covariance = np.linalg.inv(precision)
        weights = np.einsum("gij,gj->gi", covariance, pull)
        misfit = misfit + np.linalg.slogdet(precision)[1] - (weights * pull).sum(axis=1)
        belief = np.exp((misfit.min() - misfit) / 2)
        belief /= belief.sum()
        mean = belief @ weights
        between = (weights - mean).T * belief @ (weights - mean)
        return Correction(
            weights=mean,
            weight_covariance=np.tensordot(belief, covariance, 1) + between,
            laboratory_variances=belief @ _OWN_SLOPES**2 * self._prior_sd**2,
            scatter_variance=float(belief @ (_STUDY_SD**2 + _CONFIGURATION_SD**2) + _REPLICATE_SD**2)
            * self._unit**2,
        )
