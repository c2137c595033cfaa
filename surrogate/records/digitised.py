"""Points picked off a published curve come in the order of the clicks, not in that of the test."""

import numpy as np
from numpy.typing import NDArray

from surrogate.records.lines import DENSE_READINGS

_FAR_BEHIND = 0.02  # of the whole slip: more than a gauge's noise
_ZIGZAG = 0.15  # of the peak load: a step against the trend that shows unloading among the points
_FIRST_SLIP_MM = 1.5  # a larger first reading may be a gauge's offset


def order_of_slip(slip: NDArray[np.float64], load: NDArray[np.float64]) -> NDArray[np.intp] | None:
    """The points in order of slip, or None if they go back in slip only as unloading does.

    Where there is unloading too, it is left out, and only the points that lie on the curve are moved.
    """
    load = load * np.sign(load[np.abs(load).argmax()])
    peak = load.max()
    from_start = slip - slip[0] if abs(load[0]) < 0.05 * peak else slip
    slip = from_start * np.sign(np.median(from_start))
    behind = np.maximum.accumulate(slip) - slip
    is_sparse = len(slip) < DENSE_READINGS
    is_far = behind > (0 if is_sparse else _FAR_BEHIND * np.ptp(slip))
    is_above = load > np.interp(slip, slip[behind == 0], load[behind == 0]) + 0.01 * peak
    # A logger's preload cycles stay under 60 % of the peak, and under the curve.
    if not (is_far & (is_sparse | is_above | (load > 0.6 * peak))).any():
        return None
    order = np.argsort(slip, kind="stable")
    steps = np.diff(load[order])
    against_trend = np.where(np.arange(len(steps)) < load[order].argmax(), -steps, steps)
    if against_trend.max() < _ZIGZAG * peak:
        return order
    if is_sparse and (is_far & is_above).any():
        return order[((behind == 0) | is_above)[order]]
    return None


def lacks_origin(slip: NDArray[np.float64], load: NDArray[np.float64]) -> bool:
    """Whether a few points start on the rising branch, as they do if the origin was not picked."""
    is_rising = 0.02 * load.max() < load[0] < 0.8 * load.max()
    return bool(
        len(slip) < DENSE_READINGS and is_rising and 0 < slip[0] < min(0.15 * slip.max(), _FIRST_SLIP_MM)
    )
