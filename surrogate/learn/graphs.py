"""The corrected model as the three graphs that are exported: resistance, slips and curve.

Each takes the features as (feature, connection), the distance outside the domain, and the laboratory's number.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from surrogate.curves import EC4_DUCTILE_SLIP_MM, MAX_SLIP_MM, SERVICE_SHARE
from surrogate.learn.correction import regressors
from surrogate.learn.correction.evidence import SHAPE_SHIFTS
from surrogate.learn.correction.laboratories import IN_REDUCTION
from surrogate.learn.correction.linear import Array, Correction
from surrogate.learn.correction.tempering import tempered
from surrogate.learn.emulator import shape
from surrogate.learn.emulator.networks import as_tensor
from surrogate.learn.emulator.shape import Shape
from surrogate.learn.emulator.students import CurveStudent, ResistanceStudent
from surrogate.model.prediction import CURVE_POINTS, Estimate

# Outside the domain, ln Q_m and a slip's logarithm are taken to stray this much per unit of ln(input) beyond it.
_LOAD_STRAY = 0.5
_SLIP_STRAY = 1.0
# The points of the two branches, as shares of their length. They crowd where the curve bends.
_RISING_POINTS = 23
_EVEN = torch.linspace(0, 1, _RISING_POINTS)
_RISING = _EVEN**2 * (2.4 - 1.4 * _EVEN)
_FALLING = torch.linspace(0, 1, CURVE_POINTS - _RISING_POINTS + 1) ** 1.5
# How much of the uncertainty in ln s_m goes into the power of the rising branch, at the band's edges.
_RISE_SHARE = 0.5


class Corrected(NamedTuple):
    """A whole model. Each list has an entry for a new laboratory, and then one for each that is known."""

    resistance: ResistanceStudent  # with the shared correction in its weights
    curve: CurveStudent
    error_over_spread: float
    load: list[Correction]  # their weights are what is still to be added
    shapes: dict[str, list[Correction]]


def _spread_out(matrix: np.ndarray, names: Sequence[str], among: Sequence[str]) -> Array:
    """A matrix with a row for each of ``names``, given rows of zeros for the rest of ``among``."""
    whole = np.zeros((len(among), matrix.shape[1]))
    whole[[among.index(name) for name in names]] = matrix
    return whole


class _Corrections(nn.Module):
    """The shifts of some outputs and the variances of some, for any laboratory, in one matrix product."""

    def __init__(
        self,
        among: Sequence[str],
        shifts: Sequence[Sequence[Correction] | None],
        uncertain: Sequence[Sequence[Correction]],
    ) -> None:
        super().__init__()
        matrices = []
        for laboratory in range(len(uncertain[0])):
            columns = []
            for by_laboratory in shifts:
                fit = by_laboratory[laboratory] if by_laboratory else None
                columns.append(
                    _spread_out(fit.weights[:, None], fit.names, among) if fit else np.zeros((len(among), 1))
                )
            for fit in (by_laboratory[laboratory] for by_laboratory in uncertain):
                root = np.linalg.cholesky(fit.covariance + 1e-12 * np.eye(len(fit.names)))
                columns.append(_spread_out(root, fit.names, among))
            matrices.append(np.hstack(columns))
        sizes = [len(by_laboratory[0].names) for by_laboratory in uncertain]
        self._shift_count = len(shifts)
        self._matrices = as_tensor(np.array(matrices))
        self._sums = torch.block_diag(torch.zeros(len(shifts), 0), *(torch.ones(size, 1) for size in sizes))

    def forward(self, table: Tensor, laboratory: Tensor) -> tuple[Tensor, Tensor]:
        parts = table @ self._matrices.index_select(0, laboratory).squeeze(0)
        return parts[:, : self._shift_count], (parts * parts) @ self._sums


class _Load(nn.Module):
    def __init__(self, model: Corrected) -> None:
        super().__init__()
        self.student = model.resistance
        in_reduction = [
            fit._replace(weights=fit.weights * np.isin(fit.names, IN_REDUCTION)) for fit in model.load
        ]
        self.corrections = _Corrections(regressors.LOAD_REGRESSORS, [model.load, in_reduction], [model.load])
        self._log_error_over_spread = math.log(model.error_over_spread)

    def forward(self, inputs: Tensor, distance: Tensor, laboratory: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """The median of ln Q_m in kN, its standard deviation, and the reduction, each (row, 1)."""
        emulated = self.student(inputs)
        shifts, variance = self.corrections(regressors.of_load(inputs, emulated.restraint_effect), laboratory)
        shift, reduction_shift = shifts.split(1, -1)
        emulator_variance = torch.exp(2 * (emulated.log_spread + self._log_error_over_spread))
        total = variance + emulator_variance + _LOAD_STRAY**2 * distance * distance
        return emulated.log_q + shift, total.sqrt(), emulated.reduction * torch.exp(reduction_shift)


class _Shapes(nn.Module):
    def __init__(self, model: Corrected) -> None:
        super().__init__()
        self.student = model.curve
        by_place: Mapping[int, list[Correction]] = {
            place: model.shapes[name] for name, place in SHAPE_SHIFTS.items()
        }
        shifts = [by_place.get(place) for place in range(len(shape.TYPICAL))]
        uncertain = [model.shapes["s_m"], model.shapes["s_u90"]]
        self.corrections = _Corrections(regressors.SLIP_REGRESSORS, shifts, uncertain)

    def forward(self, inputs: Tensor, distance: Tensor, laboratory: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """The shape's numbers, the standard deviations of ln s_m and ln s_u90, and the modes' logits."""
        emulated, logits = self.student(inputs)
        numbers = tempered(inputs, emulated)
        shifts, variances = self.corrections(regressors.of_slips(inputs, numbers), laboratory)
        return numbers + shifts, (variances + _SLIP_STRAY**2 * distance * distance).sqrt(), logits


class ResistanceGraph(nn.Module):
    def __init__(self, model: Corrected) -> None:
        super().__init__()
        self.load = _Load(model)

    def forward(self, features: Tensor, distance: Tensor, laboratory: Tensor) -> tuple[Tensor, Tensor]:
        """The median of ln Q_m in kN, and its standard deviation."""
        log_q, log_sd, _ = self.load(features.T, distance[:, None], laboratory)
        return log_q.reshape(-1), log_sd.reshape(-1)


def _share_below(lower: Tensor, upper: Tensor, places: Tensor, *levels: float) -> list[Tensor]:
    """How much of a monotone branch lies below each level, from the lower and upper ends of its segments."""
    height = (upper - lower).clamp(min=1e-9)
    lengths = (places[1:] - places[:-1])[:, None]
    return [((level - lower) / height).clamp(0, 1) @ lengths for level in levels]


class SlipsGraph(nn.Module):
    def __init__(self, model: Corrected) -> None:
        super().__init__()
        self.load = _Load(model)
        self.shapes = _Shapes(model)

    def forward(self, features: Tensor, distance: Tensor, laboratory: Tensor) -> tuple[Tensor]:
        """The fields of ``Estimate``, as (field, connection). The slips are read from the curve's own points."""
        given = (features.T, distance[:, None], laboratory)
        log_q, q_sd, reduction = self.load(*given)
        numbers, slip_sd, logits = self.shapes(*given)
        s_m_sd, s_u90_sd = slip_sd.split(1, -1)
        curve = Shape(numbers)
        past_peak_mm = MAX_SLIP_MM - curve.s_m_mm
        (rising,) = curve.rising(_RISING)
        (falling,) = curve.falling(past_peak_mm, _FALLING)
        (to_service,) = _share_below(rising[:, :-1], rising[:, 1:], _RISING, SERVICE_SHARE)
        beyond_s_u, beyond_s_u90 = _share_below(falling[:, 1:], falling[:, :-1], _FALLING, 0.8, 0.9)
        s_u90_mm = MAX_SLIP_MM - past_peak_mm * beyond_s_u90
        margin = torch.log(s_u90_mm / EC4_DUCTILE_SLIP_MM) / s_u90_sd
        estimate = Estimate(
            log_q=log_q,
            q_sd=q_sd,
            reduction=reduction,
            s_m_mm=curve.s_m_mm,
            s_m_sd=s_m_sd,
            s_u_mm=MAX_SLIP_MM - past_peak_mm * beyond_s_u,
            s_u90_mm=s_u90_mm,
            s_u90_sd=s_u90_sd,
            service_mm=curve.s_m_mm * to_service,
            last_share=falling[:, -1:],
            prob_ductile=0.5 + 0.5 * torch.erf(margin / math.sqrt(2)),
            failure=logits.argmax(1, keepdim=True).float(),
        )
        return (torch.cat(estimate, 1).T,)


class CurveGraph(nn.Module):
    def __init__(self, model: Corrected) -> None:
        super().__init__()
        self.load = _Load(model)
        self.shapes = _Shapes(model)

    def forward(
        self, features: Tensor, distance: Tensor, laboratory: Tensor, multiplier: Tensor
    ) -> tuple[Tensor, ...]:
        """The slips, and the loads on the median curve and on the band's lower and upper edges.

        Towards the upper edge the curve rises sooner and falls later. All three peak at s_m.
        """
        given = (features.T, distance[:, None], laboratory)
        log_q, q_sd, _ = self.load(*given)
        numbers, slip_sd, _ = self.shapes(*given)
        s_m_reach, s_u90_reach = (multiplier * slip_sd).split(1, -1)
        stiffer = torch.exp(_RISE_SHARE * s_m_reach)
        longer = torch.exp(s_u90_reach)
        curve = Shape(numbers)
        rising = curve.rising(_RISING[1:-1], 1 / stiffer, stiffer)
        falling = curve.falling(MAX_SLIP_MM - curve.s_m_mm, _FALLING[1:], 1 / longer, longer)
        peaks_kn = [torch.exp(log_q + side * multiplier * q_sd) for side in (0, -1, 1)]
        loads_kn = [
            torch.cat([0 * peak_kn, peak_kn * up, peak_kn, peak_kn * down], 1)
            for peak_kn, up, down in zip(peaks_kn, rising, falling, strict=True)
        ]
        of_s_m = torch.cat([_RISING, 1 - _FALLING[1:]])
        of_end = torch.cat([0 * _RISING, _FALLING[1:]])
        return curve.s_m_mm * of_s_m + MAX_SLIP_MM * of_end, *loads_kn
