"""Characteristic and design resistances from a prediction, by EN 1990 D.8.2.

The real resistance is the prediction at mean strengths, times a lognormal factor for the scatter of the
materials, times the model's error. In logarithms, with Q² = Q_rt² + Q_δ², a fractile is (D.17) and (D.21):

    ln r = ln median - Q_rt² / 2 - k_∞ Q_rt² / Q - k_n Q_δ² / Q

k_∞ is the normal fractile and k_n is Student's at the same probability. Annex D starts from the mean and
subtracts Q² / 2; the model gives a median, from which Q_δ² / 2 is already gone.
"""

from dataclasses import dataclass
from functools import cache
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

CHARACTERISTIC_INDEX = NormalDist().inv_cdf(0.95)
DESIGN_INDEX = 3.04  # α_R β = 0.8 x 3.8
_FREEDOMS = range(2, 201, 2)
_INDICES = np.linspace(-6, 6, 481)


def _student_below(t: Array, freedom: int) -> Array:
    """Student's distribution function, which for an even number of degrees of freedom is a finite sum."""
    cosine_squared = freedom / (freedom + t**2)
    term = np.ones_like(t)
    total = np.zeros_like(t)
    for power in range(freedom // 2):
        total += term
        term = term * cosine_squared * (2 * power + 1) / (2 * power + 2)
    return 0.5 + 0.5 * t / np.sqrt(freedom + t**2) * total


def student_index(normal_index: ArrayLike, freedom: int) -> Array:
    """Student's fractile at the probability of a standard normal one. SciPy is not in the base install."""
    probability = np.vectorize(NormalDist().cdf)(normal_index)
    low = np.full(probability.shape, -15.0)
    high = -low
    for _ in range(45):  # bisection on asinh(t), since the tails are long
        middle = (low + high) / 2
        short = _student_below(np.sinh(middle), freedom) < probability
        low = np.where(short, middle, low)
        high = np.where(short, high, middle)
    return np.sinh(middle)


@cache
def _student_indices(freedom: int) -> Array:
    return student_index(_INDICES, freedom)


@cache
def freedom_of(width_90_over_50: float) -> int:
    """The even degrees of freedom at which Student's 90 % interval is this many times as wide as the 50 % one."""
    for freedom in _FREEDOMS:
        # The ratio falls with the freedom, so compare with the mean of this one's and the next one's.
        if width_90_over_50 > (_width_ratio(freedom) + _width_ratio(freedom + 2)) / 2:
            break
    return freedom


@cache
def _width_ratio(freedom: int) -> float:
    wide, narrow = student_index([CHARACTERISTIC_INDEX, NormalDist().inv_cdf(0.75)], freedom)
    return float(wide / narrow)


@dataclass(frozen=True)
class Scatter:
    """The distribution of each connection's real resistance, from the materials' scatter and the model's error."""

    median_kn: Array
    model_sd: Array  # Q_δ, of the logarithm
    materials_sd: Array  # Q_rt
    freedom: int  # of the model's error

    @property
    def total_sd(self) -> Array:
        return np.hypot(self.model_sd, self.materials_sd)

    def k_n(self, index: ArrayLike) -> Array:
        """Student's fractile at the probability of the normal fractile ``index``."""
        return np.interp(np.asarray(index, dtype=float), _INDICES, _student_indices(self.freedom))

    def fractile_kn(self, index: ArrayLike) -> Array:
        """The resistance that a stud falls short of with probability Φ(-index)."""
        margin = (
            np.asarray(index) * self.materials_sd**2 + self.k_n(index) * self.model_sd**2
        ) / self.total_sd
        return self.median_kn * np.exp(-margin - self.materials_sd**2 / 2)

    def probability_below(self, load_kn: Array) -> Array:
        """The inverse of ``fractile_kn``: the chance of a resistance below ``load_kn``."""
        low = np.full(load_kn.shape, _INDICES[0])
        high = -low
        for _ in range(30):
            middle = (low + high) / 2
            above = self.fractile_kn(middle) > load_kn
            low = np.where(above, middle, low)
            high = np.where(above, high, middle)
        probability = np.vectorize(NormalDist().cdf, otypes=[float])(-middle)
        return np.where(np.isnan(load_kn * self.median_kn), np.nan, probability)
