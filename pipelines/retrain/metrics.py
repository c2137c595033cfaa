"""The figures of a model, as they go into metrics.json."""

import json
from typing import Any

import numpy as np
import pandas as pd

from surrogate.evidence.scores import compare, score
from surrogate.inputs.batch import to_design
from surrogate.inputs.connection import CHOICES, SOLID

HEADLINE = {"surrogate": "pred_q_m_kn", "ec4": "ec4_kn", "beta": "beta_kn"}


def left_out_metrics(
    tests: pd.DataFrame, cv: pd.DataFrame, alternatives: dict[str, np.ndarray]
) -> dict[str, Any]:
    design = to_design(tests)
    position = np.where(
        design.slab == SOLID, "solid", np.array(CHOICES["position"])[design.position.astype(int)]
    )
    slipped, named = cv[cv.s_m_mm.notna()], tests.failure.notna()
    metrics = {
        "tests": len(cv),
        "studies": cv.study.nunique(),
        "q_m": {name: score(cv.q_m_kn, cv[column])._asdict() for name, column in HEADLINE.items()},
        "interval_90": {
            "coverage": _covered(cv).mean(),
            "coverage_by_study": _covered(cv).groupby(cv.study).mean().mean(),
            "median_ratio": (cv.pred_q_hi_kn / cv.pred_q_lo_kn).median(),
            "below_5pct_fractile": (cv.q_m_kn < cv.pred_q_5pct_kn).mean(),
        },
        "s_m": score(slipped.s_m_mm, slipped.pred_s_m_mm)._asdict()
        | {"coverage": slipped.s_m_mm.between(slipped.pred_s_m_lo_mm, slipped.pred_s_m_hi_mm).mean()},
        "s_m_constant_rms_log": np.log(slipped.s_m_mm).std(ddof=0),
        "s_u90": score(tests.s_u90_mm, cv.pred_s_u90_mm)._asdict(),
        "failure": {"n": named.sum(), "agreement": (tests.failure == cv.pred_failure)[named].mean()},
        "by_study": _by_group(cv, cv.study.to_numpy()),
        "by_position": _by_group(cv, position),
        "alternatives": {name: score(cv.q_m_kn, kn)._asdict() for name, kn in alternatives.items()},
        "rules": compare(tests).astype(object).to_dict("records"),
    }
    # pandas writes NaN as null and NumPy's numbers as plain ones.
    return json.loads(pd.Series(metrics).to_json(double_precision=5))


def _covered(cv: pd.DataFrame) -> pd.Series:
    return cv.q_m_kn.between(cv.pred_q_lo_kn, cv.pred_q_hi_kn)


def _by_group(cv: pd.DataFrame, labels: np.ndarray) -> dict[str, Any]:
    return {
        str(label): {name: score(rows.q_m_kn, rows[column])._asdict() for name, column in HEADLINE.items()}
        | {"coverage": _covered(rows).mean()}
        for label, rows in cv.groupby(labels)
    }
