"""EN 1994-1-1:2004, 6.6.3.1 and 6.6.4: a stud in a solid slab, and the factors for ribs. N, mm and MPa."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from surrogate.inputs.design import FAVOURABLE, SOLID, STAGGERED, UNFAVOURABLE, Design, Values, absolute
from surrogate.rules import materials
from surrogate.rules.check import Check, at_least, at_most, broken, within
from surrogate.rules.rule import Reason, Rule, ops_for, partial_factor, ribs_across

F_U_CAP_MPA = 500.0
F_U_CAP_RIBS_ACROSS_MPA = 450.0
LEAST_DENSITY_KG_M3 = 1750.0
MOST_IN_A_RIB = 2
EDGE_DISTANCE_MM = 20  # from a stud's side to the flange's edge, 6.6.5.6(2)
THIRD_STUD = "a third stud in a rib is not counted"
ALL_FAVOURABLE = "studs all favourable, not alternating"
ALL_UNFAVOURABLE = "studs all unfavourable, not alternating"


class SolidSlab(NamedTuple):
    """The terms of 6.6.3.1, without gamma_V."""

    f_c_mpa: Values  # f_ck, or f_cm on the mean basis
    f_u_mpa: Values  # after its cap
    eta_e: Values  # (density / 2200)^2 in lightweight concrete, else 1
    e_cm_mpa: Values  # with eta_e
    alpha: Values
    shank_n: Values  # (6.18)
    concrete_n: Values  # (6.19), with alpha
    resistance_n: Values  # the lesser of the two


class RibFactor(NamedTuple):
    """k_t by (6.23) and Table 6.2 with ribs across the beam, k_l by (6.22) along it, and 1 in a solid slab."""

    n_r: Values  # as k_t counts it: 2 at most
    h_sc_mm: Values  # as counted: in k_l, h_p + 75 mm at most
    uncapped: Values
    cap: Values
    k: Values


class Terms(NamedTuple):
    """Every step to a stud's resistance, for a calculation sheet."""

    solid: SolidSlab
    rib: RibFactor
    gamma_v: float
    resistance_kn: Values


def shank_n(d_mm: Values, f_u_mpa: Values) -> Values:
    """Resistance of the shank, EN 1994-1-1 (6.18), without gamma_V."""
    return 0.8 * f_u_mpa * materials.shank_area_mm2(d_mm)


def concrete_n(d_mm: Values, f_c_mpa: Values, e_cm_mpa: Values) -> Values:
    """Resistance of the concrete, EN 1994-1-1 (6.19), without alpha and gamma_V."""
    return 0.29 * d_mm**2 * (f_c_mpa * e_cm_mpa) ** 0.5


def solid_slab(c: Design, basis: str) -> SolidSlab:
    """The stud in a solid slab of its concrete. Ribs across the beam lower the cap on f_u, by 6.6.4.2(1)."""
    ops = ops_for(c)
    f_c_mpa = materials.f_c_mpa(c, basis)
    f_u_mpa = materials.f_u_mpa(c, basis, ops.where(ribs_across(c), F_U_CAP_RIBS_ACROSS_MPA, F_U_CAP_MPA))
    e_cm_mpa = materials.e_cm_mpa(c)
    alpha = ops.minimum(0.2 * (c.h_sc_mm / c.d_mm + 1), 1.0)  # (6.20) and (6.21)
    shank = shank_n(c.d_mm, f_u_mpa)
    concrete = alpha * concrete_n(c.d_mm, f_c_mpa, e_cm_mpa)
    least = ops.minimum(concrete, shank)
    return SolidSlab(f_c_mpa, f_u_mpa, materials.eta_e(c), e_cm_mpa, alpha, shank, concrete, least)


def rib_factor(c: Design) -> RibFactor:
    """The factor on a solid slab's resistance, for whichever way the ribs run."""
    ops = ops_for(c)
    solid = c.slab == SOLID
    along = c.ribs_along == 1
    h_p_mm = ops.where(solid, math.nan, c.h_p_mm)
    n_r = ops.minimum(c.n_r, 2.0)
    h_sc_mm = ops.where(along, ops.minimum(c.h_sc_mm, c.h_p_mm + 75), c.h_sc_mm)
    coefficient = ops.where(along, 0.6, 0.7 / n_r**0.5)
    uncapped = ops.where(solid, 1.0, coefficient * c.b_0_mm / h_p_mm * (h_sc_mm / h_p_mm - 1))
    cap = ops.where(solid | along, 1.0, _k_t_max(c))
    return RibFactor(n_r, h_sc_mm, uncapped, cap, ops.minimum(uncapped, cap))


def _k_t_max(c: Design) -> Values:
    """The upper limit on k_t, by Table 6.2."""
    where = ops_for(c).where
    single = c.n_r == 1
    welded_through = where(c.t_mm > 1, where(single, 1.0, 0.8), where(single, 0.85, 0.7))
    return where(c.holes == 1, where(single, 0.75, 0.6), welded_through)


def k_t(c: Design) -> Values:
    """k_t, capped. It is 1 in a solid slab, and NaN with ribs along the beam."""
    return np.where(c.ribs_along == 1, np.nan, rib_factor(c).k)


def k_l(c: Design) -> Values:
    """k_l. It is NaN unless the ribs run along the beam."""
    return np.where(c.ribs_along == 1, rib_factor(c).k, np.nan)


def resistance_n(c: Design, basis: str) -> Values:
    """k_t or k_l times the resistance in a solid slab, without gamma_V."""
    return rib_factor(c).k * solid_slab(c, basis).resistance_n


def studs_counted(c: Design) -> Values:
    """How many studs of a row count: at most two in a rib across the beam."""
    ops = ops_for(c)
    return ops.where(ribs_across(c), ops.minimum(c.n_r, MOST_IN_A_RIB), c.n_r)


def terms(c: Design, basis: str = "design", gamma_v: float | None = None) -> Terms:
    """The calculation of P_Rd, or of the resistance on another ``basis``, for floats or for arrays.

    ``gamma_v`` replaces the recommended partial factor.
    """
    gamma_v = gamma_v or partial_factor(basis)
    solid = solid_slab(c, basis)
    rib = rib_factor(c)
    return Terms(solid, rib, gamma_v, rib.k * solid.resistance_n / (1000 * gamma_v))


def checks(c: Design) -> list[Check]:
    """Every limit of scope and detailing that we check, met or not. An unstated spacing is not checked."""
    return [*_scope(c), *_detailing(c)]


def stud_limits(c: Design) -> Iterator[Reason]:
    """The scope of the solid-slab equations."""
    return broken(_stud_checks(c))


def _scope(c: Design) -> list[Check]:
    return [*_stud_checks(c), *_spacing_checks(c), *_deck_checks(c)]


def _detailing(c: Design) -> Iterator[Check]:
    across = ribs_across(c)
    yield at_least("slab over the deck", c.slab_depth_mm - c.h_p_mm, "50 mm", 50, "9.2.1(2)", c.slab != SOLID)
    yield at_most("studs in a rib", c.n_r, "2", 2, "6.6.4.2(1)", across, "")._replace(fault=THIRD_STUD)
    for side, fault in ((FAVOURABLE, ALL_FAVOURABLE), (UNFAVOURABLE, ALL_UNFAVOURABLE)):
        off_centre = at_most(
            "offset to one side", absolute(c.offset_mm), "0", 0, "6.6.5.8(3)", c.position == side
        )
        yield off_centre._replace(requirement="studs central, or on alternate sides", fault=fault)


def _stud_checks(c: Design) -> Iterator[Check]:
    yield within("d", c.d_mm, "16 to 25 mm", (16, 25), "6.6.3.1(1)")
    yield at_least("h_sc", c.h_sc_mm, "3 d", 3 * c.d_mm, "6.6.5.7(1)")
    yield within("f_cm", c.f_cm_mpa, "28 to 68 MPa", (28, 68), "3.1(2)", unit="MPa")  # C20/25 to C60/75
    light = c.lightweight == 1
    yield at_least(
        "density", c.density_kg_m3, "1750 kg/m³", LEAST_DENSITY_KG_M3, "6.6.3.1(1)", light, "kg/m³"
    )


def _spacing_checks(c: Design) -> Iterator[Check]:
    stated = c.s_long_mm < math.inf
    row = c.n_r > 1
    staggered = c.position == STAGGERED
    widest_mm = np.minimum(6 * c.slab_depth_mm, 800)
    yield at_least("s_long", c.s_long_mm, "5 d", 5 * c.d_mm, "6.6.5.7(4)", stated)
    yield at_most("s_long", c.s_long_mm, "6 slab depths or 800 mm", widest_mm, "6.6.5.5(3)", stated)
    yield at_least("s_y", c.s_y_mm, "2.5 d", 2.5 * c.d_mm, "6.6.5.7(4)", row & (c.slab == SOLID))
    yield at_least("s_y", c.s_y_mm, "4 d", 4 * c.d_mm, "6.6.5.7(4)", row & (c.slab != SOLID))
    yield at_least("stagger along the beam", 2 * c.offset_mm, "5 d", 5 * c.d_mm, "6.6.5.7(4)", staggered)


def _deck_checks(c: Design) -> Iterator[Check]:
    deck = c.slab != SOLID
    across = ribs_across(c)
    yield at_least("h_sc - h_p", c.h_sc_mm - c.h_p_mm, "2 d", 2 * c.d_mm, "6.6.5.8(1)", deck)
    yield at_least("b_0", c.b_0_mm, "50 mm", 50, "6.6.5.8(2)", deck)
    yield at_most("h_p", c.h_p_mm, "85 mm", 85, "6.6.4.2(3)", across)
    yield at_least("b_0", c.b_0_mm, "h_p", c.h_p_mm, "6.6.4.2(3)", across)
    yield at_most("d", c.d_mm, "20 mm welded through the sheet", 20, "6.6.4.2(3)", across & (c.holes == 0))
    yield within("d", c.d_mm, "19 to 22 mm in holes", (19, 22), "Table 6.2", across & (c.holes == 1))


RULE = Rule(
    "EN 1994 k_t",
    resistance_n,
    lambda c: (),
    lambda c: broken(_scope(c)),
    detailing=lambda c: broken(_detailing(c)),
)
