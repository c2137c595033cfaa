"""Tests and published FE results as evidence for the corrections of load, slip and the curve's shape."""

from collections.abc import Callable
from itertools import product

import numpy as np
import pandas as pd
import torch
from numpy.typing import NDArray

from surrogate.evidence.unknowns import both_normal_loads, is_unknown
from surrogate.inputs import batch
from surrogate.inputs.connection import Design
from surrogate.learn.correction.linear import Evidence, Study
from surrogate.learn.emulator import shape
from surrogate.learn.emulator.networks import as_tensor
from surrogate.model.features import NAMES, features
from surrogate.tables import measured_curves
from surrogate.tables.push_tests import CURVE_SLIP_MM

Array = NDArray[np.float64]

# How far the solver may be out in ln Q_m per unit of each feature, judged before any test was compared.
_PRIOR_SD = {
    **{"d": 0.15, "f_c": 0.1, "f_u": 0.1, "f_y": 0.03, "t": 0.1, "deck_f_y": 0.03},
    **{"solid": 0.1, "deck": 0.1, "reentrant": 0.12, "holes": 0.1, "pair": 0.06, "staggered": 0.05},
    **{
        "stiffener": 0.04,
        "offset": 0.08,
        "stagger": 0.03,
        "h_sc": 0.1,
        "h_p": 0.1,
        "b_0": 0.1,
        "taper": 0.05,
    },
    **{
        "embedment": 0.05,
        "close_pair": 0.04,
        "close_row": 0.08,
        "cover": 0.03,
        "narrow_slab": 0.05,
        "mesh": 0.06,
    },
    **{"normal_load": 0.1, "normal_load_on_pair": 0.05, "offset_with_stiffener": 0.04},
}
# The last entry belongs to the constant that ``with_constant`` adds.
PRIOR_SD = np.array([*(_PRIOR_SD[name] for name in NAMES), 0.1])
FE_MARK = "published FE: "
_SLIP_UNIT = 4.0  # slips scatter about four times as much as loads
# What one standard deviation of an unreported input does to ln Q_m, alike throughout a study.
_DOUBTS = {"normal_load_ratio": 0.06, "f_u_mpa": 0.03}

# The corrections of the curve, each a shift of these entries of the shape.
SHAPE_SHIFTS = {"s_m": (shape.S_M,), "rise": (shape.RISE_SCALE,), "fall": shape.WIDTHS, "depth": shape.DEPTHS}
_SHIFTS_TRIED = np.linspace(-2.5, 2.5, 21)


def with_constant(c: Design) -> Array:
    table = features(c).T.astype(float)
    return np.column_stack([table, np.ones(len(table))])


def study_key(rows: pd.DataFrame) -> pd.Series:
    """A test's study, or a mark and the authors for published FE, which counts apart from their tests."""
    return rows.study.where(rows.kind == "test", FE_MARK + rows.study)


def gather(rows: pd.DataFrame, gap: Array, unit: float = 1.0) -> Evidence:
    """The evidence in ``rows`` of the merged table, leaving out those whose ``gap`` is NaN."""
    design = batch.to_design(rows)
    x = np.mean([with_constant(c) for c in both_normal_loads(design)], axis=0)
    configuration = np.unique(x.round(5), axis=0, return_inverse=True)[1]
    doubt = unit * np.column_stack([is_unknown(design, name) * sd for name, sd in _DOUBTS.items()])
    keys, known, studies = study_key(rows).to_numpy(), np.isfinite(gap), {}
    for key in dict.fromkeys(keys[known]):
        own = known & (keys == key)
        studies[key] = Study(
            x[own], gap[own], configuration[own], doubt[own], rows.kind[own].iloc[0] == "test"
        )
    return Evidence(studies, PRIOR_SD, unit)


def load_evidence(rows: pd.DataFrame, log_q: Callable[[Design], Array]) -> Evidence:
    base = np.mean([log_q(c) for c in both_normal_loads(batch.to_design(rows))], axis=0)
    return gather(rows, np.log(rows.q_m_kn.to_numpy()) - base)


def shape_evidence(rows: pd.DataFrame, shapes: torch.Tensor) -> dict[str, Evidence]:
    """For each of ``SHAPE_SHIFTS``, the shift that would make the emulator's ``shapes`` match each row."""
    s_m, s_u90 = (rows[name].to_numpy(dtype=float, na_value=np.nan) for name in ("s_m_mm", "s_u90_mm"))
    curves = measured_curves(rows) / rows.q_m_kn.to_numpy()[:, None]
    gaps = {name: np.full(len(rows), np.nan) for name in SHAPE_SHIFTS}
    past_peak = as_tensor(np.geomspace(0.02, 30, 400))
    to_90_mm = past_peak[(shape.Shape(shapes).falling(past_peak) > 0.9).sum(-1).clamp(max=399)].numpy()
    gaps["fall"] = np.log(np.maximum(s_u90 - s_m, 0.05) / to_90_mm)
    for row in np.flatnonzero(np.isfinite(curves).any(axis=1)):
        peak_mm = s_m[row] if s_m[row] > 0 else max(CURVE_SLIP_MM[np.nanargmax(curves[row])], 0.25)
        for name, shift in _match_curve(shapes[row], curves[row], peak_mm).items():
            gaps[name][row] = shift
    gaps["s_m"] = np.log(s_m).clip(*shape.LOG_S_M_RANGE) - shapes[:, shape.S_M].numpy()
    return {name: gather(rows, gap, _SLIP_UNIT) for name, gap in gaps.items()}


def _match_curve(emulated: torch.Tensor, shares: Array, s_m_mm: float) -> dict[str, float]:
    """The shifts that fit a measured curve best, branch by branch, where it has points enough."""
    best: dict[str, float] = {}
    for names, branch in ((("rise",), s_m_mm > CURVE_SLIP_MM), (("fall", "depth"), s_m_mm < CURVE_SLIP_MM)):
        points = branch & np.isfinite(shares)
        if points.sum() < 3:
            continue
        shifts = np.array(list(product(_SHIFTS_TRIED, repeat=len(names))))
        tried = emulated.repeat(len(shifts), 1)
        tried[:, shape.S_M] = float(np.log(s_m_mm))
        for name, shift in zip(names, shifts.T, strict=True):
            tried[:, list(SHAPE_SHIFTS[name])] += as_tensor(shift)[:, None]
        errors = shape.share_at(tried, as_tensor(CURVE_SLIP_MM[points])).numpy() - shares[points]
        # The small penalty settles a shift that the points cannot.
        cost = (errors**2).mean(axis=1) + 1e-5 * (shifts**2).sum(axis=1)
        best |= dict(zip(names, shifts[cost.argmin()].tolist(), strict=True))
    return best
