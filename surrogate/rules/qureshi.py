"""Qureshi (2010), 7.4.4: unfavourable and central studs, from a favourable stud in 0.9 mm sheet."""

from collections.abc import Iterator

import numpy as np

from surrogate.inputs.design import FAVOURABLE, REENTRANT, STAGGERED, UNFAVOURABLE, Design, Values
from surrogate.rules import ec4, materials
from surrogate.rules.rule import Reason, Rule, beyond, ribs_along, three_in_a_rib, without_deck

REFERENCE_T_MM = 0.9

# Table 7.4, for one stud and for two. He calls these factors alpha and beta.
_GRADES_F_CK_MPA = (12, 20, 30, 40)
_UNFAVOURABLE_FACTORS = ((0.85, 0.81, 0.76, 0.73), (0.94, 0.87, 0.79, 0.77))
_CENTRAL_FACTORS = ((0.99, 0.94, 0.90, 0.86), (0.98, 0.96, 0.90, 0.88))


def over_favourable(c: Design) -> Values:
    """Resistance over that of a favourable stud in 0.9 mm sheet, (7.1) to (7.3). Linear between grades."""
    f_ck = materials.f_c_mpa(c, "characteristic")
    pair = c.n_r == 2
    unfavourable, central = (
        np.where(pair, np.interp(f_ck, _GRADES_F_CK_MPA, two), np.interp(f_ck, _GRADES_F_CK_MPA, one))
        for one, two in (_UNFAVOURABLE_FACTORS, _CENTRAL_FACTORS)
    )
    return np.where(
        c.position == UNFAVOURABLE,
        unfavourable * (0.38 * c.t_mm + 0.66),
        central * np.where(pair, 0.16 * c.t_mm + 0.87, 0.25 * c.t_mm + 0.78),
    )


def _resistance_n(c: Design, basis: str) -> Values:
    # He scales a test or an FE result. Without one, EN 1994 stands in for the favourable stud.
    return over_favourable(c) * ec4.resistance_n(c._replace(t_mm=REFERENCE_T_MM), basis)


def _exclusions(c: Design) -> Iterator[Reason]:
    yield without_deck(c)
    yield ribs_along(c)
    yield three_in_a_rib(c)
    yield Reason((c.position == FAVOURABLE) | (c.position == STAGGERED), "for U and C studs only")


def _limits(c: Design) -> Iterator[Reason]:
    yield beyond(c.t_mm, 0.9, 2, "t")
    yield beyond(c.f_cm_mpa, 20, 48, "f_cm", " MPa")
    yield beyond(c.d_mm, 10, 22, "d")
    yield beyond(c.h_p_mm, 50, 80, "h_p")
    yield beyond(c.b_0_mm, 140, 150, "b_0")
    yield Reason((c.n_r == 2) & beyond(c.s_y_mm, 80, 200, "s_y").rows, "s_y not 80 to 200 mm")
    yield Reason(c.slab == REENTRANT, "re-entrant deck")
    yield Reason(c.holes == 1, "studs in holes")
    yield Reason(c.lightweight == 1, "lightweight concrete")


RULE = Rule("Qureshi", _resistance_n, _exclusions, _limits)
