"""Tests and published results, as their gaps from the emulator's Q_m, slips and curve."""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
import torch
from numpy.typing import NDArray
from torch import Tensor

from surrogate.evidence.unknowns import both_normal_loads
from surrogate.inputs import batch
from surrogate.inputs.defaults import is_default
from surrogate.inputs.push_tests import CURVE_SLIP_MM
from surrogate.learn.correction import regressors
from surrogate.learn.correction.basis import LoadBasis
from surrogate.learn.correction.linear import REPLICATE_SD, Array, Source, Study
from surrogate.learn.correction.measured_shapes import fitted_to_curve, fitted_to_mean_curve
from surrogate.learn.correction.regressors import SHAPE_SHIFTS, SLIP_UNIT
from surrogate.learn.emulator import shape
from surrogate.learn.emulator.curve_student import Shaped
from surrogate.learn.emulator.networks import as_tensor
from surrogate.learn.emulator.resistance_student import ResistanceStudent
from surrogate.model import unknowns
from surrogate.model.features import NAMES, features
from surrogate.tables import measured_curves

FE_MARK = "published FE: "
LOAD = "q_m"

_SOURCES = {
    "test": Source.TESTS,
    "published_fe": Source.OTHER_SOLVER,
    "other_fe": Source.OTHER_SOLVER,
    "mean_of_tests": Source.SUMMARY,
    "median_of_tests": Source.SUMMARY,
}
# What one standard deviation of an unreported input does to ln Q_m, alike throughout a study.
_DOUBTS = {"normal_load_ratio": 0.06, "f_u_mpa": 0.03}
# A published summary's uncertainty falls with the laboratories or curves behind it, but never below that of its
# assumed inputs.
_BETWEEN_BATCHES_SD = 0.1
_BETWEEN_CURVES_SD = float(np.log(1.6))
_ASSUMED_INPUTS_SD = 0.03

Shapes = Callable[[Tensor], Shaped]
Studies = dict[str, Study]


class Observed(NamedTuple):
    """Rows of the merged table, as arrays."""

    study: NDArray[np.object_]  # published FE is marked, as it counts apart from its authors' tests
    source: NDArray[np.object_]
    inputs: NDArray[np.float32]  # (row, without and with an unreported normal load, feature)
    configuration: NDArray[np.intp]
    doubts: Array  # (row, unreported input)
    log_q: Array
    load_variance: Array
    numbers: Array  # (row, SHAPE_SHIFTS); NaN where it was not measured
    shape_variance: Array
    off_peak: NDArray[np.bool_]  # its s_m may lie anywhere up to the slip capacity

    @classmethod
    def of(cls, rows: pd.DataFrame, shapes: Shapes) -> Self:
        design = batch.to_design(rows)
        inputs = np.stack([features(c).T for c in both_normal_loads(design)], axis=1)
        summary = (rows.kind == "median_of_tests").to_numpy()
        # The connections that stand for one class count as one.
        classes = pd.factorize(rows.study + "/" + rows.specimen.astype(str))[0]
        alike = np.unique(inputs.reshape(len(rows), -1).round(5), axis=0, return_inverse=True)[1]
        of_mean = _BETWEEN_BATCHES_SD**2 / _numbers(rows, "batches") + _ASSUMED_INPUTS_SD**2
        # A class that several connections stand for has assumed inputs.
        stand_ins = np.bincount(classes)[classes]
        of_class = _BETWEEN_CURVES_SD**2 / _numbers(rows, "n_averaged")
        of_class += (stand_ins > 1) * (SLIP_UNIT * _ASSUMED_INPUTS_SD) ** 2
        return cls(
            study=rows.study.where(rows.kind != "published_fe", FE_MARK + rows.study).to_numpy(dtype=object),
            source=np.array([_SOURCES[kind] for kind in rows.kind]),
            inputs=inputs,
            configuration=np.where(summary, classes, alike),
            doubts=np.column_stack([sd * is_default(design.defaults, name) for name, sd in _DOUBTS.items()]),
            log_q=np.log(_numbers(rows, "q_m_kn")),
            load_variance=np.where(rows.kind == "mean_of_tests", of_mean, REPLICATE_SD**2),
            numbers=_measured_numbers(rows, shapes(as_tensor(inputs.mean(axis=1))).numbers),
            shape_variance=np.where(summary, of_class * stand_ins, (SLIP_UNIT * REPLICATE_SD) ** 2),
            off_peak=(rows.s_m_at_peak == "unknown").to_numpy(dtype=bool, na_value=False),
        )

    def take(self, rows: NDArray) -> Self:
        return type(self)(*(values[rows] for values in self))

    def narrowed(self, ranges: unknowns.Ranges) -> Self:
        """The same rows, with their laboratory's restraint and toughness confined to ``ranges``."""
        return self._replace(inputs=unknowns.narrow(self.inputs.copy().T, NAMES, ranges).T)

    def mean(self, of_inputs: Callable[[Tensor], Array]) -> Array:
        """Average a function of (row, feature) over no normal load and the usual one, where it is unreported."""
        return np.mean([of_inputs(as_tensor(self.inputs[:, side])) for side in range(2)], axis=0)

    def load_studies(self, student: ResistanceStudent, basis: LoadBasis) -> Studies:
        gap = self.log_q - self.mean(lambda inputs: student(inputs).log_q[:, 0].double().numpy())
        return self._studies(self.mean(basis.regressors), self.mean(basis), gap, self.load_variance, 1.0)

    def shape_studies(self, shapes: Shapes) -> dict[str, Studies]:
        """For each of ``SHAPE_SHIFTS``, the shift that would make the emulated shape match each row."""

        def emulated(inputs: Tensor) -> Array:
            numbers, _, effects = shapes(inputs)
            shown = numbers[:, list(SHAPE_SHIFTS.values())]
            shown[:, 0] = shape.Shape(numbers).log_s_m[:, 0]
            return torch.cat([shown, regressors.of_shape(inputs, effects, numbers)], 1).double().numpy()

        numbers, table = np.hsplit(self.mean(emulated), [len(SHAPE_SHIFTS)])
        gaps = dict(zip(SHAPE_SHIFTS, (self.numbers - numbers).T, strict=True))
        # A slip that is not known to be at the peak may lie anywhere on the plateau, so it is evidence on both its
        # ends.
        plateau = numbers[:, 1] - numbers[:, 0]
        gaps["s_m"] -= self.off_peak * plateau / 2
        gaps["s_u90"] = np.where(self.off_peak, gaps["s_m"], gaps["s_u90"])
        variance = self.shape_variance + self.off_peak * plateau**2 / 12
        found = {}
        for name, gap in gaps.items():
            prior = regressors.shape_prior(name)
            x = table[:, list(map(regressors.SHAPE_REGRESSORS.index, prior.own_sd))]
            found[name] = self._studies(x, x, gap, variance * (prior.unit / SLIP_UNIT) ** 2, prior.unit)
        return found

    def _studies(self, x: Array, basis: Array, gap: Array, variance: Array, unit: float) -> Studies:
        """Group the rows by study, leaving out those whose ``gap`` is NaN."""
        studies = {}
        for name in dict.fromkeys(self.study[np.isfinite(gap)]):
            own = np.isfinite(gap) & (self.study == name)
            source = self.source[own][0]
            doubt = 0.0 if source is Source.SUMMARY else np.square(unit * self.doubts[own].mean(axis=0)).sum()
            rows = (values[own] for values in (x, basis, gap, variance, self.configuration))
            studies[name] = Study._make([*rows, source, float(doubt), None])
        return studies


def _numbers(rows: pd.DataFrame, name: str) -> Array:
    return rows[name].to_numpy(dtype=float, na_value=np.nan)


def _measured_numbers(rows: pd.DataFrame, emulated: Tensor) -> Array:
    shares = measured_curves(rows) / _numbers(rows, "q_m_kn")[:, None]
    s_m_mm = _numbers(rows, "s_m_mm")
    s_u90_mm = _numbers(rows, "s_u90_mm")
    fitted = {}
    for row in np.flatnonzero(np.isfinite(shares).any(axis=1)).tolist():
        peak_mm = s_m_mm[row] if s_m_mm[row] > 0 else max(CURVE_SLIP_MM[np.nanargmax(shares[row])], 0.25)
        fitted[row] = fitted_to_curve(emulated[row], CURVE_SLIP_MM, shares[row], peak_mm)
    for row in np.flatnonzero(rows.mean_curve.notna()).tolist():
        fitted[row] = fitted_to_mean_curve(
            emulated[row], rows.mean_curve.iloc[row], s_m_mm[row], s_u90_mm[row]
        )
    found = pd.DataFrame(
        [fitted.get(row, {}) for row in range(len(rows))], columns=list(SHAPE_SHIFTS), dtype=float
    )
    found["s_m"] = np.log(s_m_mm).clip(*shape.LOG_S_M_RANGE)
    found["s_u90"] = pd.Series(np.log(s_u90_mm)).fillna(found.s_u90)
    return found.to_numpy()
