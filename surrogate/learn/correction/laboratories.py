"""What its own tests tell of a laboratory: its restraint and toughness, and the correction for its next test."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product

import numpy as np
from scipy.optimize import lsq_linear
from scipy.special import softmax

from surrogate.learn.correction.linear import INTERCEPT, Array, Correction, Posterior, Study
from surrogate.model.unknowns import UNKNOWNS, Range

# The weights of ln Q_m that a laboratory may move, each with its greatest move. The first three act alike on any two
# connections that an ordering compares. Further studs in a rib may only cost more, which widens an ordering.
KEEPING_ORDERINGS = {INTERCEPT: np.inf, "normal_load": np.inf, "mesh": np.inf, "deck_row": 0.0}
IN_REDUCTION = ("deck_row",)  # those that leave one stud in a solid slab as it was
_RIDGE = 1e-3  # settles a slope on something that the laboratory never varied

_STEPS = 5
# The unknowns' square, cut into cells that are equally likely before any test.
CELLS = [
    {
        unknown.name: Range((step + 0.5) / _STEPS, 1 / _STEPS)
        for unknown, step in zip(UNKNOWNS, steps, strict=True)
    }
    for steps in product(range(_STEPS), repeat=len(UNKNOWNS))
]


def log_likelihood(posterior: Posterior, study: Study) -> float:
    """The log likelihood of a laboratory's gaps, up to a constant, with its own effects integrated out."""
    study = study.by_configuration()
    covariance = posterior.new_covariance(study)
    residual = posterior.residual(study)
    return -float(residual @ np.linalg.solve(covariance, residual) + np.linalg.slogdet(covariance)[1]) / 2


def estimated_ranges(log_likelihoods: Sequence[float]) -> dict[str, Range]:
    """Each unknown's range, from the likelihood of the laboratory's tests in each of ``CELLS``."""
    belief = softmax(log_likelihoods)
    return {unknown.name: _range_of([cell[unknown.name] for cell in CELLS], belief) for unknown in UNKNOWNS}


def recorded_range(values: Iterable[float]) -> Range:
    points = [Range(value, 0) for value in values]
    return _range_of(points, np.full(len(points), 1 / len(points)))


def _range_of(parts: Sequence[Range], belief: Array) -> Range:
    middles, widths = np.array(parts).T
    middle = float(belief @ middles)
    width = float(np.sqrt(belief @ (12 * (middles - middle) ** 2 + widths**2)))
    return Range(round(middle, 3), round(max(min(width, 2 * middle, 2 - 2 * middle), 0), 3))


def for_new_laboratory(posterior: Posterior, shared: Correction) -> Correction:
    """The correction and its uncertainty for a laboratory that has no tests in the model.

    ``shared`` is the posterior's own correction, in terms of the regressors.
    """
    return shared._replace(
        covariance=shared.covariance + np.diag(posterior.own_variances + posterior.scatter)
    )


def for_known_laboratory(
    posterior: Posterior, shared: Correction, study: Study, movable: Mapping[str, float] | None = None
) -> Correction:
    """The shared correction, moved towards one laboratory's tests.

    If ``movable`` is given, only those weights move the prediction, each up to its value there. What the
    laboratory's other slopes would have added then counts as uncertainty.
    """
    study = study.by_configuration()
    x = study.regressors
    prior = np.diag(posterior.own_prior(study))
    gain = np.linalg.solve(posterior.own_covariance(study), x @ prior).T
    own = gain @ posterior.residual(study)
    # Its own weights make up for any error in the shared ones, as far as its tests can show one.
    untested = np.eye(len(own)) - gain @ x
    covariance = untested @ prior + untested @ shared.covariance @ untested.T
    moved = own if movable is None else _nearest(own, x, shared.names, movable)
    covariance += np.outer(own - moved, own - moved) + np.diag(posterior.scatter)
    return Correction(shared.names, shared.weights + moved, (covariance + covariance.T) / 2)


def ridge(names: Sequence[str], tests: int) -> Array:
    """The penalty on the square of each movable weight."""
    return np.where(np.isin(names, INTERCEPT), 0, _RIDGE * tests)


def _nearest(own: Array, x: Array, names: Sequence[str], movable: Mapping[str, float]) -> Array:
    """The movable weights that best reproduce the effect of all of ``own``, on the laboratory's own tests."""
    free = np.isin(names, list(movable))
    penalty = np.diag(np.sqrt(ridge(names, len(x))[free]))
    greatest = [movable[name] for name in names if name in movable]
    moved = np.zeros_like(own)
    moved[free] = lsq_linear(
        np.vstack([x[:, free], penalty]), np.pad(x @ own, (0, len(penalty))), (-np.inf, greatest), "bvls"
    ).x
    return moved
