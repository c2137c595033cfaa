"""A Bayesian model of the gap between the emulator and what was observed, with random effects by study.

    gap = basis . shared weights + the study's own effects + configuration + noise

A study has its own intercept, slopes and bends, so its rows count together however many they are. The basis may hold
a Gaussian process, as a finite number of features. Every variance is averaged over a grid by its marginal likelihood.
"""

from collections.abc import Collection, Mapping
from enum import Enum, auto
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import block_diag, cho_factor, cho_solve, solve_triangular
from scipy.special import softmax

Array = NDArray[np.float64]

INTERCEPT = "one"
DECK = "deck"
# What one standard deviation of each of a laboratory's unknowns does to a connection, by the emulator.
EFFECTS = ("restraint_effect", "toughness_effect")
REPLICATE_SD = 0.06  # of ln Q_m
_NEGLIGIBLE_BELIEF = 1e-3  # of the greatest


class _Scales(NamedTuple):
    """Standard deviations for ln Q_m, and factors on those of the prior."""

    study_sd: float
    configuration_sd: float
    in_deck: float  # the factor on both in deck
    own_kinds: float
    own_slopes: float
    effects: float


_GRID = [
    _Scales(*point)
    for point in product(
        (0.05, 0.08, 0.12, 0.18), (0.03, 0.06, 0.1, 0.15), (1, 1.5), (0.5,), (0.5, 1, 2), (1,)
    )
]


class Source(Enum):
    TESTS = auto()  # of one laboratory
    # Treated as one more laboratory, with a wide prior on its own trends, since the solver was already calibrated
    # on it.
    OTHER_SOLVER = auto()
    SUMMARY = auto()  # means over many laboratories, whose own effects have mostly cancelled


_FIXED_SCALES = {
    Source.OTHER_SOLVER: _Scales(0.15, 0, 1, own_kinds=1.5, own_slopes=2, effects=1),
    Source.SUMMARY: _Scales(0.03, 0, 1, own_kinds=0.125, own_slopes=0.25, effects=0),
}


class Study(NamedTuple):
    regressors: Array  # (row, regressor)
    basis: Array  # (row, column)
    gap: Array
    noise_variance: Array  # of each row, beyond its configuration's
    configuration: NDArray[np.intp]  # replicates share a number
    source: Source = Source.TESTS
    doubt_variance: float = 0.0  # what its unreported inputs add to its intercept

    def take(self, rows: NDArray) -> "Study":
        return self._replace(**{name: getattr(self, name)[rows] for name in self._fields[:5]})

    def by_configuration(self) -> "Study":
        """The study with each set of replicates averaged into one row."""
        numbers, places = np.unique(self.configuration, return_inverse=True)
        weights = (places == np.arange(len(numbers))[:, None]) / self.noise_variance
        variance = 1 / weights.sum(axis=1)
        means = (variance[:, None] * weights @ values for values in self[:3])
        return Study._make([*means, variance, numbers, self.source, self.doubt_variance])


class Prior(NamedTuple):
    own_sd: Mapping[str, float]  # how far a solver may be out per unit of each regressor
    kinds: Collection[str]  # the regressors that mark a kind of connection; the others are slopes
    # The basis's columns, in parts that serve different connections. Each has some hypotheses, from narrow to wide,
    # of its weights' standard deviations: (hypothesis, column).
    parts: tuple[Array, ...]
    unit: float = 1.0  # how many times as much as ln Q_m the quantity scatters
    bends_sd: Array | float = 0.0  # of a study's own weights on the basis, where no regressor has that column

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
        return self.configuration_variances + self.replicate_variance * np.isin(self.names, INTERCEPT)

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
        alone = study.noise_variance + x**2 @ self.configuration_variances
        return x * self.own_prior(study) @ x.T + np.diag(alone)

    def new_covariance(self, study: Study) -> Array:
        """The covariance between a new laboratory's residuals. Replicates must be averaged first."""
        return self.own_covariance(study) + study.basis @ self.basis_covariance @ study.basis.T


class _Whitened(NamedTuple):
    """A study's basis and gap side by side, decorrelated for each point of the grid of variances."""

    rows: Array  # (point, row, column); one point if the source's scales are fixed
    log_determinant: Array

    def products(self) -> Array:
        """With V the study's covariance about the shared line, [basis, gap]' V^-1 [basis, gap] at each point."""
        return self.rows.swapaxes(1, 2) @ self.rows

    def mean_products(self, belief: Array) -> Array:
        held = belief > 0
        rows = self.rows if len(self.rows) == 1 else self.rows[held] * np.sqrt(belief[held, None, None])
        stacked = rows.reshape(-1, rows.shape[-1])
        return stacked.T @ stacked


class Evidence:
    """All the studies of one quantity, from which a correction is fitted to any subset."""

    def __init__(self, studies: Mapping[str, Study], prior: Prior) -> None:
        self.studies = dict(studies)
        self.prior = prior
        self.names = tuple(prior.own_sd)
        self._columns = prior.columns
        width = self._columns[-1].stop
        self._bends_variances = np.zeros(width) + np.square(prior.bends_sd)
        self._own = np.array([self._own_variances(scales) for scales in _GRID])
        self._configuration = np.array([self._configuration_variances(scales) for scales in _GRID])
        self._whitened = {name: self._whiten(study) for name, study in studies.items()}
        self._products = np.zeros((len(_GRID), width + 1, width + 1))
        for whitened in self._whitened.values():
            self._products += whitened.products()

    def _own_variances(self, scales: _Scales) -> Array:
        factors = np.where(np.isin(self.names, [*self.prior.kinds]), scales.own_kinds, scales.own_slopes)
        variances = (factors * list(self.prior.own_sd.values())) ** 2
        variances[np.isin(self.names, EFFECTS)] = scales.effects**2
        variances[np.isin(self.names, INTERCEPT)] = 0
        return variances + self._by_slab(scales.study_sd, scales)

    def _configuration_variances(self, scales: _Scales) -> Array:
        return self._by_slab(scales.configuration_sd, scales)

    def _by_slab(self, sd: float, scales: _Scales) -> Array:
        shares = np.isin(self.names, INTERCEPT) + (scales.in_deck**2 - 1) * np.isin(self.names, DECK)
        return (self.prior.unit * sd) ** 2 * shares

    def _whiten(self, study: Study) -> _Whitened:
        study = study.by_configuration()
        points = [_FIXED_SCALES[study.source]] if study.source in _FIXED_SCALES else _GRID
        x = study.regressors
        both = np.column_stack([study.basis, study.gap])
        bends = study.basis * self._bends_variances @ study.basis.T
        variances = [(self._own_variances(points[0]), self._configuration_variances(points[0]))]
        if points is _GRID:
            variances = list(zip(self._own, self._configuration, strict=True))
        roots = []
        for scales, (own, configuration) in zip(points, variances, strict=True):
            together = x * own @ x.T + study.doubt_variance + scales.own_slopes**2 * bends
            roots.append(np.linalg.cholesky(together + np.diag(study.noise_variance + x**2 @ configuration)))
        return _Whitened(
            np.array([solve_triangular(root, both, lower=True, check_finite=False) for root in roots]),
            np.array([2 * np.log(root.diagonal()).sum() for root in roots]),
        )

    def _belief(self, without: Collection[str]) -> Array:
        """The posterior probability of each point of the grid of variances, under each part's middle hypothesis."""
        products = self._products - sum(
            self._whitened[name].products() for name in sorted(self._whitened.keys() & without)
        )
        determinants = sum(own.log_determinant for name, own in self._whitened.items() if name not in without)
        log_likelihood = -(products[:, -1, -1] + determinants) / 2
        for part, columns in zip(self.prior.parts, self._columns, strict=True):
            middle = part[len(part) // 2]
            log_likelihood += [_Fit(at_point, columns, middle).log_gain for at_point in products]
        belief = softmax(log_likelihood)
        belief[belief < _NEGLIGIBLE_BELIEF * belief.max()] = 0
        return belief / belief.sum()

    def fit(self, without: Collection[str] = (), like: Posterior | None = None) -> Posterior:
        """Fit the correction to a subset of the studies.

        ``like`` is an earlier fit whose variances are reused, which is far quicker than estimating them.
        """
        belief = self._belief(without) if like is None else like.belief
        parts = self.prior.parts
        if like is not None:
            parts = tuple(part[[chosen]] for part, chosen in zip(parts, like.likeliest, strict=True))
        points = np.flatnonzero(belief)
        products = np.tensordot(belief[points], self._products[points], 1)
        for name in sorted(self._whitened.keys() & without):
            products -= self._whitened[name].mean_products(belief)
        fits = [_fit_part(products, *pair) for pair in zip(self._columns, parts, strict=True)]
        weights, covariances, likeliest = zip(*fits, strict=True)
        return Posterior(
            names=self.names,
            weights=np.concatenate(weights),
            covariance=block_diag(*covariances),
            own_variances=belief @ self._own,
            bends_variances=belief @ [scales.own_slopes**2 for scales in _GRID] * self._bends_variances,
            configuration_variances=belief @ self._configuration,
            replicate_variance=(REPLICATE_SD * self.prior.unit) ** 2,
            belief=belief,
            likeliest=likeliest if like is None else like.likeliest,
        )


class _Fit:
    """Some columns' weights under one hypothesis, and the log of its likelihood over that of no correction."""

    def __init__(self, products: Array, columns: slice, prior_sd: Array) -> None:
        self._sd = prior_sd
        scaled = prior_sd[:, None] * products[columns, columns] * prior_sd
        self._root = cho_factor(scaled + np.eye(len(prior_sd)), check_finite=False)
        pull = prior_sd * products[columns, -1]
        standard = cho_solve(self._root, pull, check_finite=False)
        self.weights = prior_sd * standard
        self.log_gain = pull @ standard / 2 - np.log(self._root[0].diagonal()).sum()

    def covariance(self) -> Array:
        return self._sd[:, None] * cho_solve(self._root, np.diag(self._sd), check_finite=False)


def _fit_part(products: Array, columns: slice, hypotheses: Array) -> tuple[Array, Array, int]:
    """The weights and their covariance, averaged over the hypotheses, and which of those is likeliest."""
    fits = [_Fit(products, columns, prior_sd) for prior_sd in hypotheses]
    odds = softmax([fit.log_gain for fit in fits])
    weights = odds @ np.array([fit.weights for fit in fits])
    covariance = sum(
        share * (fit.covariance() + np.outer(fit.weights - weights, fit.weights - weights))
        for share, fit in zip(odds, fits, strict=True)
        if share > _NEGLIGIBLE_BELIEF
    )
    return weights, covariance, int(odds.argmax())


class Correction(NamedTuple):
    """What a graph adds to a network's output, and how far one more test may then lie from it."""

    names: tuple[str, ...]  # of the regressors
    weights: Array
    covariance: Array  # with the scatter of a single test

    def mean(self, regressors: Array) -> Array:
        return regressors @ self.weights

    def variance(self, regressors: Array) -> Array:
        return ((regressors @ self.covariance) * regressors).sum(axis=1)
