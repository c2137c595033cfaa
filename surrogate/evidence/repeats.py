"""Recognising the same push-out test in two tables, whatever it is called there.

Replicates often lie within 0.2 % of each other, so closeness proves nothing: a repeat has the same load
to the digits that were written. More is allowed for a bundled test, which reaches users through other papers,
rounded and converted, and whose repeat would leak into the fold that leaves its study out.
"""

import re
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate import bundled
from surrogate.inputs.batch import to_design

_KN_PER_KIP = 4.4482216152605
_CLOSE_LOAD = 0.003
_WRITTEN_PRECISION = 1e-4  # of a load in the tables that we write
# These shares allow for rounding, inches, and a nominal size in place of a measured one.
_SIZES = {"d_mm": 0.05, "h_p_mm": 0.05, "n_r": 0.0}
_DETAILS = {"f_cm_mpa": 0.02, "h_sc_mm": 0.06, "b_0_mm": 0.05, "t_mm": 0.1, "position": 0.0}
_OTHER_SLIP = 0.1

Pairs = NDArray[np.bool_]  # shape (test, known)
Numbers = NDArray[np.float64]


def plain_name(name: object) -> str:
    """A study's or specimen's name without its case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", str(name).casefold().replace("&", "and"))


def same_tests(tests: pd.DataFrame, known: pd.DataFrame) -> Pairs:
    """Which of ``tests`` (rows) repeat which of ``known`` (columns)."""
    new_kn = _numbers(tests, "q_m_kn")[:, None]
    known_kn = _numbers(known, "q_m_kn")
    same_load = _same_as_written(new_kn, known_kn)
    same_details = _agree(tests, known, _DETAILS)
    same_study = _same_names(tests, known, "study")
    same_name = _same_names(tests, known, "specimen")

    known_slip_mm = _numbers(known, "s_m_mm")
    other_slip = abs(_numbers(tests, "s_m_mm")[:, None] - known_slip_mm) > _OTHER_SLIP * known_slip_mm
    repeats_own = same_load & ((same_study & same_name) | (same_details & ~other_slip))

    same_or_rounded = same_load | (_is_rounded_from(new_kn, known_kn) & ~same_study)
    close_load = same_or_rounded | _close(new_kn, known_kn, _CLOSE_LOAD)
    repeats_bundled = (same_name & close_load) | (same_details & same_or_rounded)

    is_bundled = np.isin(_names(known, "study"), _bundled_studies())
    return _agree(tests, known, _SIZES) & np.where(is_bundled, repeats_bundled, repeats_own)


def alike_in_another_study(tests: pd.DataFrame, known: pd.DataFrame) -> Pairs:
    """Pairs that may be one test that was copied loosely, although ``same_tests`` cannot show it."""
    close_load = _close(_numbers(tests, "q_m_kn")[:, None], _numbers(known, "q_m_kn"), _CLOSE_LOAD)
    return close_load & _agree(tests, known, _SIZES | _DETAILS) & ~_same_names(tests, known, "study")


def _same_as_written(first_kn: Numbers, second_kn: Numbers) -> Pairs:
    """Whether both can be one load, rounded. 96.2 and 96.3 cannot."""
    rounding_kn = (_last_digit_kn(first_kn) + _last_digit_kn(second_kn)) / 2
    return abs(first_kn - second_kn) < np.maximum(0.999 * rounding_kn, _WRITTEN_PRECISION * second_kn)


def _last_digit_kn(load_kn: Numbers) -> Numbers:
    """The step that each load was rounded to, in kN or in kips. 100 counts as 100.0."""
    steps_kn = [0.1, 0.1 * _KN_PER_KIP, 0.01, 0.01 * _KN_PER_KIP]
    is_multiple = [abs(load_kn / step - np.round(load_kn / step)) < 1e-3 for step in steps_kn]
    return np.select(is_multiple, steps_kn, 0.0)


def _is_rounded_from(copy_kn: Numbers, original_kn: Numbers) -> Pairs:
    """To a whole kN, or to a tenth of a kip and back."""
    through_kips_kn = np.round(original_kn / _KN_PER_KIP, 1) * _KN_PER_KIP
    return _same_as_written(copy_kn, through_kips_kn.round(1)) | (copy_kn == original_kn.round())


def _agree(tests: pd.DataFrame, known: pd.DataFrame, shares: dict[str, float]) -> Pairs:
    new = to_design(tests)
    old = to_design(known)
    return np.all(
        [_close(getattr(new, name)[:, None], getattr(old, name), share) for name, share in shares.items()],
        axis=0,
    )


def _close(new: Numbers, old: Numbers, share: float) -> Pairs:
    return abs(new - old) <= share * old


def _same_names(tests: pd.DataFrame, known: pd.DataFrame, column: str) -> Pairs:
    names = _names(tests, column)[:, None]
    # "row 3" is what the table reader calls a specimen that has no name.
    is_named = np.array([not re.fullmatch(r"(row\d+)?", name) for name in names[:, 0]], dtype=bool)
    return is_named[:, None] & (names == _names(known, column))


def _names(tests: pd.DataFrame, column: str) -> NDArray[np.str_]:
    cells = tests[column] if column in tests else [None] * len(tests)
    return np.array(["" if pd.isna(cell) else plain_name(cell) for cell in cells], dtype=str)


def _numbers(tests: pd.DataFrame, column: str) -> Numbers:
    if column not in tests:
        return np.full(len(tests), np.nan)
    return pd.to_numeric(tests[column], errors="coerce").to_numpy(dtype=float)


@cache
def _bundled_studies() -> NDArray[np.str_]:
    return np.unique(_names(pd.read_csv(bundled.PUSH_TESTS, usecols=["study"]), "study"))
