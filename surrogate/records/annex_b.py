"""Characteristic resistance and slip capacity of a series of push-out tests, EN 1994-1-1 B.2.5."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from surrogate.records.envelope import Envelope

_MAX_DEVIATION = 0.1
# k_n of EN 1990 Table D1, for the 5 % fractile with unknown variation, from this many tests on.
_FRACTILE_FACTORS = {30: 1.73, 20: 1.76, 10: 1.92, 8: 2.00, 6: 2.18}


class Characteristic(NamedTuple):
    """A series' P_Rk and δ_uk, NaN where Annex B gives none, with any remark on them."""

    p_rk_kn: float
    delta_u_mm: list[float]  # of each test: its largest slip at P_Rk
    delta_uk_mm: float
    notes: list[str]


def characteristic(series: Sequence[Envelope]) -> Characteristic:
    """P_Rk and δ_uk of nominally identical specimens."""
    p_rk_kn, notes = characteristic_resistance([float(test.load_kn.max()) for test in series])
    if math.isnan(p_rk_kn):
        return Characteristic(p_rk_kn, [math.nan] * len(series), math.nan, notes)
    capacities = [test.slip_capacity_mm(p_rk_kn) for test in series]
    least_mm, reached = min(capacities)
    if not reached:
        notes.append("delta_uk is a lower bound: the record that governs ends above P_Rk")
    return Characteristic(
        p_rk_kn, [slip if fell else math.nan for slip, fell in capacities], 0.9 * least_mm, notes
    )


def characteristic_resistance(peaks_kn: Sequence[float]) -> tuple[float, list[str]]:
    """The least peak less 10 %, if none is over 10 % from the mean; else the 5 % fractile of six or more."""
    peaks = np.asarray(peaks_kn)
    if len(peaks) == 1:
        return math.nan, ["no P_Rk from one test: Annex B asks for three"]
    deviation = np.abs(peaks / peaks.mean() - 1).max()
    if deviation <= _MAX_DEVIATION + 1e-12:
        return 0.9 * float(peaks.min()), ["P_Rk is from two tests, and Annex B asks for three"] * (
            len(peaks) == 2
        )
    scatter = f"a test is {100 * deviation:.1f} % from the mean"
    factor = next((k_n for tests, k_n in _FRACTILE_FACTORS.items() if len(peaks) >= tests), None)
    if factor is None:
        return math.nan, [f"no P_Rk: {scatter}, so Annex B asks for six tests or more"]
    logs = np.log(peaks)
    fractile_kn = float(np.exp(logs.mean() - factor * logs.std(ddof=1)))
    return fractile_kn, [f"P_Rk is the log-normal 5 % fractile of EN 1990 Annex D, as {scatter}"]
