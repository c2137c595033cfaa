"""How well predictions match push tests, and a table that sets predictors beside the design rules."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from surrogate.errors import InputError, Problem
from surrogate.inputs.batch import to_design
from surrogate.rules import RULES


class Score(NamedTuple):
    """Statistics of test over predicted. Each is NaN if there are too few tests for it."""

    n: int
    mean: float
    cov: float
    rms_log: float  # root mean square of ln(test / predicted)
    unsafe_share: float  # predicted above the test
    b: float  # EN 1990 (D.7): least-squares slope of test on predicted
    v_delta: float  # EN 1990 (D.13): coefficient of variation of the error about that slope


def score(test_kn: ArrayLike, predicted_kn: ArrayLike) -> Score:
    """Score predictions, leaving out the pairs in which either value is NaN."""
    test = np.asarray(test_kn, dtype=float)
    predicted = np.asarray(predicted_kn, dtype=float)
    if test.shape != predicted.shape:
        raise ValueError(f"{test.size} tests but {predicted.size} predictions")
    known = ~(np.isnan(test) | np.isnan(predicted))
    test = test[known]
    predicted = predicted[known]
    if not test.size:
        return Score(0, np.nan, np.nan, np.nan, np.nan, np.nan, np.nan)
    ratio = test / predicted
    log_ratio = np.log(ratio)
    several = test.size > 1
    return Score(
        n=test.size,
        mean=float(ratio.mean()),
        cov=float(ratio.std(ddof=1) / ratio.mean()) if several else np.nan,
        rms_log=float(np.sqrt(np.mean(log_ratio**2))),
        unsafe_share=float(np.mean(predicted > test)),
        b=float(test @ predicted / (predicted @ predicted)),
        # ln(delta) is ln(ratio) less the constant ln(b), so the two have one variance.
        v_delta=float(np.sqrt(np.expm1(log_ratio.var(ddof=1)))) if several else np.nan,
    )


def compare(tests: pd.DataFrame, extra: Mapping[str, ArrayLike] | None = None) -> pd.DataFrame:
    """Score your own predictions and each design rule, on mean strengths, against push-out tests.

    Parameters
    ----------
    tests : DataFrame
        The inputs in mm and MPa, with ``q_m_kn`` per stud.
    extra : mapping, optional
        Each further predictor's name, with its Q_m in kN for each test.

    Returns
    -------
    DataFrame
        For each ``predictor`` that applies to any test: ``label``, and ``n``, ``mean``, ``cov``, ``rms_log``,
        ``unsafe_share``, ``b`` and ``v_delta`` of test over predicted. With ``_in_range``, the same on the
        tests within a rule's range.

    Examples
    --------
    >>> scores = studslip.compare(tests, {"ours": predictor.resistance(tests).q_m_kn})
    """
    if "q_m_kn" not in tests.columns:
        raise InputError([Problem(None, "q_m_kn", "is required, but there is no such column")])
    test_kn = tests["q_m_kn"].to_numpy(dtype=float, na_value=np.nan)
    design = to_design(tests)
    rows = [
        [name, name, *score(test_kn, kn), *[np.nan] * len(Score._fields)]
        for name, kn in (extra or {}).items()
    ]
    for name, rule in RULES.items():
        result = rule(design)
        overall = score(test_kn, result.kn)
        if overall.n:
            rows.append(
                [name, rule.label, *overall, *score(test_kn[result.in_range], result.kn[result.in_range])]
            )
    columns = ["predictor", "label", *Score._fields, *(f"{name}_in_range" for name in Score._fields)]
    return pd.DataFrame(rows, columns=columns).astype({"n_in_range": "Int64"})
