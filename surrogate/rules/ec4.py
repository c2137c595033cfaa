"""EN 1994-1-1:2004, 6.6.3.1 and 6.6.4: a stud in a solid slab, and the factors for ribs."""

from collections.abc import Iterator

import numpy as np

from surrogate.inputs.connection import SOLID, STAGGERED, Design
from surrogate.rules import materials
from surrogate.rules.rule import Reason, Rule, Values, below, beyond, without_deck

F_U_CAP_MPA = 500.0
F_U_CAP_RIBS_ACROSS_MPA = 450.0

# Table 6.2, by [holes][two studs][sheet thicker than 1 mm].
_K_T_MAX = np.array([[[0.85, 1.0], [0.7, 0.8]], [[0.75, 0.75], [0.6, 0.6]]])


def shank_n(d_mm: Values, f_u_mpa: Values) -> Values:
    """Resistance of the shank, EN 1994-1-1 (6.18), without gamma_V."""
    return 0.8 * f_u_mpa * materials.shank_area_mm2(d_mm)


def concrete_n(d_mm: Values, f_c_mpa: Values, e_cm_mpa: Values) -> Values:
    """Resistance of the concrete, EN 1994-1-1 (6.19), without alpha and gamma_V."""
    return 0.29 * d_mm**2 * (f_c_mpa * e_cm_mpa) ** 0.5


def alpha(d_mm: Values, h_sc_mm: Values) -> Values:
    """Factor for short studs, EN 1994-1-1 (6.20) and (6.21)."""
    return np.minimum(0.2 * (h_sc_mm / d_mm + 1), 1.0)


def k_t(c: Design) -> Values:
    """Reduction factor k_t for ribs across the beam, EN 1994-1-1 (6.23), capped. 1 in a solid slab."""
    solid = c.slab == SOLID
    h_p = c.h_p_mm + solid  # any height but 0 will do for a solid slab
    uncapped = 0.7 / c.n_r**0.5 * c.b_0_mm / h_p * (c.h_sc_mm / h_p - 1)
    cap = _K_T_MAX[1 * (c.holes == 1), 1 * (c.n_r == 2), 1 * (c.t_mm > 1)]
    return np.maximum(np.minimum(uncapped, cap), 1.0 * solid)


def k_l(b_0_mm: Values, h_p_mm: Values, h_sc_mm: Values) -> Values:
    """Reduction factor k_l for ribs along the beam, EN 1994-1-1 (6.22). Lengths in mm."""
    return np.minimum(0.6 * b_0_mm / h_p_mm * (np.minimum(h_sc_mm, h_p_mm + 75) / h_p_mm - 1), 1.0)


def solid_slab_n(c: Design, basis: str, f_u_cap_mpa: Values) -> Values:
    """The lesser of (6.18) and (6.19), without gamma_V."""
    concrete = concrete_n(c.d_mm, materials.f_c_mpa(c, basis), materials.e_cm_mpa(c.f_cm_mpa))
    shank = shank_n(c.d_mm, materials.f_u_mpa(c, basis, f_u_cap_mpa))
    return np.minimum(alpha(c.d_mm, c.h_sc_mm) * concrete, shank)


def resistance_n(c: Design, basis: str) -> Values:
    """k_t times the resistance in a solid slab."""
    cap = F_U_CAP_RIBS_ACROSS_MPA + (F_U_CAP_MPA - F_U_CAP_RIBS_ACROSS_MPA) * (c.slab == SOLID)
    return k_t(c) * solid_slab_n(c, basis, cap)


def stud_limits(c: Design) -> Iterator[Reason]:
    """The scope of the solid-slab equations."""
    yield beyond(c.d_mm, 16, 25, "d")
    yield Reason(below(c.h_sc_mm, 3 * c.d_mm), "h_sc < 3 d")
    yield beyond(c.f_cm_mpa, 28, 68, "f_cm", " MPa")  # C20/25 to C60/75


def detailing_limits(c: Design) -> Iterator[Reason]:
    """Least spacings, embedment and rib width: 6.6.5.7 and 6.6.5.8."""
    solid, deck = c.slab == SOLID, c.slab != SOLID
    abreast = (c.n_r == 2) & (c.position != STAGGERED)
    yield Reason(below(c.s_long_mm, 5 * c.d_mm), "s_long < 5 d")
    yield Reason(abreast & solid & below(c.s_y_mm, 2.5 * c.d_mm), "s_y < 2.5 d")
    yield Reason(abreast & deck & below(c.s_y_mm, 4 * c.d_mm), "s_y < 4 d")
    yield Reason(deck & below(c.h_sc_mm - c.h_p_mm, 2 * c.d_mm), "h_sc - h_p < 2 d")
    yield Reason(deck & (c.b_0_mm < 50), "b_0 < 50 mm")


def _limits_ribs_along(c: Design) -> Iterator[Reason]:
    yield from stud_limits(c)
    yield from detailing_limits(c)


def _limits(c: Design) -> Iterator[Reason]:
    yield from _limits_ribs_along(c)
    yield Reason(c.h_p_mm > 85, "h_p > 85 mm")
    yield Reason(c.b_0_mm < c.h_p_mm, "b_0 < h_p")
    yield Reason((c.slab != SOLID) & (c.holes == 0) & (c.d_mm > 20), "d > 20 mm welded through the sheet")
    yield Reason((c.holes == 1) & beyond(c.d_mm, 19, 22, "d").rows, "d not 19 to 22 mm in holes")


def _ribs_along_n(c: Design, basis: str) -> Values:
    return k_l(c.b_0_mm, c.h_p_mm, c.h_sc_mm) * solid_slab_n(c, basis, F_U_CAP_MPA)


RULE = Rule("EN 1994 k_t", resistance_n, lambda c: (), _limits)
RIBS_ALONG = Rule("EN 1994 k_l", _ribs_along_n, lambda c: [without_deck(c)], _limits_ribs_along)
