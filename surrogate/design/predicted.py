"""What design needs from a prediction."""

import math
from collections.abc import Mapping
from functools import cache
from statistics import NormalDist

import pandas as pd

from surrogate.model.predictor import Predictor

LEVEL = 0.9  # of the intervals from which spreads are read


@cache
def shipped() -> Predictor:
    return Predictor.load()


def outside(results: pd.DataFrame) -> pd.Series:
    """Which predictions have neither tests nor FE runs behind them."""
    return results["evidence"] == "outside"


def chance_of_slip(predictor: Predictor, prediction: Mapping[str, float], slip_mm: float) -> float:
    """The chance that the slip capacity, the slip at 0.9 Q_m after the peak, is at least ``slip_mm``.

    The capacity is lognormal, as for ``prob_ductile_ec4``. ``prediction`` is one row of results at ``LEVEL``.
    """
    median_mm = prediction["pred_s_u90_mm"]
    half_width = predictor.info["multipliers"][f"{LEVEL:g}"]
    log_sd = math.log(median_mm / prediction["pred_s_u90_lo_mm"]) / half_width
    return NormalDist().cdf(math.log(median_mm / slip_mm) / log_sd)


def joined(*notes: str) -> str:
    return "; ".join(filter(None, notes))


def beside(inputs: pd.DataFrame, results: pd.DataFrame) -> pd.DataFrame:
    """The inputs, then the results. An input column with a result's name is kept, under another."""
    renamed = inputs.rename(columns={name: f"input_{name}" for name in results.columns})
    return pd.concat([renamed, results.set_axis(inputs.index)], axis=1)
