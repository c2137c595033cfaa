"""A record's channels become one slip and one load per stud: positive, from zero, and without spikes."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate.errors import InputError
from surrogate.records.digitised import lacks_origin, order_of_slip
from surrogate.records.lines import DENSE_READINGS, MIN_READINGS
from surrogate.records.record import Record

_UNLOADED_SHARE = 0.02
_MAX_SLIP_MM = 200.0
_PAST_ELASTIC_MM = 3.0  # from here, unloading recovers only a small share of the slip


class Trace(NamedTuple):
    """The test in the order that it ran, and what was done to its readings."""

    slip_mm: NDArray[np.float64]
    load_kn: NDArray[np.float64]
    notes: list[str]


def trace(record: Record, studs: int) -> Trace:
    """The mean of the gauges against the load on each of ``studs`` studs."""
    notes = list(record.notes)
    channels = _complete_readings(record, notes)
    if not record.is_timed and channels.shape[1] == 2:
        order = order_of_slip(channels.iloc[:, 0].to_numpy(), channels[""].to_numpy())
        if order is not None:
            notes.append("the points were put in order of slip, as those of a digitised curve")
            channels = channels.iloc[order]
        if lacks_origin(channels.iloc[:, 0].to_numpy(), channels[""].to_numpy()):
            notes.append("the curve has no point at no load, and is taken to start from the origin")
            channels = pd.concat([0 * channels.iloc[:1], channels])
    spikes = np.any([_spikes(values.to_numpy()) for _, values in channels.items()], axis=0)
    if spikes.any():
        notes.append(f"{spikes.sum()} readings with spikes were left out")
    load = channels.pop("").to_numpy()[~spikes] / studs
    load = load * np.sign(load[np.abs(load).argmax()])
    if not np.ptp(load) > 0.5 * load.max():
        raise InputError("the load does not rise from near zero to a peak")
    if load.min() < -0.2 * load.max():
        raise InputError("the load changes sign, and reversed loading is not a standard push-out test")
    if abs(load[0]) > _UNLOADED_SHARE * load.max():
        notes.append(f"the record starts at {load[0]:.3g} kN per stud, which is taken as real load")
    gauges = {str(name): _from_zero(values.to_numpy()[~spikes], load) for name, values in channels.items()}
    working = _working(gauges, load, notes)
    _require_agreement(working, load, record.agreement_needed)
    slip = np.mean(list(working.values()), axis=0)
    if not 0.05 < slip[: load.argmax() + 1].max() < _MAX_SLIP_MM:
        raise InputError(f"the slip at the peak load is {slip[load.argmax()]:.3g} mm; check the gauges' unit")
    furthest = np.maximum.accumulate(slip)
    behind = (furthest > _PAST_ELASTIC_MM) & (slip < 0.3 * furthest) & (load > 0.2 * load.max())
    if behind.sum() > 2:
        notes.append(
            f"{behind.sum()} loaded readings go far back in slip, and were left out: another test's?"
        )
    return Trace(slip, load, notes)


def noise(values: NDArray[np.float64]) -> float:
    """The standard deviation of white noise on a smooth signal, from its median second difference."""
    if len(values) < DENSE_READINGS:
        return 0.0
    return float(np.median(np.abs(np.diff(values, 2))) / (0.6745 * np.sqrt(6)))


def _complete_readings(record: Record, notes: list[str]) -> pd.DataFrame:
    """The readings that have both the load and every gauge. The load's column has the empty name."""
    channels = pd.DataFrame(record.gauges_mm)
    for name in channels.columns[channels.isna().all()]:
        notes.append(f"{name} has no readings")
        del channels[name]
    if record.is_timed or len(channels) >= DENSE_READINGS:  # else its neighbours may be anywhere on the curve
        channels = channels.interpolate(limit_area="inside")
    channels = channels.assign(**{"": record.load_kn})
    complete = channels.dropna()
    if len(complete) < MIN_READINGS or len(complete.columns) < 2:
        raise InputError(f"a record needs at least {MIN_READINGS} readings of load and slip")
    if len(complete) < len(channels):
        notes.append(f"{len(channels) - len(complete)} readings lack the load or a gauge, and were left out")
        if np.nanmax(np.abs(record.load_kn)) > 1.02 * complete[""].abs().max():
            raise InputError("a gauge has no readings at the peak load; choose the others with --slip-column")
        at = int(complete[""].abs().to_numpy().argmax())
        if np.diff(complete.index[max(at - 1, 0) : at + 2]).max() > max(0.1 * len(channels), MIN_READINGS):
            raise InputError(
                "many readings are missing beside the highest load, so the peak may be among them"
            )
    return complete


def _spikes(values: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Hampel's test: readings far from their neighbours' median, against how fast those change."""
    if len(values) < DENSE_READINGS:
        return np.zeros(len(values), dtype=bool)
    series = pd.Series(np.pad(values, 3, mode="reflect"))
    median = series.rolling(7, center=True).median().to_numpy()[3:-3]
    step = series.diff().abs().rolling(11, center=True, min_periods=1).median().to_numpy()[3:-3]
    spikes = np.abs(values - median) > np.maximum(10 * step, 0.03 * np.ptp(median))
    # A fracture may be the very last reading; a logger's overflow code is far out of range.
    spikes[-3:] &= np.abs(values - median)[-3:] > 1.1 * np.ptp(median)
    return spikes


def _from_zero(gauge: NDArray[np.float64], load: NDArray[np.float64]) -> NDArray[np.float64]:
    """A gauge's travel from where it stood at no load, in the direction that it moved under load."""
    loaded = int(np.argmax(load > _UNLOADED_SHARE * load.max()))
    if loaded:
        zero = np.median(gauge[:loaded])
    else:
        rise = max(int(np.argmax(load > load[0] + 0.15 * load.max())), 1) + 1
        zero = np.polyfit(load[:rise], gauge[:rise], 1)[1] if np.ptp(load[:rise]) else gauge[0]
        if len(load) < DENSE_READINGS and abs(zero) < _UNLOADED_SHARE * np.ptp(gauge):
            zero = np.float64(0)  # a digitised curve whose origin was not picked
    travel = gauge - zero
    return -travel if np.median(travel[load > 0.8 * load.max()]) < 0 else travel


def _working(
    gauges: dict[str, NDArray[np.float64]], load: NDArray[np.float64], notes: list[str]
) -> dict[str, NDArray[np.float64]]:
    last_loaded = np.flatnonzero(load > 0.5 * load.max())[-1]
    travel = {name: values[: last_loaded + 1].max() for name, values in gauges.items()}
    working = [name for name in gauges if travel[name] >= 0.1 * max(travel.values())]
    notes += [f"{name} hardly moved, and was left out" for name in gauges if name not in working]
    least = min(travel[name] for name in working)
    most = max(travel.values())
    if least < 0.6 * most:
        notes.append(f"the gauges disagree, with {least:.3g} to {most:.3g} mm of travel")
    return {name: gauges[name] for name in working}


def _require_agreement(
    gauges: dict[str, NDArray[np.float64]], load: NDArray[np.float64], share: float
) -> None:
    """Refuse gauges that are not named as slip and disagree: they may measure uplift or the ram's travel."""
    travel_mm = {name: values[: load.argmax() + 1].max() for name, values in gauges.items()}
    if share and min(travel_mm.values()) < share * max(travel_mm.values()):
        listing = ", ".join(f"{name} {value:.3g} mm" for name, value in travel_mm.items())
        raise InputError(
            f"the gauges may not all measure slip, since at the peak load they read: {listing}."
            " Name each slip gauge with --slip-column"
        )
