"""EN 1993-1-1 for the steel section: its class, its shear, and its bending before the slab has set."""

import math
from typing import NamedTuple

from surrogate.beams.checks import plastic
from surrogate.beams.checks.code import Resistance
from surrogate.beams.checks.working import Step, kn, knm, mm, mm2, mpa
from surrogate.beams.sections.shape import ISection, torsion

_SHEAR_OVER_YOUNG = 1 / 2.6
_STOCKY_WEB = 72  # h_w / t_w over ε, up to which a web does not buckle in shear


class Slenderness(NamedTuple):
    """A plate's c / t beside the most that classes 2 and 3 allow, by Table 5.2."""

    ratio: float
    class_2: float
    class_3: float

    @property
    def is_plastic(self) -> bool:
        return self.ratio <= self.class_2


def flange_slenderness(steel: ISection, compressed_mm: float) -> Slenderness:
    """c / t of the top flange's outstand, with its class limits. A flange in tension has no limit."""
    outstand_mm = (steel.b_mm - steel.t_w_mm) / 2 - steel.r_mm
    scale = steel.epsilon if compressed_mm else math.inf
    return Slenderness(outstand_mm / steel.t_f_mm, 10 * scale, 14 * scale)


def web_slenderness(steel: ISection, compressed_mm: float) -> Slenderness:
    """c / t of the web, with its class limits for a plastic neutral axis at this depth.

    The limit of class 3 is for the steel alone.
    """
    clear_mm = steel.web_mm - 2 * steel.r_mm
    root_mm = steel.t_f_mm + steel.r_mm
    alpha = min((compressed_mm - root_mm) / clear_mm, 1.0)
    class_2 = math.inf if alpha <= 0 else 41.5 / alpha if alpha <= 0.5 + 1e-9 else 456 / (13 * alpha - 1)
    psi = 1 - clear_mm / max(steel.centroid_mm - root_mm, 1.0)
    class_3 = 42 / (0.67 + 0.33 * psi) if psi > -1 + 1e-9 else 62 * (1 - psi) * math.sqrt(-psi)
    return Slenderness(clear_mm / steel.t_w_mm, class_2 * steel.epsilon, class_3 * steel.epsilon)


def bare_slenderness(steel: ISection) -> tuple[Slenderness, Slenderness]:
    """c / t of the flange and of the web, with their class limits before the slab acts."""
    compressed_mm = plastic.compressed_mm(steel)
    return flange_slenderness(steel, compressed_mm), web_slenderness(steel, compressed_mm)


def shear(steel: ISection, gamma_m: float = 1.0) -> Resistance:
    """V_pl,Rd by 6.2.6, or a slender web's V_b,Rd by EN 1993-1-5 5.3 with a non-rigid end post."""
    web_mm2 = steel.web_mm * steel.t_w_mm
    area_mm2 = web_mm2
    if steel.r_mm:
        flanges_mm2 = steel.top_flange.area_mm2 + steel.bottom_flange.area_mm2
        area_mm2 = steel.area_mm2 - flanges_mm2 + (steel.t_w_mm + 2 * steel.r_mm) * steel.t_f_mm
    strength_mpa = steel.f_y_mpa / math.sqrt(3) / gamma_m
    plastic_n = area_mm2 * strength_mpa
    ratio = steel.web_mm / steel.t_w_mm
    text = f"V_{{pl,Rd}} = A_{{v}} f_{{y}} / (√3 γ_{{M0}}) = {mm2(area_mm2)} × {mpa(strength_mpa)} = {kn(plastic_n)}"
    steps = [Step("6.2.2.2; EN 1993-1-1 6.2.6", text)]
    slender = f"h_{{w}} / t_{{w}} = {ratio:.1f}, against 72 ε = {_STOCKY_WEB * steel.epsilon:.1f}"
    if ratio <= _STOCKY_WEB * steel.epsilon:
        return Resistance(plastic_n, [*steps, Step("6.2.2.3", f"{slender}: the web does not buckle")])
    chi = min(0.83 * 86.4 * steel.epsilon / ratio, 1.0)
    buckling_n = chi * web_mm2 * strength_mpa
    text = f"{slender}: χ_{{w}} = {chi:.3f}; "
    text += f"V_{{b,Rd}} = χ_{{w}} h_{{w}} t_{{w}} f_{{y}} / (√3 γ_{{M1}}) = {kn(buckling_n)}"
    return Resistance(min(plastic_n, buckling_n), [*steps, Step("6.2.2.3; EN 1993-1-5 5.3", text)])


def bare_moment(steel: ISection, unbraced_mm: float, c_1: float, gamma_m: float = 1.0) -> Resistance:
    """M_c,Rd by 6.2.5 in class 1 to 3, and M_b,Rd by 6.3.2.3 over an unbraced length."""
    is_plastic = all(part.is_plastic for part in bare_slenderness(steel))
    moment_nmm = plastic.steel_moment_nmm(steel) if is_plastic else steel.elastic_modulus_mm3 * steel.f_y_mpa
    kind, modulus = ("1 or 2", "pl") if is_plastic else ("3", "el")
    text = f"Class {kind}: M_{{c,Rd}} = W_{{{modulus}}} f_{{y}} / γ_{{M0}} = {knm(moment_nmm / gamma_m)}"
    steps = [Step("EN 1993-1-1 6.2.5", text)]
    if not unbraced_mm:
        return Resistance(moment_nmm / gamma_m, steps)
    minor_mm4, torsion_mm4, warping_mm6 = torsion(steel)
    euler_n = math.pi**2 * steel.modulus_mpa * minor_mm4 / unbraced_mm**2
    twisting_mm2 = _SHEAR_OVER_YOUNG * steel.modulus_mpa * torsion_mm4 / euler_n
    critical_nmm = c_1 * euler_n * math.sqrt(warping_mm6 / minor_mm4 + twisting_mm2)
    slenderness = math.sqrt(moment_nmm / critical_nmm)
    imperfection = (0.34, 0.49, 0.76)[(steel.h_mm > 2 * steel.b_mm) + (not steel.r_mm)]  # Table 6.5
    phi = 0.5 * (1 + imperfection * (slenderness - 0.4) + 0.75 * slenderness**2)
    chi = min(1 / (phi + math.sqrt(phi**2 - 0.75 * slenderness**2)), 1.0, slenderness**-2)
    text = (
        f"Unbraced over {mm(unbraced_mm)}: C_{{1}} = {c_1:.2f}; M_{{cr}} = {knm(critical_nmm)}; λ_{{LT}} = "
        f"{slenderness:.2f}; α_{{LT}} = {imperfection}; χ_{{LT}} = {chi:.3f}; "
        f"M_{{b,Rd}} = {knm(chi * moment_nmm / gamma_m)}"
    )
    return Resistance(chi * moment_nmm / gamma_m, [*steps, Step("EN 1993-1-1 6.3.2.3", text)])
