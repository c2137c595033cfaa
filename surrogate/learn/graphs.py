"""The corrected model as the three graphs that are exported: resistance, slips and curve.

Each takes the features as (feature, connection), the distance outside the domain, and the laboratory's number.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import torch
from torch import Tensor, nn

from surrogate.curves import EC4_DUCTILE_SLIP_MM, MAX_SLIP_MM
from surrogate.learn.correction import regressors
from surrogate.learn.correction.corrector import Corrected
from surrogate.learn.correction.laboratories import IN_REDUCTION
from surrogate.learn.correction.linear import Array, Correction
from surrogate.learn.emulator import shape
from surrogate.learn.emulator.networks import as_tensor
from surrogate.learn.emulator.shape import Shape
from surrogate.model.prediction import Estimate

# Outside the domain, ln Q_m and a slip's logarithm are taken to stray this much per unit of ln(input) beyond it.
LOAD_STRAY = 0.5
SLIP_STRAY = 1.0
# The curve's points lie in five stretches, which end at s_service, s_m, s_u90, s_u and 15 mm. Each has a number of
# points, and a power that crowds them at its start.
_STRETCHES = ((7, 2.0), (15, 1.5), (10, 1.0), (6, 1.0), (22, 1.4))
_PEAK = _STRETCHES[0][0] + _STRETCHES[1][0]  # the place of s_m
# Slips that lie beyond the curve's end give way to these shares of the distance from s_m to that end.
_LATEST = (0.9, 0.95)
# How much of the uncertainty in ln s_m goes into the early slips of the rising branch, at the band's edges.
_RISE_SHARE = 0.7


def _spread_out(matrix: np.ndarray, names: Sequence[str], among: Sequence[str]) -> Array:
    """Expand a matrix with a row for each of ``names`` to one with a row for each of ``among``, zero elsewhere."""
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
        self.shift_count = len(shifts)
        self.matrices = as_tensor(np.array(matrices))
        self.sums = torch.block_diag(torch.zeros(len(shifts), 0), *(torch.ones(size, 1) for size in sizes))

    def forward(self, table: Tensor, laboratory: Tensor) -> tuple[Tensor, Tensor]:
        parts = table @ self.matrices.index_select(0, laboratory).squeeze(0)
        return parts[:, : self.shift_count], (parts * parts) @ self.sums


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
        shifts, variance = self.corrections(regressors.of_load(inputs, emulated.effects), laboratory)
        shift, reduction_shift = shifts.split(1, -1)
        emulator_variance = torch.exp(2 * (emulated.log_spread + self._log_error_over_spread))
        total = variance + emulator_variance + LOAD_STRAY**2 * distance * distance
        return emulated.log_q + shift, total.sqrt(), emulated.reduction * torch.exp(reduction_shift)


class _Shapes(nn.Module):
    def __init__(self, model: Corrected) -> None:
        super().__init__()
        self.student = model.curve
        by_place: Mapping[int, list[Correction]] = {
            place: model.shapes[name] for name, place in regressors.SHAPE_SHIFTS.items()
        }
        shifts = [by_place.get(place) for place in range(len(shape.TYPICAL))]
        uncertain = [model.shapes["s_m"], model.shapes["s_u90"]]
        self.corrections = _Corrections(regressors.SHAPE_REGRESSORS, shifts, uncertain)

    def forward(self, inputs: Tensor, distance: Tensor, laboratory: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """The shape's numbers, the standard deviations of ln s_m and ln s_u90, and the modes' logits."""
        numbers, logits, effects = self.student(inputs)
        shifts, variances = self.corrections(regressors.of_shape(inputs, effects, numbers), laboratory)
        return numbers + shifts, (variances + SLIP_STRAY**2 * distance * distance).sqrt(), logits


class ResistanceGraph(nn.Module):
    def __init__(self, model: Corrected) -> None:
        super().__init__()
        self.load = _Load(model)

    def forward(self, features: Tensor, distance: Tensor, laboratory: Tensor) -> tuple[Tensor, Tensor]:
        """The median of ln Q_m in kN, and its standard deviation."""
        log_q, log_sd, _ = self.load(features.T, distance[:, None], laboratory)
        return log_q.reshape(-1), log_sd.reshape(-1)


class SlipsGraph(nn.Module):
    def __init__(self, model: Corrected) -> None:
        super().__init__()
        self.load = _Load(model)
        self.shapes = _Shapes(model)

    def forward(self, features: Tensor, distance: Tensor, laboratory: Tensor) -> tuple[Tensor]:
        """The fields of ``Estimate``, as (field, connection)."""
        given = (features.T, distance[:, None], laboratory)
        log_q, q_sd, reduction = self.load(*given)
        numbers, slip_sd, logits = self.shapes(*given)
        s_m_sd, s_u90_sd = slip_sd.split(1, -1)
        curve = Shape(numbers)
        s_u90_mm = curve.s_u90_mm.clamp(max=MAX_SLIP_MM)
        margin = torch.log(s_u90_mm / EC4_DUCTILE_SLIP_MM) / s_u90_sd
        fields = {
            "log_q": log_q,
            "q_sd": q_sd,
            "reduction": reduction,
            "s_m_mm": curve.s_m_mm,
            "s_m_sd": s_m_sd,
            "s_u_mm": curve.s_u_mm.clamp(max=MAX_SLIP_MM),
            "s_u90_mm": s_u90_mm,
            "s_u90_sd": s_u90_sd,
            "service_mm": curve.service_mm,
            "prob_ductile": 0.5 + 0.5 * torch.erf(margin / math.sqrt(2)),
            "failure": logits.argmax(1, keepdim=True).float(),
        }
        leading = [fields[name] for name in Estimate._fields[: len(fields)]]
        return (torch.cat([*leading, logits.softmax(1)], 1).T,)


def _between_ends() -> Tensor:
    """The weights that interpolate each point of the curve between the stretches' ends, as (end, point)."""
    columns = [torch.zeros(len(_STRETCHES) + 1, 1)]
    for place, (count, power) in enumerate(_STRETCHES):
        shares = (torch.arange(1, count + 1) / count) ** power
        columns.append(torch.zeros(len(_STRETCHES) + 1, count))
        columns[-1][place : place + 2] = torch.stack([1 - shares, shares])
    return torch.cat(columns, 1)[1:]


_BETWEEN_ENDS = _between_ends()


def _points_mm(curve: Shape) -> Tensor:
    """The curve's slips. Every slip that a prediction reports is among them, or lies where they are dense."""
    falling = [
        torch.minimum(slip_mm, (1 - latest) * curve.s_m_mm + latest * MAX_SLIP_MM)
        for slip_mm, latest in zip((curve.s_u90_mm, curve.s_u_mm), _LATEST, strict=True)
    ]
    end_mm = torch.full_like(curve.s_m_mm, MAX_SLIP_MM)
    return torch.cat([curve.service_mm, curve.s_m_mm, *falling, end_mm], 1) @ _BETWEEN_ENDS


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
        curve = Shape(numbers)
        slip_mm = _points_mm(curve)
        up_mm, down_mm = slip_mm[:, 1:_PEAK], slip_mm[:, _PEAK + 1 :]

        def loads_kn(log_peak: Tensor, rising: Tensor, falling: Tensor) -> Tensor:
            peak_kn = torch.exp(log_peak)
            return torch.cat([0 * peak_kn, peak_kn * rising, peak_kn, peak_kn * falling], 1)

        falling = curve.falling(down_mm)
        # A second hump can take a stretched fall across the median one.
        edges_kn = [
            loads_kn(
                log_q + side * multiplier * q_sd,
                curve.rising(up_mm, torch.exp(-side * _RISE_SHARE * s_m_reach)),
                further(falling, curve.falling(down_mm, torch.exp(side * s_u90_reach))),
            )
            for side, further in ((-1, torch.minimum), (1, torch.maximum))
        ]
        return slip_mm, loads_kn(log_q, curve.rising(up_mm), falling), *edges_kn
