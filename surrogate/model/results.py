"""From a model's raw estimate to the columns of a prediction: for one connection as floats, for many as arrays."""

import math
from typing import TypeAlias

import numpy as np

from surrogate.curves import FAILURE_MODES, ductility_class
from surrogate.inputs.design import Designs, Floats, OneDesign
from surrogate.model.domain import Excess
from surrogate.model.nearness import Nearness
from surrogate.model.prediction import (
    EVIDENCE,
    FAILURE_CHANCES,
    RESULT_COLUMNS,
    Estimate,
    Field,
    interval_columns,
)
from surrogate.model.question import Question
from surrogate.rules import ec4_and_beta

Row: TypeAlias = dict[str, Field]  # in the order of ``RESULT_COLUMNS``

_EMPTY_ROW: Row = dict.fromkeys(RESULT_COLUMNS)
_FAILURES = np.array(FAILURE_MODES, dtype=object)
_EVIDENCE = np.array(EVIDENCE, dtype=object)


def row_of(
    c: OneDesign, excess: Excess, estimate: Estimate[float], nearness: Nearness, asked: Question
) -> Row:
    ec4_kn, beta_kn = ec4_and_beta(c)
    lacking = int(nearness.lacking(c))
    row = _EMPTY_ROW | interval_columns(estimate, asked.multiplier, asked.multiplier_at_90)
    if math.isnan(estimate.reduction):
        row["pred_reduction"] = None
    if math.isnan(estimate.prob_stud_shear):
        row |= dict.fromkeys(FAILURE_CHANCES)
    row["pred_failure"] = FAILURE_MODES[int(estimate.failure)]
    row["ductility"] = ductility_class(estimate.s_u_mm)
    row["in_domain"] = not excess.outside
    row["evidence"] = EVIDENCE[2 if excess.outside else lacking > 0]
    row["ec4_kn"] = float(ec4_kn)
    row["beta_kn"] = float(beta_kn)
    row["notes"] = asked.notes.of_one(c, excess.left, lacking, estimate)
    return row


def columns_of(
    c: Designs,
    excess: Excess,
    estimate: Estimate[Floats],
    nearness: Nearness,
    asked: Question,
    as_tests: bool,
) -> dict[str, np.ndarray]:
    ec4_kn, beta_kn = map(np.asarray, ec4_and_beta(c))
    lacking = nearness.lacking(c)
    return {
        **interval_columns(estimate, asked.multiplier, asked.multiplier_at_90),
        "pred_failure": _FAILURES[estimate.failure.astype(int)],
        "ductility": ductility_class(estimate.s_u_mm),
        "in_domain": np.logical_not(excess.outside),
        "evidence": _EVIDENCE[np.where(excess.outside, 2, lacking > 0)],
        "ec4_kn": ec4_kn,
        "beta_kn": beta_kn,
        "notes": asked.notes.of_many(c, excess.left, lacking, estimate, as_tests),
    }
