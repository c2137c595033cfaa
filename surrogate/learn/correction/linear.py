"""A Bayesian linear model of the gap between the emulator and what was observed, with random effects by study.

    gap = regressors . (shared weights + the study's own) + configuration + noise

A study has its own intercept and slopes, so its rows count together however many they are. The variances
are averaged over a grid by their marginal likelihood. Each study is reduced once to sufficient statistics,
which makes nested leave-one-study-out cheap.
"""

from collections.abc import Collection, Mapping
from enum import Enum, auto
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

INTERCEPT = "one"
RESTRAINT = "restraint_effect"  # what the unknown uplift restraint does to this connection
# That the solver needs little correction where there are tests says nothing of kinds that few have tested.
_SELDOM_TESTED = ("along", "reentrant", "holes", "three", "density", "oversize")
# Nor does it say anything of the classes of slip, between which the tests are known to differ widely.
_SLIP_CLASSES = ("far_from_web", "near_web", "pressed", "far_from_web_pressed")
_NEVER_SHRUNK = (*_SELDOM_TESTED, *_SLIP_CLASSES)
_KINDS = (INTERCEPT, "deck", *_NEVER_SHRUNK)
REPLICATE_SD = 0.06  # of ln Q_m


class _Scales(NamedTuple):
    """Standard deviations for ln Q_m, and factors on those of the prior. Each is an array over the grid."""

    study_sd: Array
    configuration_sd: Array
    own_kinds: Array
    own_slopes: Array
    restraint_sd: Array
    shared_slopes: Array


_TRIED = {
    "study_sd": (0.05, 0.08, 0.12, 0.18),
    "configuration_sd": (0.03, 0.06, 0.1, 0.15),
    "own_kinds": (0.5,),
    "own_slopes": (0.5, 1, 2),
    "restraint_sd": (0, 0.75),
    "shared_slopes": (0.2, 0.5, 1),
}
_GRID = _Scales(*np.array(list(product(*(_TRIED[name] for name in _Scales._fields)))).T)


class Source(Enum):
    TESTS = auto()  # of one laboratory
    # One more laboratory, with wide trends of its own: the solver has already taken from it what the tests allow.
    OTHER_SOLVER = auto()
    SUMMARY = auto()  # means over many laboratories, whose own effects have mostly cancelled


_FIXED_SCALES = {
    Source.OTHER_SOLVER: {
        "study_sd": 0.15,
        "configuration_sd": 0.0,
        "own_kinds": 1.5,
        "own_slopes": 2.0,
        "restraint_sd": 0.75,
    },
    Source.SUMMARY: {
        "study_sd": 0.03,
        "configuration_sd": 0.0,
        "own_kinds": 0.125,
        "own_slopes": 0.25,
        "restraint_sd": 0.0,
    },
}


class Study(NamedTuple):
    regressors: Array  # (row, regressor)
    gap: Array
    noise_variance: Array  # of each row, beyond its configuration's
    source: Source = Source.TESTS
    doubt_variance: float = 0.0  # what its unreported inputs add to its intercept

    def take(self, rows: NDArray) -> "Study":
        return self._replace(
            regressors=self.regressors[rows], gap=self.gap[rows], noise_variance=self.noise_variance[rows]
        )


class Correction(NamedTuple):
    """What to add to the emulator, and how far one more test may then lie from it."""

    names: tuple[str, ...]  # of the regressors
    weights: Array
    covariance: Array  # the scatter of a single test is in the intercept's entry

    def mean(self, regressors: Array) -> Array:
        return regressors @ self.weights

    def variance(self, regressors: Array) -> Array:
        return ((regressors @ self.covariance) * regressors).sum(axis=1)


class Posterior(NamedTuple):
    shared: Correction  # with only the uncertainty of its weights
    own_variances: Array  # of any one laboratory's weights
    configuration_variance: float
    replicate_variance: float
    restraint_belief: float  # that the laboratories differ in their uplift restraint; 0.5 before any test

    @property
    def scatter(self) -> Array:
        """One test's scatter within its laboratory, as a covariance of the weights."""
        at_intercept = np.diag([float(name == INTERCEPT) for name in self.shared.names])
        return (self.configuration_variance + self.replicate_variance) * at_intercept

    @property
    def new_laboratory(self) -> Correction:
        return self.shared._replace(
            covariance=self.shared.covariance + np.diag(self.own_variances) + self.scatter
        )


class _Statistics(NamedTuple):
    """For each point of the grid, with V the study's covariance about the shared line."""

    precision: Array  # X' V^-1 X
    pull: Array  # X' V^-1 y
    misfit: Array  # y' V^-1 y + ln |V|


def by_configuration(study: Study) -> Study:
    """The study with each set of replicates averaged into one row."""
    regressors, places = np.unique(study.regressors.round(5), axis=0, return_inverse=True)
    weights = np.bincount(places, 1 / study.noise_variance)
    gap = np.bincount(places, study.gap / study.noise_variance) / weights
    return study._replace(regressors=regressors, gap=gap, noise_variance=1 / weights)


class Evidence:
    """All the studies of one quantity, from which a correction is fitted to any subset.

    ``prior_sd`` says how far the emulator may be out per unit of each regressor. ``unit`` is how many times
    as much as ln Q_m the quantity scatters.
    """

    def __init__(
        self, studies: Mapping[str, Study], prior_sd: Mapping[str, float], unit: float = 1.0
    ) -> None:
        self.studies = dict(studies)
        self.names = tuple(prior_sd)
        self.unit = unit
        self._prior_sd = np.array(list(prior_sd.values()))
        self._statistics = {name: self._reduce(study) for name, study in studies.items()}

    def replacing(self, name: str, study: Study) -> "Evidence":
        changed = Evidence({name: study}, dict(zip(self.names, self._prior_sd, strict=True)), self.unit)
        changed.studies = self.studies | changed.studies
        changed._statistics = self._statistics | changed._statistics
        return changed

    def _own_variances(self, scales: _Scales) -> Array:
        """Of a study's own weights, as (point of the grid, regressor)."""
        sd = np.where(np.isin(self.names, _KINDS), scales.own_kinds[:, None], scales.own_slopes[:, None])
        sd *= self._prior_sd
        sd[:, self.names.index(INTERCEPT)] = self.unit * scales.study_sd
        if RESTRAINT in self.names:
            sd[:, self.names.index(RESTRAINT)] = scales.restraint_sd
        return sd**2

    def _reduce(self, study: Study) -> _Statistics:
        """With D the rows' own variances and L the own weights', V = D + X L X'. Woodbury's identity inverts it."""
        study = by_configuration(study)
        fixed = _FIXED_SCALES.get(study.source, {})
        scales = _GRID._replace(
            **{name: np.full_like(_GRID.study_sd, value) for name, value in fixed.items()}
        )
        own = self._own_variances(scales)
        own[:, self.names.index(INTERCEPT)] += study.doubt_variance
        distinct, places = np.unique(
            np.column_stack([scales.configuration_sd, own]), axis=0, return_inverse=True
        )
        both = np.column_stack([study.regressors, study.gap])
        tables = []
        log_determinants = []
        for configuration_sd, *own_variances in distinct:
            variances = study.noise_variance + (self.unit * configuration_sd) ** 2
            products = both.T / variances @ both
            root = np.sqrt(own_variances)
            reach = root[:, None] * products[:-1]
            inner = np.eye(len(root)) + reach[:, :-1] * root
            tables.append(products - reach.T @ np.linalg.solve(inner, reach))
            log_determinants.append(np.log(variances).sum() + np.linalg.slogdet(inner)[1])
        table = np.array(tables)[places]
        return _Statistics(
            table[:, :-1, :-1], table[:, :-1, -1], table[:, -1, -1] + np.array(log_determinants)[places]
        )

    def fit(self, without: Collection[str] = ()) -> Posterior:
        scale = np.where(np.isin(self.names, _NEVER_SHRUNK), 1, _GRID.shared_slopes[:, None])
        prior_variance = (scale * self._prior_sd) ** 2
        precision = np.eye(len(self.names)) / prior_variance[:, None, :]
        pull = np.zeros_like(prior_variance)
        misfit = np.log(prior_variance).sum(axis=1)
        for name, statistics in self._statistics.items():
            if name not in without:
                precision += statistics.precision
                pull += statistics.pull
                misfit += statistics.misfit
        covariances = np.linalg.inv(precision)
        weights = np.einsum("gij,gj->gi", covariances, pull)
        misfit += np.linalg.slogdet(precision)[1] - (weights * pull).sum(axis=1)
        belief = np.exp((misfit.min() - misfit) / 2)
        belief /= belief.sum()

        mean = belief @ weights
        between_scales = (weights - mean).T * belief @ (weights - mean)
        return Posterior(
            shared=Correction(self.names, mean, np.tensordot(belief, covariances, 1) + between_scales),
            own_variances=belief @ self._own_variances(_GRID),
            configuration_variance=float(belief @ _GRID.configuration_sd**2) * self.unit**2,
            replicate_variance=(REPLICATE_SD * self.unit) ** 2,
            restraint_belief=float(belief @ (_GRID.restraint_sd > 0)),
        )
