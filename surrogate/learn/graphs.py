"""The corrected model as the three graphs that are exported: resistance, slips and curve."""

import math
from collections.abc import Mapping

import numpy as np
import torch
from torch import Tensor, nn

from surrogate.curves import EC4_DUCTILE_SLIP_MM, MAX_SLIP_MM, SERVICE_SHARE
from surrogate.features import STRENGTHS
from surrogate.learn import shape
from surrogate.learn.calibration import Calibrated
from surrogate.learn.emulator import Emulator
from surrogate.learn.evidence import SHAPE_SHIFTS
from surrogate.learn.networks import as_tensor
from surrogate.prediction import CURVE_POINTS

# Outside the domain, ln Q_m and ln s_m are taken to stray this much per unit of ln(input) beyond it.
_LOAD_STRAY, _SLIP_STRAY = 0.5, 1.0
_RISING_POINTS = 21
_RISING = torch.linspace(0, 1, _RISING_POINTS) ** 2
_FALLING = torch.linspace(0, 1, CURVE_POINTS - _RISING_POINTS + 1) ** 1.3


def _linear(weights: np.ndarray) -> nn.Linear:
    """A layer from (outputs, features and the constant)."""
    layer = nn.Linear(weights.shape[1] - 1, len(weights)).requires_grad_(False)
    layer.weight.copy_(as_tensor(weights[:, :-1].copy()))
    layer.bias.copy_(as_tensor(weights[:, -1].copy()))
    return layer


class _Variance(nn.Module):
    """The calibrated variance of a correction in a new laboratory, (row, 1)."""

    def __init__(self, calibrated: Calibrated) -> None:
        super().__init__()
        c = calibrated.correction
        root = np.linalg.cholesky(c.weight_covariance + np.diag(c.laboratory_variances))
        self.root = _linear(root.T)
        self.total = _linear(np.append(np.ones(len(root)), c.scatter_variance)[None] * calibrated.scale**2)

    def forward(self, inputs: Tensor) -> Tensor:
        parts = self.root(inputs)
        return self.total(parts * parts)


class ResistanceGraph(nn.Module):
    def __init__(self, emulator: Emulator, load: Calibrated) -> None:
        super().__init__()
        self.student, self.variance = emulator.resistance, _Variance(load)
        # Slopes on the strengths join the exponents, where they cannot turn a trend round.
        weights = load.correction.weights.copy()
        self.register_buffer("exponent_shift", as_tensor(weights[None, : len(STRENGTHS)].copy()))
        weights[: len(STRENGTHS)] = 0
        self.shift = _linear(weights[None])
        self.error_over_spread = float(emulator.record["held_out"]["error_over_spread"])

    def forward(self, features: Tensor, distance: Tensor) -> tuple[Tensor, Tensor]:
        """The median of ln Q_m in kN, and its standard deviation."""
        inputs = features.T
        log_q, log_spread = self.student(inputs, self.exponent_shift)
        emulator_sd, stray = self.error_over_spread * log_spread.exp().reshape(-1), _LOAD_STRAY * distance
        variance = self.variance(inputs).reshape(-1) + emulator_sd * emulator_sd + stray * stray
        return (log_q + self.shift(inputs)).reshape(-1), variance.sqrt()


def _points(shapes: Tensor) -> tuple[Tensor, Tensor, Tensor, Tensor]:
    """Slips and shares of Q_m on the rising and on the falling branch. Both include the peak."""
    s_m = shape.peak_slip_mm(shapes)
    rising_mm, falling_mm = s_m * _RISING, s_m * (1 - _FALLING) + MAX_SLIP_MM * _FALLING
    return rising_mm, shape.rising(shapes, rising_mm), falling_mm, shape.falling(shapes, falling_mm - s_m)


def _crossing_mm(slip_mm: Tensor, shares: Tensor, level: float, sign: float) -> Tensor:
    """Where a branch that only rises (sign 1) or only falls (-1) meets ``level``; else its end."""
    change = (sign * (shares[:, 1:] - shares[:, :-1])).clamp(min=1e-9)
    covered = (sign * (level - shares[:, :-1]) / change).clamp(0, 1)
    crossing = slip_mm[:, :1] + (covered * (slip_mm[:, 1:] - slip_mm[:, :-1])).sum(1, keepdim=True)
    return torch.where(sign * shares[:, -1:] < sign * level, slip_mm[:, -1:], crossing)


class SlipsGraph(nn.Module):
    def __init__(self, emulator: Emulator, corrections: Mapping[str, Calibrated]) -> None:
        super().__init__()
        self.student = emulator.curve
        weights = np.zeros((len(shape.TYPICAL), len(corrections["s_m"].correction.weights)))
        for name, places in SHAPE_SHIFTS.items():
            weights[list(places)] = corrections[name].correction.weights
        self.shift = _linear(weights)
        self.variances = nn.ModuleDict(
            {name: _Variance(corrections[name]) for name in ("s_m", "rise", "fall")}
        )

    def forward(self, features: Tensor, distance: Tensor) -> tuple[Tensor, Tensor]:
        """A table of ``SLIP_OUTPUTS``; and the shape followed by the deviations of its rise and its fall."""
        inputs, stray = features.T, (_SLIP_STRAY * distance[:, None]) ** 2
        shapes, logits = shape.split(self.student(inputs))
        shapes = shapes + self.shift(inputs)
        peak_sd, rise_sd, fall_sd = (
            (variance(inputs) + stray).sqrt() for variance in self.variances.values()
        )
        rising_mm, rising, falling_mm, falling = _points(shapes)
        s_m = falling_mm[:, :1]
        s_u, s_u90 = (_crossing_mm(falling_mm, falling, level, -1) for level in (0.8, 0.9))
        service_mm = _crossing_mm(rising_mm, rising, SERVICE_SHARE, 1)
        # The slip capacity is s_m plus a fall, whose errors are taken to go together.
        capacity_sd = (s_m * peak_sd + (s_u90 - s_m) * fall_sd) / s_u90
        ductile = 0.5 + 0.5 * torch.erf(torch.log(s_u90 / EC4_DUCTILE_SLIP_MM) / (math.sqrt(2) * capacity_sd))
        failure = logits.argmax(1, keepdim=True).float()
        slips = torch.cat([s_m, s_u, s_u90, service_mm, falling[:, -1:], peak_sd, ductile, failure], 1)
        return slips, torch.cat([shapes, rise_sd, fall_sd], 1)


class CurveGraph(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        # Towards the band's upper edge the curve rises sooner and falls later.
        upward = torch.zeros(2, len(shape.TYPICAL))
        upward[0, shape.RISE_SCALE], upward[1, list(shape.WIDTHS)] = -1, 1
        self.register_buffer("upward", upward)

    def forward(self, shape_and_sd: Tensor, multiplier: Tensor) -> tuple[Tensor, Tensor, Tensor, Tensor]:
        """The slips, and the shares of Q_m on the median curve and on the band's lower and upper edges."""
        shapes, shift = shape_and_sd[:, :-2], multiplier * shape_and_sd[:, -2:] @ self.upward
        curves = []
        for edge in (shapes, shapes - shift, shapes + shift):
            rising_mm, rising, falling_mm, falling = _points(edge)
            zero = torch.zeros_like(rising[:, :1])
            curves.append(torch.cat([zero, rising[:, 1:-1], zero + 1, falling[:, 1:]], 1))
        median, lower, upper = curves
        slip_mm = torch.cat([rising_mm, falling_mm[:, 1:]], 1)
        return slip_mm, median, torch.minimum(lower, median), torch.maximum(upper, median)
