"""The correction for the next test in a laboratory that has been seen."""

import numpy as np
from scipy.optimize import lsq_linear

from surrogate.learn.correction.linear import INTERCEPT, Correction, Posterior, Study, by_configuration

# The weights that a laboratory may move, each with its greatest move. The first three act alike on any two
# connections that an ordering compares. Further studs in a rib may only cost more, which widens an ordering.
_SAFE = {INTERCEPT: np.inf, "normal_load": np.inf, "mesh": np.inf, "deck_row": 0.0}
IN_REDUCTION = ("deck_row",)  # those that leave one stud in a solid slab as it was
_RIDGE = 1e-3  # settles a slope on something that the laboratory never varied


def own_correction(posterior: Posterior, study: Study | None) -> Correction:
    """The shared correction, moved towards one laboratory's tests, which ``posterior`` has seen.

    Only the ``_SAFE`` weights move the prediction. What its other slopes would have added counts as uncertainty.
    """
    if study is None:
        return posterior.new_laboratory
    shared = posterior.shared
    study = by_configuration(study)
    x = study.regressors
    is_intercept = np.array(shared.names) == INTERCEPT
    prior = np.diag(posterior.own_variances + study.doubt_variance * is_intercept)
    noise = np.diag(study.noise_variance + posterior.configuration_variance)
    gain = np.linalg.solve(x @ prior @ x.T + noise, x @ prior).T
    own = gain @ (study.gap - shared.mean(x))
    # Its own weights make up for any error in the shared ones, as far as its tests can show one.
    untested = np.eye(len(own)) - gain @ x
    covariance = untested @ prior + untested @ shared.covariance @ untested.T

    # The safe weights that come nearest to all of them, on the laboratory's own tests.
    safe = np.isin(shared.names, list(_SAFE))
    ridge = np.diag(np.sqrt(np.where(is_intercept, 0, _RIDGE)[safe] * len(x)))
    greatest = [_SAFE[name] for name in shared.names if name in _SAFE]
    moved = np.zeros_like(own)
    moved[safe] = lsq_linear(
        np.vstack([x[:, safe], ridge]), np.pad(x @ own, (0, len(ridge))), (-np.inf, greatest), "bvls"
    ).x
    covariance += np.outer(own - moved, own - moved) + posterior.scatter
    return Correction(shared.names, shared.weights + moved, (covariance + covariance.T) / 2)
