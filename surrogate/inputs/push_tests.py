"""What a push-out test adds to a connection: its resistance, slips and measured curve, and their checks."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate.curves import MAX_SLIP_MM
from surrogate.errors import InputError, Problem
from surrogate.inputs.design import Designs
from surrogate.notation.numbers import Unreadable, is_missing

CURVE_SLIP_MM = np.linspace(0.0, MAX_SLIP_MM, 61)
_MAX_MEASURED_SLIP_MM = 60.0
# Q_m over the shank's tensile strength A f_u. The bundled tests lie between 0.26 and 0.92.
_POSSIBLE = (0.1, 2.0)
_USUAL = (0.22, 1.3)


def curve_text(load_kn: NDArray[np.float64]) -> str:
    """A ``curve_kn`` cell, from the loads at the first of ``CURVE_SLIP_MM``."""
    return " ".join(f"{load:.6g}" for load in load_kn)


def curve_loads(cell: object) -> NDArray[np.float64]:
    """The loads in a ``curve_kn`` cell; none if it is empty."""
    if cell is pd.NA or is_missing(cell):
        return np.empty(0)
    try:
        loads = np.array([float(word) for word in str(cell).replace(",", ".").split()])
    except ValueError:
        raise Unreadable("is not a list of loads with spaces between them") from None
    if not 2 <= len(loads) <= len(CURVE_SLIP_MM):
        raise Unreadable(f"has {len(loads)} loads, not 2 to 61: one for each 0.25 mm of slip from 0 to 15 mm")
    if not np.isfinite(loads).all() or loads.min() < 0:
        raise Unreadable("holds a load that is negative or not finite")
    return loads


def measured_curves(tests: pd.DataFrame) -> NDArray[np.float64]:
    """Give the load-slip curves in a table of tests as an array.

    Parameters
    ----------
    tests : DataFrame
        With a column ``curve_kn``, as from ``reduce`` or ``read_tests``.

    Returns
    -------
    array
        Its shape is (tests, 61).
        Loads per stud in kN at slips of 0, 0.25 ... 15 mm. NaN where unknown.

    Examples
    --------
    >>> at_6_mm_kn = studslip.measured_curves(tests)[:, 24]
    """
    curves = np.full((len(tests), len(CURVE_SLIP_MM)), np.nan)
    for row, cell in enumerate(tests.get("curve_kn", ())):
        try:
            loads = curve_loads(cell)
        except Unreadable as error:
            raise InputError([Problem(row + 1, "curve_kn", str(error))]) from None
        curves[row, : len(loads)] = loads
    return curves


def faults(tests: pd.DataFrame, design: Designs) -> Iterator[tuple[int, str, str]]:
    """Impossible measurements, as (place, column, cause)."""
    q_m, s_m, s_u90 = (_numbers(tests, column) for column in ("q_m_kn", "s_m_mm", "s_u90_mm"))
    share = share_of_tensile_strength(q_m, design)
    for row in np.flatnonzero(~(q_m > 0)).tolist():
        yield row, "q_m_kn", "is required" if math.isnan(q_m[row]) else f"{q_m[row]:g} kN is not above zero"
    for row in np.flatnonzero((q_m > 0) & ((share < _POSSIBLE[0]) | (share > _POSSIBLE[1]))).tolist():
        yield row, "q_m_kn", _doubt(q_m[row], share[row])
    for column, slip in (("s_m_mm", s_m), ("s_u90_mm", s_u90)):
        for row in np.flatnonzero((slip <= 0) | (slip > _MAX_MEASURED_SLIP_MM)).tolist():
            yield (
                row,
                column,
                f"{slip[row]:g} is outside 0 to {_MAX_MEASURED_SLIP_MM:g} mm; leave it empty if unknown",
            )
    for row in np.flatnonzero(s_u90 < s_m).tolist():
        yield row, "s_u90_mm", f"{s_u90[row]:g} mm comes before the peak, at {s_m[row]:g} mm"
    for row, cell in enumerate(tests.get("curve_kn", ())):
        try:
            loads = curve_loads(cell)
        except Unreadable:
            continue  # reported when it was read
        # Points 0.25 mm apart can miss a sharp peak, and a curve can peak after its 15 mm.
        if len(loads) and (loads.max() > 1.02 * q_m[row] or loads.max() < 0.6 * q_m[row]):
            yield row, "curve_kn", f"peaks at {loads.max():g} kN, but q_m_kn is {q_m[row]:g} kN"
        elif len(loads) and loads[0] > 0.1 * q_m[row]:
            yield row, "curve_kn", f"starts at {loads[0]:g} kN, but its first load is the one at no slip"


def doubts(tests: pd.DataFrame, design: Designs) -> Iterator[tuple[int, str]]:
    """Resistances that are possible but far from any bundled test, as (place, cause)."""
    q_m = _numbers(tests, "q_m_kn")
    share = share_of_tensile_strength(q_m, design)
    for row in np.flatnonzero((share < _USUAL[0]) | (share > _USUAL[1])).tolist():
        yield row, _doubt(q_m[row], share[row])


def _numbers(tests: pd.DataFrame, column: str) -> NDArray[np.float64]:
    if column not in tests:
        return np.full(len(tests), np.nan)
    return pd.to_numeric(tests[column], errors="coerce").to_numpy(dtype=float)


def share_of_tensile_strength(q_m_kn: NDArray[np.float64], design: Designs) -> NDArray[np.float64]:
    """Q_m over the shank's tensile strength, A f_u."""
    return 1000 * q_m_kn / (math.pi / 4 * design.d_mm**2 * design.f_u_mpa)


def _doubt(q_m_kn: float, share: float) -> str:
    guess = "in kips" if share < 1 else "in N" if share > 100 else "the total load, not the load per stud"
    return f"{q_m_kn:g} kN is {share:.2g} times the stud's tensile strength; is it {guess}?"
