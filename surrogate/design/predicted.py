"""What design needs from a prediction, whichever format of model made it."""

import math
from collections.abc import Mapping
from functools import cache
from statistics import NormalDist

import numpy as np
import pandas as pd

from surrogate.curves import EC4_DUCTILE_SLIP_MM
from surrogate.model.predictor import Predictor

LEVEL = 0.9  # of the intervals from which spreads are read
_HALF_WIDTH = NormalDist().inv_cdf(0.5 + LEVEL / 2)
_LEAST_SD = 0.01


@cache
def shipped() -> Predictor:
    return Predictor.load()


def outside(results: pd.DataFrame) -> pd.Series:
    """Which predictions have neither tests nor FE runs behind them."""
    return results["evidence"] == "outside"


def chance_of_slip(prediction: Mapping[str, float], slip_mm: float) -> float:
    """The chance that the slip capacity, the slip at 0.9 Q_m after the peak, is at least ``slip_mm``.

    The capacity is taken as lognormal. ``prediction`` is one row of results at ``LEVEL``.
    """
    median_mm = prediction["pred_s_u90_mm"]
    log_sd = math.log(median_mm / prediction["pred_s_u90_lo_mm"]) / _HALF_WIDTH
    if math.isnan(log_sd):
        log_sd = _format_1_log_sd(prediction)
    return NormalDist().cdf(math.log(median_mm / slip_mm) / max(log_sd, _LEAST_SD))


def _format_1_log_sd(prediction: Mapping[str, float]) -> float:
    """The spread behind the chance of 6 mm. Where that chance does not reveal it, the spread of s_m."""
    score = NormalDist().inv_cdf(float(np.clip(prediction["prob_ductile_ec4"], 1e-9, 1 - 1e-9)))
    if 1e-3 < abs(score) < 4.5:
        return math.log(prediction["pred_s_u90_mm"] / EC4_DUCTILE_SLIP_MM) / score
    return math.log(prediction["pred_s_m_hi_mm"] / prediction["pred_s_m_mm"]) / _HALF_WIDTH


def joined(*notes: str) -> str:
    return "; ".join(filter(None, notes))


def beside(inputs: pd.DataFrame, results: pd.DataFrame) -> pd.DataFrame:
    """The inputs, then the results. An input column with a result's name is kept, under another."""
    renamed = inputs.rename(columns={name: f"input_{name}" for name in results.columns})
    return pd.concat([renamed, results.set_axis(inputs.index)], axis=1)
