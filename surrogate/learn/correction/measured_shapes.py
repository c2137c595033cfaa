"""Fitting the parameters of a curve's shape to a measured curve, or to the mean curve of a class of tests."""

from itertools import product

import numpy as np
import torch
from scipy.stats import norm
from torch import Tensor

from surrogate.evidence.summaries import MeanCurve
from surrogate.learn.correction.linear import Array
from surrogate.learn.correction.regressors import SHAPE_SHIFTS
from surrogate.learn.emulator import shape
from surrogate.learn.emulator.networks import as_tensor

_SHIFTS_TRIED = np.linspace(-2.5, 2.5, 21)
_LEAST_POINTS = 3
_RISING = ("rise", "rise_power")
_FALLING = ("s_u90", "residual", "break")
_QUANTILES = (np.arange(12) + 0.5) / 12  # of the tests of a class, by their slips
_NEVER = 10.0  # a length to the break, in logarithms


def fitted_to_curve(emulated: Tensor, slip_mm: Array, shares: Array, s_m_mm: float) -> dict[str, float]:
    """Fit the parameters in ``SHAPE_SHIFTS`` to a measured curve, starting from the ``emulated`` ones.

    Only those that the curve has enough points to settle are fitted.
    """
    best: dict[str, float] = {}
    for names, branch in ((_RISING, (slip_mm > 0) & (slip_mm < s_m_mm)), (_FALLING, slip_mm > s_m_mm)):
        points = branch & np.isfinite(shares)
        if points.sum() >= _LEAST_POINTS:
            start = emulated.clone()
            start[shape.S_M] = float(np.log(s_m_mm))
            if names == _RISING:  # a capacity far off leaves the peak where it was measured
                start[shape.S_U90] = start[shape.S_M] + 2
            tried = _shifted(start, names)
            best |= _best(
                start, names, tried, shape.share_at(tried, as_tensor(slip_mm[points])), shares[points]
            )
    return best


def fitted_to_mean_curve(
    emulated: Tensor, mean: MeanCurve, s_m_mm: float, s_u90_mm: float
) -> dict[str, float]:
    """The rise and the residual of a class, whose tests' slips scatter about ``s_m_mm`` and ``s_u90_mm``.

    Past half of s_m, a mean is lower than any of its curves, so it is compared with a mean of shapes. A record ends
    when its stud breaks, so the mean says nothing of that, and those that have ended are taken to be the shortest.
    """
    slip_mm, shares, recorded = map(np.array, (mean.slip_mm, mean.shares, mean.recorded))
    early = 2 * slip_mm <= s_m_mm
    best = fitted_to_curve(emulated, slip_mm[early], shares[early], s_m_mm)
    late = slip_mm > s_m_mm
    if not late.any():
        return best
    start = emulated.clone()
    start[[shape.S_M, shape.S_U90, shape.BREAK_LENGTH]] = as_tensor(
        [np.log(s_m_mm), np.log(s_u90_mm), _NEVER]
    )
    tried = _shifted(start, ("residual",))
    quantiles = 1 - np.outer(recorded[late], _QUANTILES)
    as_typical_mm = slip_mm[late, None] / np.exp(mean.log_sd * norm.ppf(quantiles))
    means = shape.share_at(tried[:, None, :], as_tensor(as_typical_mm)).mean(-1)
    return best | _best(start, ("residual",), tried, means, shares[late])


def _shifted(start: Tensor, names: tuple[str, ...]) -> Tensor:
    shifts = as_tensor(list(product(_SHIFTS_TRIED, repeat=len(names))))
    tried = start.repeat(len(shifts), 1)
    tried[:, [SHAPE_SHIFTS[name] for name in names]] += shifts
    return tried


def _best(
    start: Tensor, names: tuple[str, ...], tried: Tensor, found: Tensor, shares: Array
) -> dict[str, float]:
    # The small penalty settles a shift that the points cannot.
    cost = ((found - as_tensor(shares)) ** 2).mean(1) + 1e-5 * ((tried - start) ** 2).sum(1)
    numbers = tried[torch.argmin(cost)]
    return {name: float(numbers[SHAPE_SHIFTS[name]]) for name in names}
