"""The envelope of a test: its load at each new slip, without preload cycles, unloading or noise."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from surrogate.curves import Measures, measure
from surrogate.errors import InputError
from surrogate.records.lines import DENSE_READINGS
from surrogate.records.trace import Trace, noise

_NOISE_LEFT = 0.0005  # of the peak load, where there are readings enough
_SMOOTHING_REACH = 0.06  # of a point's slip, to either side: little enough to keep a sharp peak
_PRELOAD_SHARE = 0.6  # EN 1994-1-1 B.2.4 cycles up to 40 % of the expected failure load


class Envelope(NamedTuple):
    """Load per stud against rising slip, from the origin."""

    slip_mm: NDArray[np.float64]
    load_kn: NDArray[np.float64]

    def measures(self) -> Measures:
        """Q_m, the stiffness and the slips of this envelope.

        After the peak, the last slip at each load counts, so that a passing dip does not end the test.
        """
        return measure(self.slip_mm, self._without_dips())

    def slip_capacity_mm(self, level_kn: float) -> tuple[float, bool]:
        """The largest slip at which the load is ``level_kn``, and whether the record falls that far."""
        peak = self.load_kn.argmax()
        slip = self.slip_mm[peak:]
        load = self.load_kn[peak:]
        last = np.flatnonzero(load >= min(level_kn, load[0]))[-1]
        if last == len(load) - 1:
            return float(slip[-1]), False
        return float(np.interp(level_kn, load[[last + 1, last]], slip[[last + 1, last]])), True

    def _without_dips(self) -> NDArray[np.float64]:
        peak = self.load_kn.argmax()
        return np.concatenate([self.load_kn[:peak], np.maximum.accumulate(self.load_kn[peak:][::-1])[::-1]])


def envelope(test: Trace) -> Envelope:
    """Reduce a test's readings to its load-slip envelope, without cycles, unloading or noise."""
    slip = test.slip_mm
    load = test.load_kn
    slip_noise_mm = noise(slip)
    if slip_noise_mm > np.median(np.abs(np.diff(slip))) / 3:
        # Otherwise only the readings with the most noise would set a new slip.
        slip = _moving_mean(slip, np.full(len(slip), 2), np.zeros(len(slip), dtype=bool), 10 * slip_noise_mm)
    furthest = np.maximum.accumulate(np.concatenate([[0.0], slip]))[:-1]
    # A coarse gauge repeats its reading while the load still rises.
    new = (slip > furthest) | ((slip == furthest) & (slip > 0) & (load >= np.maximum.accumulate(load)))
    if new.sum() < 3:
        raise InputError("the slip does not grow; are the right columns read?")
    slip = slip[new]
    load = np.maximum(load[new], 0)
    load_noise_kn = noise(load)
    if load.max() < 0.9 * test.load_kn.max() - 5 * load_noise_kn:
        raise InputError("the gauges stop moving before the peak load; have they run out of travel?")
    breaks = np.concatenate([[False], -np.diff(load) > max(8 * load_noise_kn, 0.05 * load.max())])
    slip = _closing_jumps(slip, load)
    place = np.arange(len(slip))
    behind = place - np.searchsorted(slip, slip * (1 - _SMOOTHING_REACH))
    ahead = np.searchsorted(slip, slip * (1 + _SMOOTHING_REACH), side="right") - 1 - place
    needed = int((load_noise_kn / (_NOISE_LEFT * load.max())) ** 2 / 2)
    reach = np.minimum(np.minimum(behind, ahead), needed)
    slip = np.maximum.accumulate(_moving_mean(slip, reach, breaks))
    load = _moving_mean(load, reach, breaks)
    preload = int(np.argmax(load > _PRELOAD_SHARE * load.max()))
    load[:preload] = np.maximum.accumulate(load[:preload])
    return Envelope(np.concatenate([[0.0], slip]), np.concatenate([[0.0], load]))


def _closing_jumps(slip: NDArray[np.float64], load: NDArray[np.float64]) -> NDArray[np.float64]:
    """At a fracture the slab leaps between two readings. That slip was not resisted, so it is taken out."""
    if len(slip) < DENSE_READINGS:
        return slip
    steps = np.diff(slip, prepend=slip[0])
    leaps = (steps > 10 * np.median(steps)) & (np.diff(load, prepend=load[0]) < -0.3 * load.max())
    return np.maximum.accumulate(slip - np.cumsum(np.where(leaps, steps, 0)))


def _moving_mean(
    values: NDArray[np.float64], reach: NDArray[np.intp], breaks: NDArray[np.bool_], most: float = np.inf
) -> NDArray[np.float64]:
    """Means over ``reach`` readings to each side, never across a break nor further than ``most`` away."""
    place = np.arange(len(values))
    starts = np.concatenate([[0], np.flatnonzero(breaks), [len(values)]])
    part = np.cumsum(breaks)
    reach = np.minimum(reach, np.minimum(place - starts[part], starts[part + 1] - 1 - place))
    sums = np.concatenate([[0.0], np.cumsum(values)])
    means = (sums[place + reach + 1] - sums[place - reach]) / (2 * reach + 1)
    return np.where((reach == 0) | (np.abs(means - values) > most), values, means)
