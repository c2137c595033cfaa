"""One push-out analysis: drive the slip to 15 mm, record it, and refuse a run that cannot be trusted."""

import time
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate import curves
from surrogate.curves import FE_SLIP_MM, MAX_SLIP_MM
from surrogate.fe import fields, pushout
from surrogate.fe.settings import Settings
from surrogate.fe.stepping import Energies
from surrogate.inputs.design import OneDesign

KINETIC_LIMIT = 0.05
_ENERGY_ERROR_LIMIT = 0.02
_CHECKED_FROM_MM = 0.5
_SLOWER_ON_RETRY = 3
_SAMPLES_PER_FRAME = 5
_BROKEN_THROUGH = 0.75  # of the studs' sections
_LOAD_GONE_SHARE = 0.05  # of the peak

Array = NDArray[np.float64]


class AnalysisError(Exception):
    """The run gave no result that can be trusted. The message says why."""


@dataclass(frozen=True)
class Result:
    history: pd.DataFrame  # at each of FE_SLIP_MM: load, root forces, and energies per stud in J
    measures: curves.Measures
    failure: str
    kinetic_ratio: float
    steps: int
    seconds: float
    model: pushout.PushOut
    frames: list[fields.Frame]

    def summary(self) -> dict[str, float | str]:
        """The columns that ``simulate`` and a campaign give for the run."""
        m = self.measures
        peak = self.history.iloc[int(self.history.load_kn.argmax())]
        return {
            "fe_q_m_kn": float(m.q_m_kn),
            "fe_s_m_mm": float(m.s_m_mm),
            "fe_s_u_mm": float(m.s_u_mm),
            "failure": self.failure,
            "elements": self.model.element_count,
            "steps": self.steps,
            "seconds": round(self.seconds, 2),
            "kinetic_ratio": self.kinetic_ratio,
            "hourglass_ratio": float(peak.hourglass_j / peak.internal_j),
            "fe_s_u_reached": bool(m.s_u_reached),
            "fe_s_u90_mm": float(m.s_u90_mm),
            "fe_stiffness_kn_per_mm": float(m.stiffness_kn_per_mm),
            **{name: float(peak[name]) for name in fields.RootForces._fields},
        }


def analyse(design: OneDesign, settings: Settings | None = None, keep_frames: bool = False) -> Result:
    """Analyse one connection. A run that fails its checks is repeated once, more slowly, before it is refused."""
    settings = settings or Settings()
    try:
        return _run(design, settings, keep_frames)
    except AnalysisError:
        return _run(design, replace(settings, steps=_SLOWER_ON_RETRY * settings.steps), keep_frames)


@dataclass
class _Record:
    """What a run leaves: the force at every step, and the rest at each of FE_SLIP_MM until it ends."""

    driving_n: list[Array] = field(default_factory=list)
    forces: list[fields.RootForces] = field(default_factory=list)
    energies: list[Energies] = field(default_factory=list)
    symptoms: list[fields.Symptoms] = field(default_factory=list)
    frames: list[fields.Frame] = field(default_factory=list)


def _run(design: OneDesign, settings: Settings, keep_frames: bool) -> Result:
    try:
        model = pushout.build(design, settings)
    except ValueError as error:
        raise AnalysisError(f"cannot be meshed: {error}") from error
    model.system.advance(np.zeros(0))  # compiles or loads the kernels, outside the timing
    started = time.perf_counter()
    time_share = np.linspace(0, 1, round(settings.steps * settings.refinement) + 1)
    slip_mm = MAX_SLIP_MM * time_share**settings.slip_exponent
    record = _push(model, slip_mm, keep_frames)
    history = _history(record, slip_mm, model.grid.stud_count)
    measures = curves.measure(FE_SLIP_MM, history.load_kn)
    kinetic_ratio = check(history, float(measures.s_m_mm))
    sampled_mm = FE_SLIP_MM[: len(record.symptoms)]
    at_peak = record.symptoms[abs(sampled_mm - measures.s_m_mm).argmin()]
    at_capacity = record.symptoms[abs(sampled_mm - measures.s_u_mm).argmin()]
    return Result(
        history=history,
        measures=measures,
        failure=fields.failure_mode(at_peak, at_capacity),
        kinetic_ratio=kinetic_ratio,
        steps=sum(map(len, record.driving_n)),
        seconds=time.perf_counter() - started,
        model=model,
        frames=record.frames,
    )


def _push(model: pushout.PushOut, slip_mm: Array, keep_frames: bool) -> _Record:
    """Drive the flange through ``slip_mm``, or until the studs have broken and the load is gone."""
    record = _Record()
    stops = np.minimum(np.searchsorted(slip_mm, FE_SLIP_MM), len(slip_mm) - 1)
    peak_n = 0.0
    for sample, (first, last) in enumerate(pairwise([0, *stops])):
        driving_n = model.system.advance(np.diff(slip_mm[first : last + 1]))
        record.driving_n.append(driving_n)
        record.energies.append(model.system.energies())
        if not np.isfinite(record.energies[-1]).all():
            raise AnalysisError(f"unstable at {slip_mm[last]:.1f} mm of slip")
        record.forces.append(fields.root_forces(model))
        record.symptoms.append(fields.symptoms(model, max(slip_mm[last], 1e-6)))
        mean_n = driving_n.mean() if len(driving_n) else peak_n
        peak_n = max(peak_n, mean_n)
        if sample % _SAMPLES_PER_FRAME == 0:
            if keep_frames:
                record.frames.append(fields.frame(model, float(FE_SLIP_MM[sample])))
            if record.symptoms[-1].stud_broken >= _BROKEN_THROUGH and mean_n < _LOAD_GONE_SHARE * peak_n:
                break
    return record


def _history(record: _Record, slip_mm: Array, stud_count: float) -> pd.DataFrame:
    """A row for each of FE_SLIP_MM. Once a run has ended there is no force, and no energy changes."""
    driving_n = np.concatenate(record.driving_n)
    driving_n = np.pad(driving_n, (0, len(slip_mm) - 1 - len(driving_n)))
    curve = pd.DataFrame(
        {"slip_mm": FE_SLIP_MM, "load_kn": _smoothed(slip_mm, driving_n) * 1e-3 / stud_count}
    )
    forces = pd.DataFrame(record.forces).reindex(curve.index, fill_value=0.0)
    joules = (pd.DataFrame(record.energies) * 1e-3 / stud_count).add_suffix("_j")
    return curve.join([forces, joules.reindex(curve.index, method="ffill")])


def _smoothed(slip_mm: Array, driving_n: Array) -> Array:
    """The mean force over a window of slip that widens as the run speeds up, to average out vibration."""
    work = np.concatenate([[0], np.cumsum(driving_n * np.diff(slip_mm))])
    half = np.maximum(0.05, 0.03 * FE_SLIP_MM)
    low = np.maximum(FE_SLIP_MM - half, 0)
    high = np.minimum(FE_SLIP_MM + half, MAX_SLIP_MM)
    mean = (np.interp(high, slip_mm, work) - np.interp(low, slip_mm, work)) / (high - low)
    mean[0] = 0
    return np.maximum(mean, 0)


def check(history: pd.DataFrame, s_m_mm: float) -> float:
    """Refuse a run that is unstable or not quasi-static, or else give its largest kinetic over internal energy.

    That ratio is taken up to the peak load.
    """
    h = history[history.slip_mm >= _CHECKED_FROM_MM]
    unaccounted = abs(h.external_j - h.internal_j - h.friction_j - h.kinetic_j - h.damping_j) / h.external_j
    if not unaccounted.max(skipna=False) <= _ENERGY_ERROR_LIMIT:
        raise AnalysisError(f"unstable: the energy balance is out by {unaccounted.max(skipna=False):.0%}")
    rising = h[h.slip_mm <= max(s_m_mm, _CHECKED_FROM_MM) + 1e-9]
    ratio = float((rising.kinetic_j / rising.internal_j).max())
    if not 0 <= ratio <= KINETIC_LIMIT:
        raise AnalysisError(
            f"not quasi-static: kinetic energy reached {ratio:.1%} of internal before the peak"
        )
    return ratio
