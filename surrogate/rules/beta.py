"""Shen et al.'s configuration parameter beta, which multiplies EN 1994's capped k_t.

The paper prints k_t without a cap, and in its widest trough it would reach 1.43. But its FE results over their
beta come to 79 to 84 kN in 13 cases of 15, whatever the trough's width. So beta already holds the effect of the
width, which an uncapped k_t would count twice. Those results match a cap of 0.8 on the shank's resistance, 81.7 kN.
For that sheet EN 1994 has a cap of 0.7 on the concrete's, 60.7 kN, so this rule gives less than the paper's analyses.
"""

import math
from collections.abc import Iterator

import numpy as np

from surrogate.inputs.design import CENTRAL, REENTRANT, SOLID, STAGGERED, Design, Values, absolute
from surrogate.rules import ec4
from surrogate.rules.rule import Reason, Rule, beyond, ops_for, ribs_along, three_in_a_rib

# Table 4. An "r" marks a trough with a stiffener.
TABLE_B_0_MM = (110.0, 135.0, 160.0)
TABLE = {
    "C": (0.80, 0.90, 0.95),
    "F": (0.85, 0.95, 1.00),
    "Fr": (0.75, 0.90, 0.95),
    "U": (0.70, 0.85, 0.90),
    "Ur": (0.55, 0.65, 0.75),
}

# By stiffener and position. The table has no staggered pair, which takes the mean of its two studs, and no
# central stud on a stiffener.
_CASES = [
    [["C"], ["F"], ["U"], ["F", "U"]],
    [["C"], ["Fr"], ["Ur"], ["Fr", "Ur"]],
]
_FACTORS = np.array([[np.mean([TABLE[name] for name in names], axis=0) for names in row] for row in _CASES])


def factor(c: Design) -> Values:
    """beta from Table 4: linear in b_0, and the nearest entry beyond it.

    It is 1 in a solid slab, and NaN with ribs along the beam or three studs in a rib.
    """
    ops = ops_for(c)
    narrow, middle, wide = _FACTORS[np.intp(c.stiffener), np.intp(c.position)].T
    narrow_mm, middle_mm, wide_mm = TABLE_B_0_MM
    b_0_mm = ops.minimum(ops.maximum(c.b_0_mm, narrow_mm), wide_mm)
    slope = ops.where(
        b_0_mm < middle_mm,
        (middle - narrow) / (middle_mm - narrow_mm),
        (wide - middle) / (wide_mm - middle_mm),
    )
    in_deck = ops.where((c.ribs_along == 1) | (c.n_r > 2), math.nan, middle + slope * (b_0_mm - middle_mm))
    return ops.where(c.slab == SOLID, 1.0, in_deck)


def ec4_and_beta(design: Design) -> tuple[Values, Values]:
    """Give EN 1994's resistance on mean strengths, and Shen's β times that, without the cost of a table.

    Parameters
    ----------
    design : Design
        A connection's ``design``, in mm and MPa. Its fields may be arrays.

    Returns
    -------
    ec4_kn, beta_kn : float or array
        Per stud. With ribs along the beam ``ec4_kn`` is by k_l. ``beta_kn`` is NaN there, and for three studs
        in a rib.

    Examples
    --------
    >>> ec4_kn, beta_kn = studslip.ec4_and_beta(stud.design)
    """
    ec4_kn = ec4.resistance_n(design, "mean") / 1000
    return ec4_kn, factor(design) * ec4_kn


def _resistance_n(c: Design, basis: str) -> Values:
    """Shen et al. (3)."""
    return factor(c) * ec4.resistance_n(c, basis)


def _limits(c: Design) -> Iterator[Reason]:
    deck = c.slab != SOLID
    like_shen = (c.n_r == 2) & (absolute(c.d_mm - 19) <= 0.1) & (absolute(c.h_sc_mm - 95) <= 1)
    like_shen = like_shen & (absolute(c.h_p_mm - 50) <= 1) & (c.slab != REENTRANT)
    yield Reason(deck & np.logical_not(like_shen), "not a pair of 19 x 95 mm studs in 50 mm trapezoidal deck")
    width = beyond(c.b_0_mm, TABLE_B_0_MM[0], TABLE_B_0_MM[-1], "b_0")
    yield Reason(deck & width.rows, f"{width.text}: nearest entry used")
    yield Reason((c.position == CENTRAL) & (c.stiffener == 1), "central stud on a stiffener: C used")
    yield Reason(c.position == STAGGERED, "staggered pair: mean of F and U used")
    yield Reason(deck & (c.lightweight == 1), "lightweight concrete")
    # In a solid slab this rule is EN 1994's, and so is its range.
    for rows, text in ec4.RULE.limits(c):
        yield Reason(rows & np.logical_not(deck), text)


RULE = Rule("β·k_t (Shen et al.)", _resistance_n, lambda c: [ribs_along(c), three_in_a_rib(c)], _limits)
