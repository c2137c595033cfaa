"""Second-generation EN 1994-1-1, Annex G, known from public implementations and not from the standard.

It takes f_ctm from EN 1992-1-1:2004, and k_cc = 1 as CTICM does by default. The distance from the web is e, to
the centre of the nearer stud. We have no factors for favourable and unfavourable studs.
"""

from collections.abc import Iterator

import numpy as np

from surrogate.inputs.design import FAVOURABLE, REENTRANT, STAGGERED, UNFAVOURABLE, Design, Values
from surrogate.rules import ec4, materials
from surrogate.rules.rule import Reason, Rule, below, lightweight, ribs_along, three_in_a_rib, without_deck


def _hinge_arm_mm(c: Design) -> Values:
    return 0.82 * c.h_p_mm - c.d_mm / 2


def _resistance_n(c: Design, basis: str) -> Values:
    """The lesser of the shank in shear, and the rib in bending plus the stud's plastic hinges."""
    f_u = materials.f_u_mpa(c, basis, ec4.F_U_CAP_RIBS_ACROSS_MPA)
    f_ct = materials.f_ctm_mpa(c.f_cm_mpa) * (1.0 if basis == "mean" else 0.7)
    c_2 = np.clip(1.85 * c.h_p_mm / c.b_0_mm, 1.0, 1.35)
    k_u = np.where((c.holes == 0) & (c.t_mm >= 1), 1.25, 1.0)
    w = (2.4 * c.h_sc_mm + (c.n_r - 1) * c.s_y_mm) * c.b_top_mm**2 / 6
    # The floor acts only far outside the range, where the expression would turn the hinges' share negative.
    pair_hinges = np.clip(1 + (c.h_sc_mm - c.h_p_mm - 2 * c.d_mm) / (0.52 * c.d_mm), 0.0, 2.0)
    n_y = np.where((c.n_r == 1) | (c.position == STAGGERED), 2.0, pair_hinges)
    m_pl = f_u * c.d_mm**3 / 6
    rib = c_2 * k_u * (f_ct * w / (c.h_p_mm * c.n_r) + n_y * m_pl / _hinge_arm_mm(c))
    return np.minimum(0.58 * f_u * materials.shank_area_mm2(c.d_mm), rib)


def _exclusions(c: Design) -> Iterator[Reason]:
    yield without_deck(c)
    yield ribs_along(c)
    yield three_in_a_rib(c)
    yield lightweight(c)
    yield Reason(c.slab == REENTRANT, "for open troughs only")
    yield Reason((c.position == FAVOURABLE) | (c.position == UNFAVOURABLE), "for C and staggered studs only")
    yield Reason(_hinge_arm_mm(c) <= 0, "no hinge fits with 0.82 h_p <= d / 2")


def _limits(c: Design) -> Iterator[Reason]:
    yield from ec4.stud_limits(c)
    embedment_mm = c.h_sc_mm - c.h_p_mm
    e_mm = materials.nearest_e_mm(c)
    yield Reason(below(embedment_mm, 2 * c.d_mm), "h_sc - h_p < 2 d")
    yield Reason(below(e_mm, 25), "e < 25 mm")
    is_shallow = below(embedment_mm, 2.7 * c.d_mm)
    yield Reason(
        np.logical_not(is_shallow) & below(60, e_mm), "k_t holds with h_sc - h_p >= 2.7 d and e > 60 mm"
    )
    yield Reason(below(58, c.f_cm_mpa), "f_cm > 58 MPa")
    yield Reason((c.n_r == 2) & below(c.s_y_mm, 4 * c.d_mm), "s_y < 4 d")


RULE = Rule(
    "EN 1994 Annex G (2nd generation)",
    _resistance_n,
    _exclusions,
    _limits,
)
