"""Finished FE runs as the arrays that the emulators learn from."""

from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate.curves import FAILURE_MODES, FE_SLIP_MM, MAX_SLIP_MM
from surrogate.inputs import batch
from surrogate.inputs.design import Design, Designs
from surrogate.learn.emulator.dimensionless import tensile_strength_kn
from surrogate.model.model_folder import sha256

Array = NDArray[np.float64]

# The slips at which a curve is learnt: close together where it bends most.
SHAPE_SLIP_MM = np.array([0.2, 0.4, 0.7, 1, 1.5, 2, 2.5, *range(3, 16)])
_BEYOND_THE_RUN_MM = 1.2 * MAX_SLIP_MM  # stands for a slip capacity that the run did not reach
PEAK_MEASURES = 6
_SLIP_WEIGHTS = (0.065, 0.11)  # of an error in ln s_m and ln s_u90, against one in the load over Q_m


class Targets(NamedTuple):
    design: Designs
    log_q: Array  # ln of Q_m in kN
    shares: Array  # (run, SHAPE_SLIP_MM): load over Q_m
    log_slips: Array  # (run, 2): ln of s_m and s_u90 in mm
    failure: Array  # (run, FAILURE_MODES): probabilities
    at_peak: Array  # (run, PEAK_MEASURES): how the load is carried; NaN where it is not known

    @classmethod
    def of_runs(cls, runs: pd.DataFrame) -> Self:
        q_m_kn = runs.fe_q_m_kn.to_numpy()
        capacity_mm = runs.fe_s_u90_mm.where(runs.fe_s_u90_mm < MAX_SLIP_MM, _BEYOND_THE_RUN_MM)
        c = batch.to_design(runs)
        strength_kn = tensile_strength_kn(c)
        at_peak = [
            runs.root_shear_kn / strength_kn,
            runs.root_tension_kn / strength_kn,
            runs.root_moment_knm * 1000 / (strength_kn * c.d_mm),
            runs.sheet_weld_kn / q_m_kn,
            runs.friction_kn / q_m_kn,
            np.log(q_m_kn / strength_kn),
        ]
        return cls(
            design=c,
            log_q=np.log(q_m_kn),
            shares=np.array(runs.load_kn.tolist())[:, np.searchsorted(FE_SLIP_MM, SHAPE_SLIP_MM - 1e-6)]
            / q_m_kn[:, None],
            log_slips=np.log(np.column_stack([runs.fe_s_m_mm, capacity_mm])),
            failure=(runs.failure.to_numpy()[:, None] == np.array(FAILURE_MODES)).astype(float),
            at_peak=np.column_stack(at_peak),
        )

    def take(self, rows: NDArray) -> Self:
        return type(self)(batch.take(self.design, rows), *(values[rows] for values in self[1:]))

    def over(self, log_q: Array) -> Self:
        """The same loads as shares of another Q_m.

        A run's own Q_m jumps with the highest ripple of its curve. Over an emulated one, the loads are smoother.
        """
        return self._replace(log_q=log_q, shares=self.shares * np.exp(self.log_q - log_q)[:, None])

    @property
    def curve(self) -> Array:
        """The shares and the two slips side by side, weighted so that plain least squares serves for all."""
        return np.column_stack([self.shares, self.log_slips * CURVE_WEIGHTS])


CURVE_WEIGHTS = np.array(_SLIP_WEIGHTS) * np.sqrt(len(SHAPE_SLIP_MM))


def from_curve(curve: Array) -> tuple[Array, Array]:
    """The shares and the slips' logarithms in ``Targets.curve``."""
    return curve[:, : len(SHAPE_SLIP_MM)], curve[:, len(SHAPE_SLIP_MM) :] / CURVE_WEIGHTS


def digest(runs: pd.DataFrame) -> str:
    """A hash of a set of runs and their results."""
    curves = np.array(runs.load_kn.tolist(), dtype=np.float32).tobytes()
    return sha256(" ".join(runs.run_id + runs.origin + runs.failure).encode() + curves)


def joined(*designs: Designs) -> Designs:
    """Several sets of connections, end to end, as one."""
    return Design(*map(np.concatenate, zip(*designs, strict=True)))


def rms(errors: Array) -> float:
    return float(np.sqrt(np.mean(errors**2)))
