"""The correction for the next test in a laboratory that has been seen."""

import numpy as np

from surrogate.learn.correction.linear import INTERCEPT, Correction, Evidence, by_configuration

# These act alike on any two connections that an ordering compares, so no laboratory can undo one.
_SAFE = (INTERCEPT, "normal_load", "mesh")


def own_correction(evidence: Evidence, laboratory: str, shared: Correction) -> Correction:
    """``shared``, moved towards the laboratory's own tests.

    The other studies give a prior for the laboratory's weights, which its tests update. Only the ``_SAFE``
    weights then move the prediction. What the others would have added counts as uncertainty.
    """
    if laboratory not in evidence.studies:
        return shared
    others = evidence.fit({laboratory})
    study = by_configuration(evidence.studies[laboratory])
    x = study.regressors
    at_intercept = np.diag([float(name == INTERCEPT) for name in evidence.names])
    prior = others.new_laboratory.covariance + (study.doubt_variance - others.scatter_variance) * at_intercept
    noise = np.diag(study.noise_variance + others.configuration_variance)
    gain = np.linalg.solve(x @ prior @ x.T + noise, x @ prior).T
    weights = others.new_laboratory.weights + gain @ (study.gap - others.new_laboratory.mean(x))
    covariance = prior - gain @ x @ prior

    # The safe slopes are its own. The intercept takes up the rest, on average over its tests.
    moved = (weights - shared.weights) * np.isin(evidence.names, _SAFE)
    moved[evidence.names.index(INTERCEPT)] += np.mean(x @ (weights - shared.weights - moved))
    unused = weights - shared.weights - moved
    covariance += np.outer(unused, unused) + others.scatter_variance * at_intercept
    return Correction(evidence.names, shared.weights + moved, (covariance + covariance.T) / 2)
