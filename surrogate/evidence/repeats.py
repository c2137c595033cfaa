"""Recognising the same push-out test in two tables, whatever it is called there."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate.inputs.batch import to_design


def plain_name(name: object) -> str:
    """A study's or specimen's name without its case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", str(name).casefold().replace("&", "and"))


def same_tests(tests: pd.DataFrame, known: pd.DataFrame) -> NDArray[np.bool_]:
    """Shape (test, known). Two agree in load and main sizes, and in either their name or their details."""
    new, old = to_design(tests), to_design(known)

    def close(a: NDArray[np.float64], b: NDArray[np.float64], share: float) -> NDArray[np.bool_]:
        return abs(a[:, None] - b) <= share * b

    def agree(**shares: float) -> NDArray[np.bool_]:
        return np.all([close(getattr(new, f), getattr(old, f), share) for f, share in shares.items()], axis=0)

    # The shares allow for rounding, inches, and a nominal size in place of a measured one.
    loads = close(tests["q_m_kn"].to_numpy(float), known["q_m_kn"].to_numpy(float), 0.003)
    details = agree(f_cm_mpa=0.02, h_sc_mm=0.06, b_0_mm=0.05, t_mm=0.1, position=0)
    if "specimen" in tests:
        names, known_names = (np.array([plain_name(n) for n in t["specimen"]]) for t in (tests, known))
        details |= names[:, None] == known_names
    return loads & agree(d_mm=0.05, h_p_mm=0.05, n_r=0) & details
