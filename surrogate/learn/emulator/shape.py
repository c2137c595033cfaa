"""The shape of a load-slip curve, as load over Q_m, from ten numbers.

It rises from zero to one at s_m, and falls in two steps: say a cone, and later the stud's fracture.
"""

import math

import torch
from torch import Tensor

from surrogate.curves import MAX_SLIP_MM

S_M, RISE_SCALE, RISE_POWER, LINEAR_SHARE = 0, 1, 2, 3
DEPTHS, WIDTHS, POWERS = (4, 7), (5, 8), (6, 9)
# A typical curve, where training starts.
TYPICAL = (1.2, -1.3, 0.0, -2.0, -1.0, 0.7, -0.5, 0.0, 2.0, 0.0)
LOG_S_M_RANGE = (math.log(0.3), math.log(MAX_SLIP_MM - 0.5))


# Powers and shares are kept within these bounds; the other numbers are logarithms of slips.
_LOW = torch.tensor([0, 0, 0.5, 0.01, 0, 0, 1, 0, 0, 1])
_SPAN = torch.tensor([0, 0, 1, 0.98, 1, 0, 4, 1, 0, 4])


class Shape:
    """Shapes from their numbers, along the last axis. Few operations, since each costs a microsecond at run time."""

    def __init__(self, numbers: Tensor) -> None:
        self._logs = numbers.split(1, -1)
        self._bounded = (_LOW + _SPAN * torch.sigmoid(numbers)).split(1, -1)
        self.s_m_mm = torch.exp(self._logs[S_M].clamp(*LOG_S_M_RANGE))

    def _unsaturated(self, log_slip: Tensor, scale: int, power: int) -> Tensor:
        """Weibull's curve from one down to zero."""
        return torch.exp(-torch.exp((self._bounded[power] * (log_slip - self._logs[scale])).clamp(-30, 4)))

    def rising(self, share_of_s_m: Tensor) -> Tensor:
        """The last of ``share_of_s_m`` must be one."""
        curved = 1 - self._unsaturated(
            torch.log(self.s_m_mm * (share_of_s_m + 1e-12)), RISE_SCALE, RISE_POWER
        )
        curved = curved / curved[..., -1:].clamp(min=1e-6)
        return curved + self._bounded[LINEAR_SHARE] * (share_of_s_m - curved)

    def falling(self, past_peak_mm: Tensor) -> Tensor:
        log_slip, share = (
            torch.log(past_peak_mm + 1e-12),
            1 - 1e-3 * past_peak_mm,
        )  # so that the peak is one point
        for depth, width, power in zip(DEPTHS, WIDTHS, POWERS, strict=True):
            share = share * (1 - self._bounded[depth] * (1 - self._unsaturated(log_slip, width, power)))
        return share


def share_at(numbers: Tensor, slip_mm: Tensor) -> Tensor:
    shape = Shape(numbers)
    before = torch.nn.functional.pad((slip_mm / shape.s_m_mm).clamp(max=1), (0, 1), value=1.0)
    return shape.rising(before)[..., :-1] * shape.falling((slip_mm - shape.s_m_mm).clamp(min=0))


def fit_loss(outputs: Tensor, slip_mm: Tensor, log_s_m: Tensor, shares: Tensor, failure: Tensor) -> Tensor:
    """For a network whose outputs are the shape's numbers, less ``TYPICAL``, and then the modes' logits."""
    shape, logits = split(outputs)
    off_peak = (shape[..., S_M] - log_s_m.clamp(*LOG_S_M_RANGE)) ** 2
    surprise = -(failure * logits.log_softmax(-1)).sum(-1)
    return (
        ((share_at(shape, slip_mm) - shares) ** 2).mean() + 0.008 * off_peak.mean() + 0.003 * surprise.mean()
    )


def split(outputs: Tensor) -> tuple[Tensor, Tensor]:
    return outputs[..., : len(TYPICAL)] + torch.tensor(TYPICAL), outputs[..., len(TYPICAL) :]
