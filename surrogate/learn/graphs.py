"""The corrected model as the three graphs that are exported: resistance, slips and curve."""

import math
from collections.abc import Mapping

import numpy as np
import torch
from torch import Tensor, nn

from surrogate.curves import EC4_DUCTILE_SLIP_MM, MAX_SLIP_MM, SERVICE_SHARE
from surrogate.learn.correction.calibration import Calibrated
from surrogate.learn.correction.evidence import SHAPE_SHIFTS
from surrogate.learn.emulator import shape
from surrogate.learn.emulator.emulator import Emulator
from surrogate.learn.emulator.networks import as_tensor
from surrogate.learn.emulator.shape import Shape
from surrogate.model.features import STRENGTHS
from surrogate.model.prediction import CURVE_POINTS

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


class _Variances(nn.Module):
    """The calibrated variance of each correction in a new laboratory, (row, correction)."""

    def __init__(self, *calibrated: Calibrated) -> None:
        super().__init__()
        fits, scales = [c.correction for c in calibrated], np.array([[c.scale**2] for c in calibrated])
        roots = [
            np.linalg.cholesky(fit.weight_covariance + np.diag(fit.laboratory_variances)).T for fit in fits
        ]
        self.roots = _linear(np.vstack(roots))
        sums = np.eye(len(fits)).repeat(len(roots[0]), axis=1)
        self.totals = _linear(np.column_stack([sums, [fit.scatter_variance for fit in fits]]) * scales)

    def forward(self, inputs: Tensor) -> Tensor:
        parts = self.roots(inputs)
        return self.totals(parts * parts)


class ResistanceGraph(nn.Module):
    def __init__(self, emulator: Emulator, load: Calibrated) -> None:
        super().__init__()
        self.student, self.variance = emulator.resistance, _Variances(load)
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


def _branches(shapes: Shape) -> tuple[Tensor, Tensor]:
    """Shares of Q_m at the points of the rising and of the falling branch. Both include the peak."""
    return shapes.rising(_RISING), shapes.falling((MAX_SLIP_MM - shapes.s_m_mm) * _FALLING)


def _shares_below(lower: Tensor, upper: Tensor, places: Tensor, *levels: float) -> list[Tensor]:
    """How much of a monotone branch lies below each level, from the lower and upper ends of its segments."""
    height, lengths = (upper - lower).clamp(min=1e-9), (places[1:] - places[:-1])[:, None]
    return [((level - lower) / height).clamp(0, 1) @ lengths for level in levels]


class SlipsGraph(nn.Module):
    def __init__(self, emulator: Emulator, corrections: Mapping[str, Calibrated]) -> None:
        super().__init__()
        self.student = emulator.curve
        weights = np.zeros((len(shape.TYPICAL), len(corrections["s_m"].correction.weights)))
        for name, places in SHAPE_SHIFTS.items():
            weights[list(places)] = corrections[name].correction.weights
        self.shift = _linear(weights)
        self.variances = _Variances(*(corrections[name] for name in ("s_m", "rise", "fall")))

    def forward(self, features: Tensor, distance: Tensor) -> tuple[Tensor, Tensor]:
        """A table of ``SLIP_OUTPUTS``; and the shape followed by the deviations of its rise and its fall."""
        inputs, stray = features.T, _SLIP_STRAY * distance[:, None]
        numbers, logits = shape.split(self.student(inputs))
        numbers = numbers + self.shift(inputs)
        peak_sd, rise_sd, fall_sd = (self.variances(inputs) + stray * stray).sqrt().split(1, -1)
        shapes = Shape(numbers)
        s_m, (rising, falling) = shapes.s_m_mm, _branches(shapes)
        service_mm = s_m * _shares_below(rising[:, :-1], rising[:, 1:], _RISING, SERVICE_SHARE)[0]
        fallen = _shares_below(falling[:, 1:], falling[:, :-1], _FALLING, 0.8, 0.9)
        s_u, s_u90 = (MAX_SLIP_MM - (MAX_SLIP_MM - s_m) * share for share in fallen)
        # The slip capacity is s_m plus a fall, whose errors are taken to go together.
        capacity_sd = fall_sd + s_m / s_u90 * (peak_sd - fall_sd)
        ductile = 0.5 + 0.5 * torch.erf(torch.log(s_u90 / EC4_DUCTILE_SLIP_MM) / (math.sqrt(2) * capacity_sd))
        failure = logits.argmax(1, keepdim=True).float()
        slips = torch.cat([s_m, s_u, s_u90, service_mm, falling[:, -1:], peak_sd, ductile, failure], 1)
        return slips, torch.cat([numbers, rise_sd, fall_sd], 1)


class CurveGraph(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        # Towards the band's upper edge the curve rises sooner and falls later.
        upward = torch.zeros(2, len(shape.TYPICAL))
        upward[0, shape.RISE_SCALE], upward[1, list(shape.WIDTHS)] = -1, 1
        self.register_buffer("upward", upward)

    def forward(self, shape_and_sd: Tensor, multiplier: Tensor) -> tuple[Tensor, Tensor, Tensor, Tensor]:
        """The slips, and the shares of Q_m on the median curve and on the band's lower and upper edges."""
        numbers, shift = shape_and_sd[:, :-2], multiplier * shape_and_sd[:, -2:] @ self.upward
        s_m, curves = Shape(numbers).s_m_mm, []
        zero = torch.zeros_like(s_m)
        for edge in (numbers, numbers - shift, numbers + shift):
            rising, falling = _branches(Shape(edge))
            curves.append(torch.cat([zero, rising[:, 1:-1], zero + 1, falling[:, 1:]], 1))
        median, lower, upper = curves
        slip_mm = torch.cat([s_m * _RISING, s_m * (1 - _FALLING[1:]) + MAX_SLIP_MM * _FALLING[1:]], 1)
        return slip_mm, median, torch.minimum(lower, median), torch.maximum(upper, median)
