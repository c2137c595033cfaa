"""The strengths, moduli and stud measures that the rules share. N, mm and MPa."""

import math

import numpy as np

from surrogate.inputs.design import STAGGERED, Design, Values
from surrogate.rules.rule import ops_for

MEAN_OVER_CHARACTERISTIC_MPA = 8.0


def f_c_mpa(c: Design, basis: str) -> Values:
    """Cylinder strength: f_cm on the mean basis, else f_ck = f_cm - 8."""
    return c.f_cm_mpa if basis == "mean" else c.f_cm_mpa - MEAN_OVER_CHARACTERISTIC_MPA


def f_u_mpa(c: Design, basis: str, cap_mpa: Values) -> Values:
    """Stud tensile strength, capped on every basis but the mean."""
    return c.f_u_mpa if basis == "mean" else np.minimum(c.f_u_mpa, cap_mpa)


def eta_e(c: Design) -> Values:
    """The factor on the modulus of lightweight concrete, EN 1992-1-1 (11.2). It is 1 for normal weight."""
    ops = ops_for(c)
    return ops.where(c.lightweight == 1, ops.minimum(c.density_kg_m3 / 2200, 1.0) ** 2, 1.0)


def e_cm_mpa(c: Design) -> Values:
    """Secant modulus E_cm, EN 1992-1-1 Table 3.1, or E_lcm of lightweight concrete."""
    return 22_000 * (c.f_cm_mpa / 10) ** 0.3 * eta_e(c)


def f_ctm_mpa(f_cm_mpa: Values) -> Values:
    """Mean tensile strength f_ctm, EN 1992-1-1:2004 Table 3.1."""
    f_ck = f_cm_mpa - MEAN_OVER_CHARACTERISTIC_MPA
    return np.where(f_ck <= 50, 0.30 * f_ck ** (2 / 3), 2.12 * np.log(1 + f_cm_mpa / 10))


def e_c_aisc_mpa(f_c: Values, density_kg_m3: Values) -> Values:
    """Modulus E_c in the metric form of AISC 360-05."""
    return 0.043 * density_kg_m3**1.5 * f_c**0.5


def shank_area_mm2(d_mm: Values) -> Values:
    return math.pi / 4 * d_mm**2


def row_width_mm(c: Design) -> Values:
    """Across the beam, over the shanks of a row."""
    return (c.n_r - 1) * c.s_y_mm + c.d_mm


def nearest_e_mm(c: Design) -> Values:
    """e of the stud nearest the web it bears towards: the unfavourable one of a staggered pair."""
    return c.e_mm - 2 * c.offset_mm * (c.position == STAGGERED)
