"""AISC 360-22, I8.2a: the nominal strength Q_n of a stud, and its limits. Read in the Specification."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from surrogate.inputs.defaults import is_default
from surrogate.inputs.design import SOLID, STAGGERED, Design, Mask, Values
from surrogate.rules import materials
from surrogate.rules.check import Check, at_least, at_most, broken, within
from surrogate.rules.rule import Reason, Rule, below, ribs_across

# The code is written in these units.
_INCH_MM = 25.4
_KSI_MPA = 6.894757293168361
_PCF_KG_M3 = 16.01846337396014

# F_u is the specified minimum strength. For the usual studs the code gives it as 65 ksi, or 450 MPa.
USUAL_F_U_MPA = 65 * _KSI_MPA
F_U_CAP_MPA = 450.0  # ours, since a measured strength is often given: I8.2a has no cap
OWN_CAP = f"Q_n takes F_u = {F_U_CAP_MPA:g} MPa: this cap is studslip's, and I8.2a has none"
WEAK_POSITION = "Q_n takes the weak position, as the Commentary does where none is given"


class Stud(NamedTuple):
    """The terms of (I8-1) that depend on where a stud stands."""

    e_mid_ht_mm: Values  # from the shank's edge to mid-height of the web; NaN unless ribs run across the beam
    r_p: Values
    steel_n: Values  # R_g R_p A F_u
    q_n: Values  # the lesser of the steel and the concrete


class Terms(NamedTuple):
    """Every step to Q_n, for a calculation sheet. ``far`` and ``near`` differ only in a staggered pair."""

    f_c_mpa: Values  # f'c, or f_cm on the mean basis
    w_c_pcf: Values
    e_c_mpa: Values
    area_mm2: Values
    f_u_mpa: Values
    concrete_n: Values  # 0.5 A sqrt(f'c E_c)
    r_g: Values
    far: Stud
    near: Stud
    q_n_kn: Values  # the mean of the two


def r_g(c: Design) -> Values:
    """The group factor R_g: by the studs in a rib across the beam, or by w_r / h_r of a rib along it."""
    across = np.select([c.n_r == 1, c.n_r == 2], [1.0, 0.85], 0.7)
    along = np.where(below(c.b_0_mm, 1.5 * c.h_p_mm), 0.85, 1.0)
    return np.select([c.slab == SOLID, c.ribs_along == 1], [1.0, along], across)


def position_unknown(c: Design) -> Mask:
    """Whether ribs run across the beam, and neither ``position`` nor ``e_mm`` was given."""
    return ribs_across(c) & is_default(c.defaults, "position") & is_default(c.defaults, "e_mm")


def assumptions(c: Design) -> list[Reason]:
    """The assumptions behind Q_n that its notes must state: the weak position, and our cap on F_u."""
    capped = np.logical_and(below(F_U_CAP_MPA, c.f_u_mpa), np.logical_not(is_default(c.defaults, "f_u_mpa")))
    return [Reason(position_unknown(c), WEAK_POSITION), Reason(capped, OWN_CAP)]


def terms(c: Design, basis: str = "characteristic") -> Terms:
    """The calculation of Q_n by (I8-1), for floats or arrays. The code's own value is the characteristic one."""
    f_c_mpa = materials.f_c_mpa(c, basis)
    w_c_pcf = c.density_kg_m3 / _PCF_KG_M3
    e_c_mpa = w_c_pcf**1.5 * (f_c_mpa / _KSI_MPA) ** 0.5 * _KSI_MPA
    area_mm2 = materials.shank_area_mm2(c.d_mm)
    f_u_mpa = materials.f_u_mpa(
        c, basis, np.where(is_default(c.defaults, "f_u_mpa"), USUAL_F_U_MPA, F_U_CAP_MPA)
    )
    concrete_n = 0.5 * area_mm2 * (f_c_mpa * e_c_mpa) ** 0.5
    group = r_g(c)
    across = ribs_across(c)

    def stud(e_mm: Values) -> Stud:
        e_mid_ht_mm = np.where(across, e_mm - c.d_mm / 2, np.nan)
        r_p = np.where(below(e_mid_ht_mm, 2 * _INCH_MM) | position_unknown(c), 0.6, 0.75)
        steel_n = group * r_p * area_mm2 * f_u_mpa
        return Stud(e_mid_ht_mm, r_p, steel_n, np.minimum(concrete_n, steel_n))

    far = stud(c.e_mm)
    near = stud(materials.nearest_e_mm(c))
    q_n_kn = (far.q_n + near.q_n) / 2000
    return Terms(f_c_mpa, w_c_pcf, e_c_mpa, area_mm2, f_u_mpa, concrete_n, group, far, near, q_n_kn)


def checks(c: Design) -> list[Check]:
    """Every limit of scope and detailing that we check, met or not. An unstated spacing is not checked."""
    return [*scope(c), *_detailing(c)]


def scope(c: Design) -> list[Check]:
    """The limits on materials, stud, spacing and deck within which (I8-1) holds."""
    f_c_mpa = materials.f_c_mpa(c, "characteristic")
    light = c.lightweight == 1
    stated = c.s_long_mm < math.inf
    across = ribs_across(c)
    apart_mm = np.hypot(c.s_y_mm, 2 * c.offset_mm * (c.position == STAGGERED))
    widest_mm = np.minimum(8 * c.slab_depth_mm, 36 * _INCH_MM)
    # The code rounds each limit differently in US units and in SI. The more lenient of the two is used.
    return [
        at_least("h_sc", c.h_sc_mm, "4 d", 4 * c.d_mm, "I8.2"),
        at_most("d", c.d_mm, "25 mm", _INCH_MM, "I8.1", c.slab == SOLID),
        within("f'c", f_c_mpa, "3 to 10 ksi", (20.68, 69), "I1.3", c.lightweight == 0, "MPa"),
        within("f'c", f_c_mpa, "3 to 6 ksi in lightweight concrete", (20.68, 41.37), "I1.3", light, "MPa"),
        within("density", c.density_kg_m3, "1500 to 2500 kg/m³", (1500, 2500), "I1.5, I2.1b", unit="kg/m³"),
        at_least("s_long", c.s_long_mm, "4 d", 4 * c.d_mm, "I8.2d", stated & across),
        at_least("s_long", c.s_long_mm, "6 d", 6 * c.d_mm, "I8.2d", stated & np.logical_not(across)),
        at_most("s_long", c.s_long_mm, "8 slab depths or 36 in", widest_mm, "I8.2d", stated),
        at_least("spacing in the row", apart_mm, "4 d", 4 * c.d_mm, "I8.2d", c.n_r > 1),
        *deck_checks(c),
    ]


def deck_checks(c: Design) -> Iterator[Check]:
    """The American limits on a deck, which follow Grant et al.'s tests."""
    deck = c.slab != SOLID
    yield at_most("d", c.d_mm, "19 mm in a deck", 19.1, "I8.1", deck)
    yield at_most("h_p", c.h_p_mm, "76 mm", 3 * _INCH_MM, "I3.2c.1", deck)
    yield at_least("b_0", c.b_0_mm, "50 mm", 50, "I3.2c.1", deck)
    yield at_least("h_sc - h_p", c.h_sc_mm - c.h_p_mm, "38 mm", 38, "I3.2c.1", deck)


def _detailing(c: Design) -> Iterator[Check]:
    deck = c.slab != SOLID
    yield at_least("cover over the stud", c.slab_depth_mm - c.h_sc_mm, "13 mm", _INCH_MM / 2, "I3.2c.1", deck)
    yield at_least("slab over the deck", c.slab_depth_mm - c.h_p_mm, "50 mm", 50, "I3.2c.1", deck)
    row_in_trough = (c.ribs_along == 1) & (c.n_r > 1) & (c.h_p_mm >= 38)
    width_mm = 50 + 4 * c.d_mm * (c.n_r - 1)
    yield at_least("b_0", c.b_0_mm, "50 mm + 4 d for each further stud", width_mm, "I3.2c.3", row_in_trough)


RULE = Rule(
    "AISC 360-22",
    lambda c, basis: 1000 * terms(c, basis).q_n_kn,
    lambda c: (),
    lambda c: broken(scope(c)),
    detailing=lambda c: broken(_detailing(c)),
)
