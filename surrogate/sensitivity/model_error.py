"""The distribution of the model's error, ln(test / predicted) / log_sd, as far as the tests support it."""

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from surrogate.inputs.design import Values
from surrogate.model.predictor import Predictor


class ModelErrorLaw:
    """Converts between errors and probabilities, in agreement with the predictor's intervals."""

    def __init__(self, predictor: Predictor) -> None:
        table = sorted((float(level), value) for level, value in predictor.info["multipliers"].items())
        levels, multipliers = np.array(table).T
        scores = ndtri(0.5 + levels / 2)
        self._scores = np.r_[-scores[::-1], 0, scores]
        self._multipliers = np.r_[-multipliers[::-1], 0, multipliers]
        self.tail = float(0.5 - levels[-1] / 2)  # the least probability that can be stated

    def probability_below(self, error: Values) -> NDArray[np.float64]:
        """The probability that a test's error is below ``error``, clipped to ``tail`` and 1 - ``tail``."""
        return ndtr(np.interp(error, self._multipliers, self._scores))

    def is_clipped(self, error: Values) -> NDArray[np.bool_]:
        """Whether ``error`` lies beyond the model's widest interval."""
        return np.abs(error) > self._multipliers[-1]

    def quantile(self, probability: Values) -> NDArray[np.float64]:
        """The error that a test falls below with ``probability``. It is constant beyond each ``tail``."""
        return np.interp(ndtri(probability), self._scores, self._multipliers)
