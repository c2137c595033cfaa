"""EN 1994-1-1:2004 for a beam in sagging: the degree of connection and the plastic moment, on design strengths."""

import math
from typing import NamedTuple

from surrogate.design.composite.member import ISection, Member

GAMMA_C = 1.5
STRESS_BLOCK = 0.85
# 6.2.1.2(2): above S355, the moment is reduced where the neutral axis lies deeper than the first of these
# shares of the overall depth, and plastic theory ends at the second.
_HIGH_GRADE_ABOVE_MPA = 355.0
_AXIS_UNREDUCED = 0.15
AXIS_DEEPEST = 0.4


class Plastic(NamedTuple):
    """The rigid-plastic state of the section at mid-span."""

    full_force_n: float  # N_c,f: the slab's force with full connection
    studs_for_full: float  # n_f, on half the span, not rounded
    degree: float  # η, at most 1
    moment_nmm: float  # M_Rd
    full_moment_nmm: float  # M_pl,Rd
    steel_moment_nmm: float  # M_pl,a,Rd
    steel_compressed_mm: float  # the depth of steel in compression at M_Rd
    high_grade_axis: float  # x_pl / h with full connection where 6.2.1.2(2) applies, else 0


def resistance(member: Member, f_ck_mpa: float, stud_rd_n: float) -> Plastic:
    """M_Rd by 6.2.1.2 and the equilibrium method of 6.2.1.3(3), with γ_M0 = 1 and γ_C = 1.5.

    ``f_ck_mpa`` is the characteristic cylinder strength, and ``stud_rd_n`` is P_Rd of one stud.
    """
    steel = member.steel
    block_mpa = STRESS_BLOCK * f_ck_mpa / GAMMA_C
    full_force = min(steel.area_mm2 * steel.f_y_mpa, member.slab.area_mm2 * block_mpa)
    force = min(full_force, member.rows * member.studs_per_row * stud_rd_n)

    def moment(slab_force_n: float) -> float:
        block_mm = slab_force_n / (block_mpa * member.b_eff_mm)
        return slab_force_n * (member.slab_depth_mm - block_mm / 2) + _steel_moment_nmm(steel, slab_force_n)

    axis = 0.0
    if steel.f_y_mpa > _HIGH_GRADE_ABOVE_MPA:
        in_steel_mm = _compressed_mm(steel, full_force)
        in_slab_mm = full_force / (block_mpa * member.b_eff_mm)
        axis_mm = member.slab_depth_mm + in_steel_mm if in_steel_mm else in_slab_mm
        axis = axis_mm / (member.slab_depth_mm + steel.h_mm)
    beta = 1 - 0.15 * max(axis - _AXIS_UNREDUCED, 0) / (AXIS_DEEPEST - _AXIS_UNREDUCED)
    return Plastic(
        full_force_n=full_force,
        studs_for_full=full_force / stud_rd_n,
        degree=force / full_force,
        moment_nmm=max(beta * moment(force), moment(0.0)),
        full_moment_nmm=max(beta * moment(full_force), moment(0.0)),
        steel_moment_nmm=moment(0.0),
        steel_compressed_mm=_compressed_mm(steel, force),
        high_grade_axis=axis,
    )


def _compressed_mm(steel: ISection, tension_n: float) -> float:
    """The depth of the steel's plastic neutral axis when it carries a net tension."""
    area_mm2 = (steel.area_mm2 - tension_n / steel.f_y_mpa) / 2
    if area_mm2 < 1e-6:
        return 0.0
    for plate in steel.plates:
        if area_mm2 <= plate.area_mm2:
            break
        area_mm2 -= plate.area_mm2
    return area_mm2 / plate.width_mm - plate.top_mm


def _steel_moment_nmm(steel: ISection, tension_n: float) -> float:
    """The moment of the yielded steel about its top: all in tension, less twice the part in compression."""
    axis_mm = -_compressed_mm(steel, tension_n)
    compressed_mm3 = sum(
        plate.width_mm * (max(plate.bottom_mm, axis_mm) ** 2 - plate.top_mm**2) / 2
        for plate in steel.plates
        if plate.top_mm > axis_mm
    )
    return steel.f_y_mpa * (steel.area_mm2 * steel.h_mm / 2 - 2 * compressed_mm3)


def counts_as_ductile(d_mm: float, h_sc_mm: float) -> bool:
    """Whether 6.6.1.2(1) lets a stud be used in a partial connection."""
    return 16 <= d_mm <= 25 and h_sc_mm >= 4 * d_mm * (1 - 1e-9)


def least_degree(span_mm: float, f_y_mpa: float) -> float:
    """The least degree of connection for ductile studs and equal flanges, (6.12) and (6.13)."""
    span_m = span_mm / 1000
    if span_m > 25:
        return 1.0
    return max(1 - 355 / f_y_mpa * (0.75 - 0.03 * span_m), 0.4)


def shear_resistance_n(steel: ISection) -> float:
    """V_pl,a,Rd by EN 1993-1-1 6.2.6: of a rolled section if it has a root radius, else of the web alone."""
    area_mm2 = (steel.h_mm - 2 * steel.t_f_mm) * steel.t_w_mm
    if steel.r_mm:
        area_mm2 = steel.area_mm2 - (2 * steel.b_mm - steel.t_w_mm - 2 * steel.r_mm) * steel.t_f_mm
    return area_mm2 * steel.f_y_mpa / math.sqrt(3)


class Slenderness(NamedTuple):
    """A plate's c / t beside the most that class 2 allows, by EN 1993-1-1 Table 5.2."""

    ratio: float
    limit: float


def flange_slenderness(steel: ISection, compressed_mm: float) -> Slenderness:
    """Of the top flange's outstand. A flange in tension has no limit."""
    outstand_mm = (steel.b_mm - steel.t_w_mm) / 2 - steel.r_mm
    return Slenderness(outstand_mm / steel.t_f_mm, 10 * steel.epsilon if compressed_mm else math.inf)


def web_slenderness(steel: ISection, compressed_mm: float) -> Slenderness:
    """Of the web, of which half at most is in compression in a sagging composite section."""
    root_mm = steel.t_f_mm + steel.r_mm
    clear_mm = steel.h_mm - 2 * root_mm
    share = (compressed_mm - root_mm) / clear_mm
    return Slenderness(clear_mm / steel.t_w_mm, 41.5 * steel.epsilon / share if share > 0 else math.inf)


def studs_hold_flange(member: Member, edge_mm: float, ribs_across: bool) -> bool:
    """Whether the studs make the top flange class 1, by 5.5.2(1) and 6.6.5.5(2).

    ``edge_mm`` is the clear distance from the flange's edge to the nearest line of studs.
    """
    unit_mm = member.steel.t_f_mm * member.steel.epsilon
    return member.pitch_mm <= (15 if ribs_across else 22) * unit_mm and edge_mm <= 9 * unit_mm
