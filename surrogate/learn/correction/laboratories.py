"""The correction for the next test in a laboratory that has been seen."""

import numpy as np

from surrogate.learn.correction.linear import INTERCEPT, Correction, Posterior, Study, by_configuration

# These act alike on any two connections that an ordering compares, so no laboratory can undo one.
_SAFE = (INTERCEPT, "normal_load", "mesh")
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
    safe = np.isin(shared.names, _SAFE)
    ridge = np.diag(np.where(is_intercept, 0, _RIDGE)[safe]) * len(x)
    moved = np.zeros_like(own)
    moved[safe] = np.linalg.solve(x[:, safe].T @ x[:, safe] + ridge, x[:, safe].T @ x @ own)
    covariance += np.outer(own - moved, own - moved) + posterior.scatter
    return Correction(shared.names, shared.weights + moved, (covariance + covariance.T) / 2)
