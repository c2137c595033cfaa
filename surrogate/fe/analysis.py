"""One push-out analysis: drive the slip to 15 mm, record it, and refuse a run that cannot be trusted."""

import time
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate import curves
from surrogate.curves import FE_SLIP_MM, MAX_SLIP_MM
from surrogate.fe import fields, pushout
from surrogate.fe.settings import Settings
from surrogate.inputs.connection import Design

KINETIC_LIMIT = 0.05
_ENERGY_ERROR_LIMIT = 0.02
_CHECKED_FROM_MM = 0.5
_SLOWER_ON_RETRY = 3
_SAMPLES_PER_FRAME = 5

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

    def summary(self) -> dict[str, Any]:
        """The columns that ``simulate`` and a campaign give for the run."""
        m, peak = self.measures, self.history.iloc[int(self.history.load_kn.argmax())]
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


def analyse(design: Design, settings: Settings | None = None, keep_frames: bool = False) -> Result:
    """Analyse one connection. A run that fails its checks is repeated once, more slowly, before it is refused."""
    settings = settings or Settings()
    if design.lightweight or design.ribs_along or design.n_r > 2 or design.uplift_restraint not in (0, 0.5):
        raise AnalysisError(
            "the solver has no lightweight concrete, ribs along, third stud or uplift restraint"
        )
    try:
        return _run(design, settings, keep_frames)
    except AnalysisError:
        return _run(design, replace(settings, steps=_SLOWER_ON_RETRY * settings.steps), keep_frames)


def _run(design: Design, settings: Settings, keep_frames: bool) -> Result:
    try:
        model = pushout.build(design, settings)
    except ValueError as error:
        raise AnalysisError(f"cannot be meshed: {error}") from error
    model.system.advance(np.zeros(0))  # compiles or loads the kernels, outside the timing
    started = time.perf_counter()
    steps = round(settings.steps * settings.refinement)
    slip_mm = MAX_SLIP_MM * np.linspace(0, 1, steps + 1) ** settings.slip_exponent
    stops = np.minimum(np.searchsorted(slip_mm, FE_SLIP_MM), steps)
    driving_n, samples, symptoms, frames = [], [], [], []
    for sample, (first, last) in enumerate(pairwise([0, *stops])):
        driving_n.append(model.system.advance(np.diff(slip_mm[first : last + 1])))
        energies = model.system.energies()
        if not np.isfinite(energies).all():
            raise AnalysisError(f"unstable at {slip_mm[last]:.1f} mm of slip")
        joules = {
            f"{name}_j": 1e-3 * value / model.grid.stud_count for name, value in energies._asdict().items()
        }
        samples.append(fields.root_forces(model)._asdict() | joules)
        symptoms.append(fields.symptoms(model, max(slip_mm[last], 1e-6)))
        if keep_frames and sample % _SAMPLES_PER_FRAME == 0:
            frames.append(fields.frame(model, float(FE_SLIP_MM[sample])))

    load_kn = _smoothed(slip_mm, np.concatenate(driving_n)) * 1e-3 / model.grid.stud_count
    history = pd.DataFrame({"slip_mm": FE_SLIP_MM, "load_kn": load_kn}).join(pd.DataFrame(samples))
    measures = curves.measure(FE_SLIP_MM, load_kn)
    kinetic_ratio = _check(history, float(measures.s_m_mm))
    at_peak, at_capacity = (
        symptoms[abs(FE_SLIP_MM - s).argmin()] for s in (measures.s_m_mm, measures.s_u_mm)
    )
    failure = fields.failure_mode(at_peak, at_capacity)
    return Result(
        history, measures, failure, kinetic_ratio, steps, time.perf_counter() - started, model, frames
    )


def _smoothed(slip_mm: Array, driving_n: Array) -> Array:
    """The mean force over a window of slip that widens as the run speeds up, to average out vibration."""
    work = np.concatenate([[0], np.cumsum(driving_n * np.diff(slip_mm))])
    half = np.maximum(0.05, 0.03 * FE_SLIP_MM)
    low, high = np.maximum(FE_SLIP_MM - half, 0), np.minimum(FE_SLIP_MM + half, MAX_SLIP_MM)
    mean = (np.interp(high, slip_mm, work) - np.interp(low, slip_mm, work)) / (high - low)
    mean[0] = 0
    return np.maximum(mean, 0)


def _check(history: pd.DataFrame, s_m_mm: float) -> float:
    """The largest kinetic over internal energy up to the peak, once the run has passed its checks."""
    h = history[history.slip_mm >= _CHECKED_FROM_MM]
    unaccounted = abs(h.external_j - h.internal_j - h.friction_j - h.kinetic_j - h.damping_j) / h.external_j
    if not unaccounted.max() <= _ENERGY_ERROR_LIMIT:
        raise AnalysisError(f"unstable: the energy balance is out by {unaccounted.max():.0%}")
    rising = h[h.slip_mm <= max(s_m_mm, _CHECKED_FROM_MM) + 1e-9]
    ratio = float((rising.kinetic_j / rising.internal_j).max())
    if not 0 <= ratio <= KINETIC_LIMIT:
        raise AnalysisError(
            f"not quasi-static: kinetic energy reached {ratio:.1%} of internal before the peak"
        )
    return ratio
