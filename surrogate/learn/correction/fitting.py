"""Fitting the model of ``linear.py`` to any subset of the studies.

Every variance is averaged over a grid by its marginal likelihood. A study whose tests scatter more than the others'
do counts for less.
"""

from collections.abc import Collection, Mapping
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag, cho_factor, cho_solve, solve_triangular
from scipy.special import softmax

from surrogate.learn.correction.linear import (
    DECK,
    EFFECTS,
    INTERCEPT,
    REPLICATE_SD,
    Array,
    Posterior,
    Prior,
    Source,
    Study,
)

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
_CAREFUL = _Scales(
    0.12, 0.05, 1, own_kinds=0.5, own_slopes=1, effects=1
)  # what extra scatter is measured from
_FIXED_SCALES = {
    Source.OTHER_SOLVER: _Scales(0.15, 0, 1, own_kinds=1.5, own_slopes=2, effects=1),
    Source.SUMMARY: _Scales(0.03, 0, 1, own_kinds=0.125, own_slopes=0.25, effects=0),
}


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
        self.prior = prior
        self.names = tuple(prior.own_sd)
        self._columns = prior.columns
        width = self._columns[-1].stop
        self._bends_variances = np.zeros(width) + np.square(prior.bends_sd)
        self._is_kind, self._is_effect, self._is_intercept, self._is_deck = (
            np.isin(self.names, [*names]) for names in (prior.kinds, EFFECTS, [INTERCEPT], [DECK])
        )
        self._own = np.array([self._own_variances(scales) for scales in _GRID])
        self._configuration = np.array([self._configuration_variances(scales) for scales in _GRID])
        self.studies = {
            name: study._replace(extra_variance=self._extra_variance(study))
            for name, study in studies.items()
        }
        self._whitened = {name: self._whiten(study) for name, study in self.studies.items()}
        self._products = np.zeros((len(_GRID), width + 1, width + 1))
        for whitened in self._whitened.values():
            self._products += whitened.products()

    def _own_variances(self, scales: _Scales) -> Array:
        factors = np.where(self._is_kind, scales.own_kinds, scales.own_slopes)
        variances = (factors * list(self.prior.own_sd.values())) ** 2
        variances[self._is_effect] = scales.effects**2
        variances[self._is_intercept] = 0
        return variances + self._by_slab(scales.study_sd, scales)

    def _configuration_variances(self, scales: _Scales) -> Array:
        return self._by_slab(scales.configuration_sd, scales)

    def _by_slab(self, sd: float, scales: _Scales) -> Array:
        shares = self._is_intercept + (scales.in_deck**2 - 1) * self._is_deck
        return (self.prior.unit * sd) ** 2 * shares

    def _covariance(self, study: Study, scales: _Scales) -> Array:
        """The covariance between a study's configurations, about the shared correction."""
        x = study.regressors
        bends = study.basis * self._bends_variances @ study.basis.T
        together = x * self._own_variances(scales) @ x.T + study.doubt_variance + scales.own_slopes**2 * bends
        alone = (
            study.noise_variance + (study.extra_variance or 0) + x**2 @ self._configuration_variances(scales)
        )
        return together + np.diag(alone)

    def _extra_variance(self, study: Study) -> float:
        """How much more a study scatters than a careful one does. Only its own rows are read, so no fold leaks."""
        if study.source is not Source.TESTS:
            return 0.0
        study = study.by_configuration()
        sds, chances = np.transpose(self.prior.extra_sds)
        covariances = self._covariance(study, _CAREFUL) + sds[:, None, None] ** 2 * np.eye(len(study.gap))
        misfits = np.linalg.solve(covariances, study.gap) @ study.gap + np.linalg.slogdet(covariances)[1]
        # A row's weight is one over its variance, so it is the weights that are averaged.
        least = _CAREFUL.configuration_sd**2 + REPLICATE_SD**2
        return max(1 / (softmax(np.log(chances) - misfits / 2) @ (1 / (sds**2 + least))) - least, 0.0)

    def _typical_extra_variance(self, without: Collection[str]) -> float:
        tests = [s for name, s in self.studies.items() if s.source is Source.TESTS and name not in without]
        summed = sum(len(study.gap) * (study.extra_variance or 0) for study in tests)
        return summed / max(sum(len(study.gap) for study in tests), 1)

    def _whiten(self, study: Study) -> _Whitened:
        study = study.by_configuration()
        points = [_FIXED_SCALES[study.source]] if study.source in _FIXED_SCALES else _GRID
        both = np.column_stack([study.basis, study.gap])
        roots = [np.linalg.cholesky(self._covariance(study, scales)) for scales in points]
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
            extra_variance=self._typical_extra_variance(without),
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
