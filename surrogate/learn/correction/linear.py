"""A Bayesian model of the gap between the emulator and what was observed, with random effects by study.

    gap = basis . shared weights + the study's own effects + configuration + noise

A study has its own intercept, slopes and bends, so its rows count together however many they are. The basis may hold
a Gaussian process, as a finite number of features. ``fitting.py`` fits it.
"""

from collections.abc import Collection, Mapping
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

INTERCEPT = "one"
DECK = "deck"
# What one standard deviation of each of a laboratory's unknowns does to a connection, by the emulator.
EFFECTS = ("restraint_effect", "toughness_effect")
REPLICATE_SD = 0.06  # of ln Q_m


class Source(Enum):
    TESTS = auto()  # of one laboratory
    # Treated as one more laboratory, with a wide prior on its own trends, since the solver was already calibrated
    # on it.
    OTHER_SOLVER = auto()
    SUMMARY = auto()  # means over many laboratories, whose own effects have mostly cancelled


class Study(NamedTuple):
    regressors: Array  # (row, regressor)
    basis: Array  # (row, column)
    gap: Array
    noise_variance: Array  # of each row, beyond its configuration's
    configuration: NDArray[np.intp]  # replicates share a number
    source: Source = Source.TESTS
    doubt_variance: float = 0.0  # what its unreported inputs add to its intercept
    extra_variance: float | None = (
        None  # between its configurations, beyond the grid's; None if it is typical
    )

    def take(self, rows: NDArray) -> "Study":
        return self._replace(**{name: getattr(self, name)[rows] for name in self._fields[:5]})

    def by_configuration(self) -> "Study":
        """The study with each set of replicates averaged into one row."""
        numbers, places = np.unique(self.configuration, return_inverse=True)
        weights = (places == np.arange(len(numbers))[:, None]) / self.noise_variance
        variance = 1 / weights.sum(axis=1)
        means = (variance[:, None] * weights @ values for values in self[:3])
        return Study._make([*means, variance, numbers, *self[5:]])


class Prior(NamedTuple):
    own_sd: Mapping[str, float]  # how far a solver may be out per unit of each regressor
    kinds: Collection[str]  # the regressors that mark a kind of connection; the others are slopes
    # The basis's columns, in parts that serve different connections. Each has some hypotheses, from narrow to wide,
    # of its weights' standard deviations: (hypothesis, column).
    parts: tuple[Array, ...]
    unit: float = 1.0  # how many times as much as ln Q_m the quantity scatters
    bends_sd: Array | float = 0.0  # of a study's own weights on the basis, where no regressor has that column
    extra_sds: tuple[tuple[float, float], ...] = (
        (0, 1),
    )  # a study's extra scatter, each with its prior chance

    @property
    def columns(self) -> list[slice]:
        """The columns of the basis that belong to each part."""
        return [slice(*pair) for pair in pairwise(np.cumsum([0, *(part.shape[1] for part in self.parts)]))]


class Posterior(NamedTuple):
    names: tuple[str, ...]  # of the regressors
    weights: Array  # of the basis
    covariance: Array  # of the true weights about those
    own_variances: Array  # of any one laboratory's weights
    bends_variances: Array  # of its weights on the basis
    configuration_variances: Array  # by regressor: at the intercept, and what a deck adds
    replicate_variance: float
    extra_variance: float  # of a typical study
    belief: Array  # in each point of the grid
    likeliest: tuple[int, ...]  # hypothesis of each part

    def trusted(self, shares: Array) -> "Posterior":
        """This fit with each weight scaled down to a share. The part left uncorrected is added to the uncertainty."""
        withheld = (1 - shares) * self.weights
        return self._replace(
            weights=self.weights - withheld, covariance=self.covariance + np.outer(withheld, withheld)
        )

    @property
    def basis_covariance(self) -> Array:
        """The covariance of any one laboratory's weights on the basis, about the shared ones."""
        return self.covariance + np.diag(self.bends_variances)

    @property
    def scatter(self) -> Array:
        """One test's scatter within its laboratory, as variances of the regressors' weights."""
        alone = self.replicate_variance + self.extra_variance
        return self.configuration_variances + alone * np.isin(self.names, INTERCEPT)

    def own_prior(self, study: Study) -> Array:
        return self.own_variances + study.doubt_variance * np.isin(self.names, INTERCEPT)

    def residual(self, study: Study) -> Array:
        return study.gap - study.basis @ self.weights

    def variance(self, study: Study) -> Array:
        """The variance of each row's residual, if the study comes from a new laboratory."""
        shared = (study.basis @ self.basis_covariance * study.basis).sum(axis=1)
        return shared + study.regressors**2 @ (self.own_prior(study) + self.scatter)

    def own_covariance(self, study: Study) -> Array:
        """The covariance between a study's rows, given its weights on the basis. Replicates must be averaged first."""
        x = study.regressors
        extra = self.extra_variance if study.extra_variance is None else study.extra_variance
        alone = study.noise_variance + extra + x**2 @ self.configuration_variances
        return x * self.own_prior(study) @ x.T + np.diag(alone)

    def new_covariance(self, study: Study) -> Array:
        """The covariance between a new laboratory's residuals. Replicates must be averaged first."""
        return self.own_covariance(study) + study.basis @ self.basis_covariance @ study.basis.T


class Correction(NamedTuple):
    """What a graph adds to a network's output, and how far one more test may then lie from it."""

    names: tuple[str, ...]  # of the regressors
    weights: Array
    covariance: Array  # with the scatter of a single test

    def mean(self, regressors: Array) -> Array:
        return regressors @ self.weights

    def variance(self, regressors: Array) -> Array:
        return ((regressors @ self.covariance) * regressors).sum(axis=1)
