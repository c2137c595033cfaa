"""The shape of a load-slip curve, as load over Q_m, from six numbers.

Both branches are level at s_m, so the peak is round. With t = s / s_m, the curve rises as

    1 - (1 - t)² (1 + s / scale)^-power

and with u = (s - s_m) / (s_u90 - s_m) it falls towards a residual r as

    r + (1 - r) / (1 + k u^power),

where k makes it pass 0.9 at u = 1.
"""

import math

import torch
from torch import Tensor
from torch.nn.functional import softplus

from surrogate.curves import MAX_SLIP_MM

# The slips and the scale are logarithms of mm. The others are logits within their bounds.
S_M, S_U90, RISE_SCALE, RISE_POWER, FALL_POWER, RESIDUAL = range(6)
TYPICAL = (1.1, 1.9, -0.5, 0.0, -1.0, 0.0)
LOG_S_M_RANGE = (math.log(0.3), math.log(MAX_SLIP_MM - 0.5))

_LOWEST = torch.tensor([0, 0, 0, 0.3, 1.6, 0])
_SPAN = torch.tensor([0, 0, 0, 2.7, 6.4, 0.85])
_LEAST_LOG_RATIO = 0.12  # of s_u90 to s_m
# A little of a plain parabola, and of a slope, keep the peak to one point in single precision.
_PARABOLA = 0.02
_SLOPE_PER_MM = 1e-3


class Shape:
    """Shapes from their numbers, which lie along the last axis."""

    def __init__(self, numbers: Tensor) -> None:
        logs = numbers.split(1, -1)
        bounded = (_LOWEST + _SPAN * torch.sigmoid(numbers)).split(1, -1)
        # Where the two slips would cross, s_m gives way: on a plateau it means little.
        log_ratio = _LEAST_LOG_RATIO + softplus(5 * (logs[S_U90] - logs[S_M] - _LEAST_LOG_RATIO)) / 5
        self.log_s_m = (logs[S_U90] - log_ratio).clamp(*LOG_S_M_RANGE)
        self.s_m_mm = torch.exp(self.log_s_m)
        self._fall_mm = self.s_m_mm * (torch.exp(log_ratio) - 1)
        self._s_m_over_scale = torch.exp(self.log_s_m - logs[RISE_SCALE])
        self._rise_power = bounded[RISE_POWER]
        self._fall_power = bounded[FALL_POWER]
        self._residual = bounded[RESIDUAL]

    def rising(self, share_of_s_m: Tensor, *stiffening: Tensor) -> list[Tensor]:
        """The rising branch; then the same with its power multiplied by each ``stiffening``."""
        log_base = torch.log(1 + self._s_m_over_scale * share_of_s_m)
        parabola = (1 - share_of_s_m) ** 2
        powers = [self._rise_power, *(self._rise_power * factor for factor in stiffening)]
        return [
            (1 - _PARABOLA * parabola) - (1 - _PARABOLA) * parabola * torch.exp(-power * log_base)
            for power in powers
        ]

    def falling(self, length_mm: Tensor, share_of_length: Tensor, *stretching: Tensor) -> list[Tensor]:
        """The falling branch at shares of a length past the peak; then the same, longer by each ``stretching``."""
        log_u = torch.log(length_mm / self._fall_mm + 1e-12) + torch.log(share_of_length + 1e-12)
        term = torch.exp((self._fall_power * log_u).clamp(-40, 40)) * (0.1 / (0.9 - self._residual))
        tilt = 1 - _SLOPE_PER_MM * length_mm * share_of_length
        terms = [term, *(term * factor**-self._fall_power for factor in stretching)]
        return [tilt * (self._residual + (1 - self._residual) / (1 + each)) for each in terms]


def share_at(numbers: Tensor, slip_mm: Tensor) -> Tensor:
    """Load over Q_m at each of ``slip_mm``."""
    shape = Shape(numbers)
    rising = shape.rising((slip_mm / shape.s_m_mm).clamp(max=1))[0]
    return rising * shape.falling((slip_mm - shape.s_m_mm).clamp(min=0), torch.ones(1))[0]
