"""What was observed, as evidence for the corrections of the load, the slips and the curve's shape."""

from collections.abc import Callable, Mapping
from itertools import product

import numpy as np
import pandas as pd
import torch

from surrogate.evidence.unknowns import both_normal_loads, is_unknown
from surrogate.inputs import batch
from surrogate.inputs.design import Design
from surrogate.learn.correction import regressors
from surrogate.learn.correction.linear import REPLICATE_SD, Array, Evidence, Source, Study
from surrogate.learn.emulator import shape
from surrogate.learn.emulator.emulator import Emulator
from surrogate.learn.emulator.networks import as_tensor
from surrogate.learn.emulator.students import student_inputs
from surrogate.tables import measured_curves
from surrogate.tables.push_tests import CURVE_SLIP_MM

FE_MARK = "published FE: "
# The corrections of the curve, each a shift of one number of its shape.
SHAPE_SHIFTS = {"s_m": shape.S_M, "s_u90": shape.S_U90, "rise": shape.RISE_SCALE, "residual": shape.RESIDUAL}

_SOURCES = {
    "test": Source.TESTS,
    "published_fe": Source.OTHER_SOLVER,
    "other_fe": Source.OTHER_SOLVER,
    "mean_of_tests": Source.SUMMARY,
    "median_of_tests": Source.SUMMARY,
}
_SLIP_UNIT = 4.0  # slips scatter about four times as much as loads
# What one standard deviation of an unreported input does to ln Q_m, alike throughout a study.
_DOUBTS = {"normal_load_ratio": 0.06, "f_u_mpa": 0.03}
# A summary is as sure as the laboratories or curves behind it allow, and no surer than its assumed inputs.
_BETWEEN_BATCHES_SD = 0.1
_BETWEEN_CURVES_SD = float(np.log(1.6))
_ASSUMED_INPUTS_SD = 0.03
_SHIFTS_TRIED = np.linspace(-2.5, 2.5, 21)


def study_key(rows: pd.DataFrame) -> pd.Series:
    """A row's study. Published FE is marked, as it counts apart from its authors' tests."""
    return rows.study.where(rows.kind != "published_fe", FE_MARK + rows.study)


def _gather(
    rows: pd.DataFrame,
    x: Array,
    gap: Array,
    noise_variance: Array,
    prior_sd: Mapping[str, float],
    unit: float,
) -> Evidence:
    """The evidence in ``rows`` of the merged table, leaving out those whose ``gap`` is NaN."""
    design = batch.to_design(rows)
    keys = study_key(rows).to_numpy()
    studies = {}
    for key in dict.fromkeys(keys[np.isfinite(gap)]):
        own = np.isfinite(gap) & (keys == key)
        kind = rows.kind[own].iloc[0]
        doubts = [unit * sd * is_unknown(design, name)[own].mean() for name, sd in _DOUBTS.items()]
        study = Study(x[own], gap[own], noise_variance[own], _SOURCES[kind], float(np.square(doubts).sum()))
        studies[key] = _by_class(study, rows.specimen[own]) if kind == "median_of_tests" else study
    return Evidence(studies, prior_sd, unit)


def _by_class(study: Study, classes: pd.Series) -> Study:
    """One row for each median, from those of the connections that stand for its class."""
    keys = classes.to_numpy()
    return study._replace(
        regressors=pd.DataFrame(study.regressors).groupby(keys).mean().to_numpy(),
        gap=np.asarray(pd.Series(study.gap).groupby(keys).mean(), dtype=float),
        noise_variance=np.asarray(pd.Series(study.noise_variance).groupby(keys).mean(), dtype=float),
        doubt_variance=0.0,
    )


def _numbers(rows: pd.DataFrame, name: str) -> Array:
    return rows[name].to_numpy(dtype=float, na_value=np.nan)


def load_regressors(emulator: Emulator, c: Design) -> Array:
    inputs = student_inputs(c)
    table = regressors.of_load(inputs, emulator.resistance(inputs).restraint_effect)
    return regressors.chosen(table, regressors.LOAD_REGRESSORS, list(regressors.LOAD_PRIOR_SD))


def load_evidence(rows: pd.DataFrame, emulator: Emulator, log_q: Callable[[Design], Array]) -> Evidence:
    """The gaps of ln Q_m from ``log_q``."""
    designs = both_normal_loads(batch.to_design(rows))
    x = np.mean([load_regressors(emulator, c) for c in designs], axis=0)
    gap = np.log(_numbers(rows, "q_m_kn")) - np.mean([log_q(c) for c in designs], axis=0)
    of_mean = _BETWEEN_BATCHES_SD**2 / _numbers(rows, "batches") + _ASSUMED_INPUTS_SD**2
    noise_variance = np.where(rows.kind == "mean_of_tests", of_mean, REPLICATE_SD**2)
    return _gather(rows, x, gap, noise_variance, regressors.LOAD_PRIOR_SD, 1.0)


def shape_evidence(rows: pd.DataFrame, shapes_of: Callable[[Design], torch.Tensor]) -> dict[str, Evidence]:
    """For each of ``SHAPE_SHIFTS``, the shift that would make the shape from ``shapes_of`` match each row."""
    designs = both_normal_loads(batch.to_design(rows))
    numbers = torch.stack([shapes_of(c) for c in designs]).mean(0)
    table = torch.stack([regressors.of_slips(student_inputs(c), numbers) for c in designs]).mean(0)
    emulated_s_m = shape.Shape(numbers).log_s_m[:, 0].double().numpy()
    emulated_s_u90 = numbers[:, shape.S_U90].double().numpy()
    gaps = _curve_gaps(rows, numbers)
    gaps["s_m"] = np.log(_numbers(rows, "s_m_mm")).clip(*shape.LOG_S_M_RANGE) - emulated_s_m
    reported = np.log(_numbers(rows, "s_u90_mm")) - emulated_s_u90
    gaps["s_u90"] = np.where(np.isnan(reported), gaps["s_u90"], reported)

    of_median = _BETWEEN_CURVES_SD**2 / _numbers(rows, "n_averaged") + (_SLIP_UNIT * _ASSUMED_INPUTS_SD) ** 2
    noise_variance = np.where(rows.kind == "median_of_tests", of_median, (_SLIP_UNIT * REPLICATE_SD) ** 2)
    # A slip that is not known to be at the peak lies anywhere on the plateau, and speaks for both its ends.
    vague = (rows.s_m_at_peak == "unknown").to_numpy(dtype=bool, na_value=False)
    plateau = emulated_s_u90 - emulated_s_m
    gaps["s_m"] -= vague * plateau / 2
    gaps["s_u90"] = np.where(vague, gaps["s_m"], gaps["s_u90"])
    noise_variance += vague * plateau**2 / 12

    found = {}
    for name, gap in gaps.items():
        prior_sd = dict(regressors.SLIP_PRIOR_SD)
        if f"emulated_{name}" in regressors.SLIP_REGRESSORS:
            prior_sd[f"emulated_{name}"] = regressors.SHRINKAGE_SD
        x = regressors.chosen(table, regressors.SLIP_REGRESSORS, list(prior_sd))
        found[name] = _gather(rows, x, gap, noise_variance, prior_sd, _SLIP_UNIT)
    return found


def _curve_gaps(rows: pd.DataFrame, numbers: torch.Tensor) -> dict[str, Array]:
    """The shifts that the rows with a measured curve ask for, and NaN for the others."""
    gaps = {name: np.full(len(rows), np.nan) for name in SHAPE_SHIFTS}
    shares = measured_curves(rows) / _numbers(rows, "q_m_kn")[:, None]
    s_m_mm = _numbers(rows, "s_m_mm")
    for row in np.flatnonzero(np.isfinite(shares).any(axis=1)):
        peak_mm = s_m_mm[row] if s_m_mm[row] > 0 else max(CURVE_SLIP_MM[np.nanargmax(shares[row])], 0.25)
        for name, shift in _match_curve(numbers[row], shares[row], peak_mm).items():
            gaps[name][row] = shift
    return gaps


def _match_curve(emulated: torch.Tensor, shares: Array, s_m_mm: float) -> dict[str, float]:
    """The shifts that fit a measured curve best, branch by branch, where it has points enough."""
    best: dict[str, float] = {}
    for names, branch in (
        (("rise",), s_m_mm > CURVE_SLIP_MM),
        (("s_u90", "residual"), s_m_mm < CURVE_SLIP_MM),
    ):
        points = branch & np.isfinite(shares)
        if points.sum() < 3:
            continue
        shifts = np.array(list(product(_SHIFTS_TRIED, repeat=len(names))))
        tried = emulated.repeat(len(shifts), 1)
        tried[:, shape.S_M] = float(np.log(s_m_mm))
        if names == ("rise",):
            tried[:, shape.S_U90] = (
                tried[:, shape.S_M] + 2
            )  # far off, so that the peak stays where it was measured
        tried[:, [SHAPE_SHIFTS[name] for name in names]] += as_tensor(shifts)
        errors = shape.share_at(tried, as_tensor(CURVE_SLIP_MM[points])).numpy() - shares[points]
        # The small penalty settles a shift that the points cannot.
        cost = (errors**2).mean(axis=1) + 1e-5 * (shifts**2).sum(axis=1)
        best |= dict(zip(names, shifts[cost.argmin()].tolist(), strict=True))
    return best
