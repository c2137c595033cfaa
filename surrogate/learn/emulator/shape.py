"""The shape of a load-slip curve, as load over Q_m, from eleven numbers.

Both branches are level at s_m, so the peak is round. With t = s / s_m, the curve rises as

    1 - (1 - t)² exp(-a (s / s_service)^power),

where a makes it pass the service load at s_service. A dip beyond that leaves an earlier and lower hump. With
u = (s - s_m) / (s_u90 - s_m), it falls towards a residual r as

    r + (1 - r) / (1 + k u^power),

where k makes it pass 0.9 at s_u90. Beyond s_u it may climb to a second hump, and it ends where the stud breaks.
So each slip that a prediction reports has a closed form.
"""

import math

import torch
from torch import Tensor

from surrogate.curves import MAX_SLIP_MM, SERVICE_SHARE

# The slips are logarithms of mm. The two lengths are logarithms of a distance beyond s_u, over s_u90, so that they
# move with it. The others are logits within their bounds.
S_M, S_U90, S_SERVICE, HUMP_LENGTH, BREAK_LENGTH = range(5)
RISE_POWER, FALL_POWER, RESIDUAL, DIP, HUMP, BREAK_POWER = range(5, 11)
TYPICAL = (1.1, 1.9, -1.4, -0.5, 0.5, -0.5, -1.0, 0.5, -3.0, -3.0, -1.0)
LOG_S_M_RANGE = (math.log(0.3), math.log(MAX_SLIP_MM - 0.5))

_LEAST_LOG_RATIO = 0.12  # of s_u90 to s_m
_LEAST_LOG_RISE = 1.1  # of s_m to s_service; a parabola, the softest rise, has 0.94
_PARABOLA = 0.02  # a little of a plain one keeps the peak to one point in single precision


def _within(low: float, high: float, logit: Tensor) -> Tensor:
    return low + (high - low) * torch.sigmoid(logit)


class Shape:
    """Load-slip curves as load over Q_m, from their eleven parameters, which lie along the last axis."""

    def __init__(self, numbers: Tensor) -> None:
        self._numbers = number = numbers.split(1, -1)
        log_s_u90 = number[S_U90].clamp(min=LOG_S_M_RANGE[0] + _LEAST_LOG_RATIO)
        # Where the two slips would cross, s_m gives way: on a plateau it means little.
        self.log_s_m = torch.minimum(number[S_M], log_s_u90 - _LEAST_LOG_RATIO).clamp(*LOG_S_M_RANGE)
        self.s_m_mm = torch.exp(self.log_s_m)
        self.s_u90_mm = torch.exp(log_s_u90)
        self.service_mm = torch.exp(torch.minimum(number[S_SERVICE], self.log_s_m - _LEAST_LOG_RISE))
        self._fall_mm = self.s_u90_mm - self.s_m_mm
        self._fall_power = _within(1.6, 8, number[FALL_POWER])
        # 2 (0.9 - r) / (0.8 - r), with r = 0.8 sigmoid.
        odds_at_s_u = 2.25 + 0.25 * torch.exp(number[RESIDUAL])
        self._u_at_s_u = torch.exp(torch.log(odds_at_s_u) / self._fall_power)
        self.s_u_mm = self.s_m_mm + self._fall_mm * self._u_at_s_u

    def rising(self, slip_mm: Tensor, stretch: Tensor | float = 1.0) -> Tensor:
        """The branch up to s_m. ``stretch`` makes its early part softer."""
        number = self._numbers
        parabola = (1 - slip_mm / self.s_m_mm) ** 2
        parabola_in_service = (1 - self.service_mm / self.s_m_mm) ** 2
        log_early = torch.log(((1 - SERVICE_SHARE) / parabola_in_service - _PARABOLA) / (1 - _PARABOLA))
        log_slip = torch.log(slip_mm / (self.service_mm * stretch) + 1e-30)
        early = torch.exp(log_early * torch.exp(_within(0.3, 1.5, number[RISE_POWER]) * log_slip))
        beyond = ((slip_mm - self.service_mm) / (self.s_m_mm - self.service_mm)).clamp(min=0)
        dip = (
            _within(0, 0.25, number[DIP]) * (6.75 * beyond * (1 - beyond) ** 2) ** 2
        )  # deepest a third of the way
        return (1 - parabola * (_PARABOLA + (1 - _PARABOLA) * early)) * (1 - dip)

    def falling(self, slip_mm: Tensor, stretch: Tensor | float = 1.0) -> Tensor:
        """The branch from s_m on, made longer by ``stretch``."""
        number = self._numbers
        u = (slip_mm - self.s_m_mm) / (self._fall_mm * stretch)
        residual = _within(0, 0.8, number[RESIDUAL])
        # x^p / (1 + x^p) is a sigmoid of ln x, which cannot overflow.
        log_k = torch.log(0.1 / (0.9 - residual))
        lost = (1 - residual) * torch.sigmoid(self._fall_power * torch.log(u + 1e-12) + log_k)
        log_beyond = torch.log(((u - self._u_at_s_u) * (self._fall_mm / self.s_u90_mm)).clamp(min=1e-12))
        regained = _within(0, 0.97, number[HUMP]) * torch.sigmoid(3 * (log_beyond - number[HUMP_LENGTH]))
        unbroken = torch.sigmoid(_within(1.8, 10, number[BREAK_POWER]) * (number[BREAK_LENGTH] - log_beyond))
        return (1 - lost * (1 - regained)) * unbroken


def share_at(numbers: Tensor, slip_mm: Tensor) -> Tensor:
    """Load over Q_m at each of ``slip_mm``."""
    shape = Shape(numbers)
    return shape.rising(torch.minimum(slip_mm, shape.s_m_mm)) * shape.falling(
        torch.maximum(slip_mm, shape.s_m_mm)
    )
