"""Small helpers that design values, layouts and beams share for working with predictions."""

from functools import cache

import pandas as pd

from surrogate.model.predictor import Predictor

LEVEL = 0.9  # of the intervals from which standard deviations are worked back


@cache
def shipped() -> Predictor:
    """The shipped model, loaded once."""
    return Predictor.load()


def outside(results: pd.DataFrame) -> pd.Series:
    """Which predictions have neither tests nor FE runs behind them."""
    return results["evidence"] == "outside"


def joined(*notes: str) -> str:
    """The notes that are not empty, as one text."""
    return "; ".join(filter(None, notes))


def beside(inputs: pd.DataFrame, results: pd.DataFrame) -> pd.DataFrame:
    """The inputs, then the results. An input column with a result's name gets the prefix input_."""
    renamed = inputs.rename(columns={name: f"input_{name}" for name in results.columns})
    return pd.concat([renamed, results.set_axis(inputs.index)], axis=1)
