"""Shen et al.'s configuration parameter beta, which multiplies EN 1994's capped k_t."""

from collections.abc import Iterator

import numpy as np

from surrogate.inputs.connection import CENTRAL, REENTRANT, SOLID, STAGGERED, Design
from surrogate.rules import ec4
from surrogate.rules.rule import Reason, Rule, Values, beyond

# Table 4. An "r" marks a trough with a stiffener.
TABLE_B_0_MM = (110.0, 135.0, 160.0)
TABLE = {
    "C": (0.80, 0.90, 0.95),
    "F": (0.85, 0.95, 1.00),
    "Fr": (0.75, 0.90, 0.95),
    "U": (0.70, 0.85, 0.90),
    "Ur": (0.55, 0.65, 0.75),
}

# The table has no staggered pair, which takes the mean of its two studs, and no central stud on a stiffener.
_ENTRIES = [
    *(["C"], ["F"], ["U"], ["F", "U"]),
    *(["C"], ["Fr"], ["Ur"], ["Fr", "Ur"]),
]
_ROWS = np.array([*(np.mean([TABLE[name] for name in names], axis=0) for names in _ENTRIES), (1, 1, 1)])
# Rows laid end to end, each shifted along b_0, so that one interpolation serves any mix of positions.
_SHIFT_MM = 128.0
_KNOTS_MM = (np.arange(len(_ROWS))[:, None] * _SHIFT_MM + TABLE_B_0_MM).ravel()
_KNOT_VALUES = _ROWS.ravel()


def factor(c: Design) -> Values:
    """beta from Table 4: linear in b_0, and the nearest entry beyond it. 1 in a solid slab."""
    row = c.position + 4 * c.stiffener + len(_ENTRIES) * (c.slab == SOLID)
    b_0 = np.minimum(np.maximum(c.b_0_mm, TABLE_B_0_MM[0]), TABLE_B_0_MM[-1])
    return np.interp(row * _SHIFT_MM + b_0, _KNOTS_MM, _KNOT_VALUES)


def ec4_and_beta(design: Design) -> tuple[Values, Values]:
    """``ec4_kn`` and ``beta_kn`` on the mean basis, for a ``Design`` of floats or of arrays."""
    ec4_kn = ec4.resistance_n(design, "mean") / 1000
    return ec4_kn, factor(design) * ec4_kn


def _resistance_n(c: Design, basis: str) -> Values:
    """Shen et al. (3)."""
    return factor(c) * ec4.resistance_n(c, basis)


def _limits(c: Design) -> Iterator[Reason]:
    deck = c.slab != SOLID
    like_shen = (c.n_r == 2) & (abs(c.d_mm - 19) <= 0.1) & (abs(c.h_sc_mm - 95) <= 1)
    like_shen = like_shen & (abs(c.h_p_mm - 50) <= 1) & (c.slab != REENTRANT)
    yield Reason(deck & ~like_shen, "not a pair of 19 x 95 mm studs in 50 mm trapezoidal deck")
    width = beyond(c.b_0_mm, TABLE_B_0_MM[0], TABLE_B_0_MM[-1], "b_0")
    yield Reason(deck & width.rows, f"{width.text}: nearest entry used")
    yield Reason((c.position == CENTRAL) & (c.stiffener == 1), "central stud on a stiffener: C used")
    yield Reason(c.position == STAGGERED, "staggered pair: mean of F and U used")
    # In a solid slab this rule is EN 1994's, and so is its range.
    for rows, text in ec4.RULE.limits(c):
        yield Reason(rows & ~deck, text)


RULE = Rule("β·k_t (Shen et al.)", _resistance_n, lambda c: (), _limits)
