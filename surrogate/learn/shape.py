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


def _column(shape: Tensor, place: int) -> Tensor:
    return shape[..., place : place + 1]


def _saturation(slip_mm: Tensor, log_scale: Tensor, power: Tensor) -> Tensor:
    """Weibull's curve from zero to one."""
    return 1 - torch.exp(-torch.exp((power * (torch.log(slip_mm + 1e-12) - log_scale)).clamp(-30, 4)))


def peak_slip_mm(shape: Tensor) -> Tensor:
    return torch.exp(_column(shape, S_M).clamp(*LOG_S_M_RANGE))


def rising(shape: Tensor, slip_mm: Tensor) -> Tensor:
    s_m, scale = peak_slip_mm(shape), _column(shape, RISE_SCALE).clamp(-5, 3)
    power = 0.5 + torch.sigmoid(_column(shape, RISE_POWER))
    linear = 0.01 + 0.98 * torch.sigmoid(_column(shape, LINEAR_SHARE))
    return (1 - linear) / _saturation(s_m, scale, power) * _saturation(
        slip_mm, scale, power
    ) + linear / s_m * slip_mm


def falling(shape: Tensor, past_peak_mm: Tensor) -> Tensor:
    share = 1 - 1e-3 * past_peak_mm  # so that the peak is one point
    for depth, width, power in zip(DEPTHS, WIDTHS, POWERS, strict=True):
        step = _saturation(past_peak_mm, _column(shape, width), 1 + 4 * torch.sigmoid(_column(shape, power)))
        share = share * (1 - torch.sigmoid(_column(shape, depth)) * step)
    return share


def share_at(shape: Tensor, slip_mm: Tensor) -> Tensor:
    s_m = peak_slip_mm(shape)
    return rising(shape, torch.minimum(slip_mm, s_m)) * falling(shape, (slip_mm - s_m).clamp(min=0))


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
