"""Johnson and Yuan (1998): their model for concrete pull-out, as Qureshi (4.6) to (4.12) gives it."""

from collections.abc import Iterator

import numpy as np

from surrogate.inputs.design import REENTRANT, STAGGERED, UNFAVOURABLE, Design, Values, absolute
from surrogate.rules import ec4, materials
from surrogate.rules.rule import Reason, Rule, ribs_along, without_deck


def pull_out_n(c: Design, p_rs_n: Values, t_y_n: Values, f_cu_mpa: Values) -> Values:
    """P_r from the solid-slab resistance, the stud's tensile resistance and the cube strength."""
    v_tu = np.minimum(0.8 * f_cu_mpa**0.5, 5.0)
    # Measured from the shank's edge, not its centre: that is what reproduces Qureshi's Table 4.3.
    e_r = c.e_mm - c.offset_mm - absolute(c.offset_mm) - c.d_mm / 2
    eta = 0.56 * v_tu * c.h_sc_mm**2 * (c.b_0_mm - c.h_sc_mm / 4) / (c.h_p_mm * c.n_r * p_rs_n)
    eta = np.minimum(eta, 1.0)
    lam = e_r * t_y_n / (c.h_p_mm * p_rs_n)
    k_cp = (eta + lam * (1 - eta**2 + lam**2) ** 0.5) / (1 + lam**2)
    return np.minimum(k_cp, 1.0) * p_rs_n


def _resistance_n(c: Design, basis: str) -> Values:
    shank = ec4.shank_n(c.d_mm, materials.f_u_mpa(c, basis, ec4.F_U_CAP_RIBS_ACROSS_MPA))
    concrete = ec4.concrete_n(c.d_mm, materials.f_c_mpa(c, basis), materials.e_cm_mpa(c))
    # Qureshi takes the mean cube strength for v_tu even in a characteristic value.
    return pull_out_n(c, np.minimum(shank, concrete), shank, c.f_cm_mpa / 0.8)


def _exclusions(c: Design) -> Iterator[Reason]:
    yield without_deck(c)
    yield ribs_along(c)
    yield Reason((c.position == UNFAVOURABLE) | (c.position == STAGGERED), "for F and C studs only")
    yield Reason(c.b_0_mm <= c.h_sc_mm / 4, "no cone fits with b_0 <= h_sc / 4")


def _limits(c: Design) -> Iterator[Reason]:
    yield from ec4.stud_limits(c)
    yield Reason(c.slab == REENTRANT, "re-entrant deck")
    yield Reason(c.n_r > 2, "three studs")


RULE = Rule("Johnson and Yuan", _resistance_n, _exclusions, _limits)
