"""EN 1994-1-1:2004 for a beam in sagging, with the recommended values unless others are given."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from surrogate.beams.beam import Beam
from surrogate.beams.checks import en1993, plastic
from surrogate.beams.checks.code import (
    DesignCode,
    Refusal,
    Resistance,
    Section,
    SlabShear,
    Stiffness,
    transformed,
)
from surrogate.beams.checks.working import (
    SLAB_SHEAR,
    Check,
    Step,
    cm4,
    kn,
    kn_per_m,
    knm,
    mm,
    mm2,
    mm2_per_m,
    mpa,
)
from surrogate.beams.studs import Layout
from surrogate.inputs.design import HEAD_DIAMETER_OVER_D, SOLID, OneDesign
from surrogate.rules import ec4, materials
from surrogate.rules.check import Check as Limit
from surrogate.rules.check import at_least, at_most
from surrogate.rules.rule import GAMMA_V, below, ribs_across

_HIGHEST_GRADE_MPA = 460.0
# 6.2.1.2(2): above S355, the moment is reduced where the neutral axis lies deeper than the first of these
# shares of the overall depth, and plastic theory ends at the second.
_HIGH_GRADE_ABOVE_MPA = 355.0
_AXIS_UNREDUCED = 0.15
_AXIS_DEEPEST = 0.4
_REBAR_MPA = 500.0
_GAMMA_S = 1.15
_FLATTEST_STRUT = math.atan(1 / 2)  # 26.6°, EN 1992-1-1 6.2.4(4)
_BURN_OFF_MM = 5  # by which a stud's nominal height exceeds that after welding


def least_degree(span_mm: float, f_y_mpa: float, flange_ratio: float = 1.0) -> float:
    """The minimum degree of shear connection for ductile studs, (6.12) to (6.15).

    ``flange_ratio`` is the bottom flange's area over the top one's.
    """
    if below(3, flange_ratio):
        return 1.0
    span_m = span_mm / 1000
    equal = 1.0 if span_m > 25 else max(1 - 355 / f_y_mpa * (0.75 - 0.03 * span_m), 0.4)
    triple = 1.0 if span_m > 20 else max(1 - 355 / f_y_mpa * (0.30 - 0.015 * span_m), 0.4)
    return equal + (triple - equal) * max(flange_ratio - 1, 0) / 2


class En1994(DesignCode):
    title = "EN 1994-1-1"
    moments = ("M_{Ed}", "M_{Rd}")
    shears = ("V_{Ed}", "V_{Rd}")
    total_limit = 250.0
    deflection_clause = "7.3.1"

    def __init__(self, beam: Beam) -> None:
        super().__init__(beam)
        self.gamma_m0 = beam.given.number("gamma_m0", 1.0)
        self.gamma_c = beam.given.number("gamma_c", 1.5)
        self.gamma_v = beam.given.number("gamma_v", GAMMA_V)
        self._f_ck_mpa = float(materials.f_c_mpa(beam.c, "characteristic"))
        self._block_mpa = plastic.STRESS_BLOCK * self._f_ck_mpa / self.gamma_c
        self._factored = self.member._replace(
            steel=replace(self.steel, f_y_mpa=self.steel.f_y_mpa / self.gamma_m0)
        )
        self._full = plastic.state(self._factored, self._block_mpa, math.inf)
        self._bare_nmm = plastic.steel_moment_nmm(self._factored.steel)
        self._shear = en1993.shear(self.steel, self.gamma_m0)
        self._terms = cache(lambda n_r: ec4.terms(beam.fitting.row_of(n_r), gamma_v=self.gamma_v))

    @property
    def factors(self) -> str:
        return (
            f"γ_{{M0}} = γ_{{M1}} = {self.gamma_m0:g}; γ_{{C}} = {self.gamma_c:g}; γ_{{V}} = {self.gamma_v:g}; "
            f"γ_{{S}} = {_GAMMA_S:g}"
        )

    def stud_n(self, n_r: int) -> float:
        return 1000 * float(self._terms(n_r).resistance_kn)

    def counted(self, studs: int) -> int:
        return min(studs, ec4.MOST_IN_A_RIB) if ribs_across(self.beam.c) else studs

    def section(self, x_mm: float, studs_n: float) -> Section:
        """M_Rd by 6.2.1.2 and the equilibrium method of 6.2.1.3(3)."""
        state = plastic.state(self._factored, self._block_mpa, studs_n)
        steel = self._factored.steel
        steps = [
            Step(
                "6.2.1.2",
                f"N_{{c,f}} = min(A_{{a}} f_{{yd}}, 0.85 f_{{cd}} b_{{eff}} h_{{c}}) = min({mm2(steel.area_mm2)} × "
                f"{mpa(steel.f_y_mpa)}, {mpa(self._block_mpa)} × {mm(self.member.b_eff_mm)} × "
                f"{mm(self.member.slab.depth_mm)}) = {kn(state.full_force_n)}",
            ),
            Step(
                "6.2.1.3(3)",
                f"N_{{c}} = {kn(state.force_n)}, in {mm(state.block_mm)} of concrete; the top "
                f"{mm(state.steel_compressed_mm)} of the steel is in compression. About the top of the steel, "
                f"M_{{Rd}} = {kn(state.force_n)} × {mm(self.member.slab_depth_mm - state.block_mm / 2)} + "
                f"{knm(state.steel_moment_nmm)} = {knm(state.moment_nmm)}",
            ),
            Step("5.5, 6.6.5.5(2)", "Web and top flange are of class 1 or 2"),
        ]
        moment_nmm = state.moment_nmm
        share = min(self.beam.loads.design.shear_n(x_mm) / self._shear.value, 1.0)
        if share > 0.5:
            rho = (2 * share - 1) ** 2
            thinned = self._factored._replace(steel=replace(steel, t_w_mm=max(1 - rho, 1e-6) * steel.t_w_mm))
            moment_nmm = plastic.state(thinned, self._block_mpa, studs_n).moment_nmm
            text = f"V_{{Ed}} / V_{{Rd}} = {share:.2f}, so ρ = {rho:.3f} of the web is lost: "
            text += f"M_{{Rd}} = {knm(moment_nmm)}"
            steps.append(Step("6.2.2.4", text))
        if self._axis > _AXIS_UNREDUCED:
            beta = 1 - 0.15 * (self._axis - _AXIS_UNREDUCED) / (_AXIS_DEEPEST - _AXIS_UNREDUCED)
            moment_nmm = max(beta * moment_nmm, min(self._bare_nmm, moment_nmm))
            text = f"x_{{pl}} / h = {self._axis:.2f}, so β = {beta:.3f}: M_{{Rd}} = {knm(moment_nmm)}"
            steps.append(Step("6.2.1.2(2)", text))
        return Section(x_mm, state, moment_nmm, steps)

    @property
    def _axis(self) -> float:
        """The neutral axis's relative depth x_pl / h with full connection where 6.2.1.2(2) applies, else 0."""
        if self.steel.f_y_mpa <= _HIGH_GRADE_ABOVE_MPA:
            return 0.0
        depth_mm = self.member.slab_depth_mm
        in_steel_mm = self._full.steel_compressed_mm
        return (depth_mm + in_steel_mm if in_steel_mm else self._full.block_mm) / (depth_mm + self.steel.h_mm)

    def further_sections_mm(self) -> list[float]:
        """The extra sections that 6.6.1.3(4) checks, where the slab adds much to the steel's moment resistance."""
        return [self.member.span_mm / 4] if self._full.moment_nmm > 2.5 * self._bare_nmm else []

    def least_degree(self, section: Section) -> Resistance:
        c = self.beam.c
        if not 16 <= c.d_mm <= 25 or below(c.h_sc_mm, 4 * c.d_mm):
            text = "Only studs of 16 to 25 mm that are at least 4 d tall count as ductile, so η_{min} = 1"
            return Resistance(1.0, [Step("6.6.1.2(1)", text)])
        ratio = self.steel.bottom_flange.area_mm2 / self.steel.top_flange.area_mm2
        least = least_degree(self.member.span_mm, self.steel.f_y_mpa, ratio)
        span_m, f_y = self.member.span_mm / 1000, self.steel.f_y_mpa
        text = f"η_{{min}} = 1 − (355 / {f_y:.4g}) (0.75 − 0.03 × {span_m:.4g}), from 0.4 to 1: {least:.3f}"
        if ratio > 1:
            text = (
                f"The bottom flange has {ratio:.2f} times the top one's area. Between (6.12) for equal flanges and "
                f"(6.14) for three times, η_{{min}} = {least:.3f}"
            )
        return Resistance(least, [Step("6.6.1.2(1), (2)", text)])

    def shear(self) -> Resistance:
        return self._shear

    def bare_moment(self, unbraced_mm: float, gradient: float) -> Resistance:
        return en1993.bare_moment(self.steel, unbraced_mm, gradient, self.gamma_m0)

    def stiffness(self, middle: Section) -> Stiffness:
        c, member, steel = self.beam.c, self.member, self.steel
        ratio = 2 * steel.modulus_mpa / float(materials.e_cm_mpa(c))
        whole = transformed(member, ratio)
        second_moment_mm4 = whole.second_moment_mm4
        text = f"With creep, n = 2 E_{{a}} / E_{{cm}} = {ratio:.2f}: I = {cm4(second_moment_mm4)}"
        steps = [Step("5.4.2.2(11)", f"{text}; of the steel alone, I_{{a}} = {cm4(steel.second_moment_mm4)}")]
        degree = middle.plastic.degree
        if degree < 0.5 or (ribs_across(c) and c.h_p_mm > 80):
            alpha = 0.5 if self.beam.propped else 0.3
            factor = 1 + alpha * (1 - degree) * (second_moment_mm4 / steel.second_moment_mm4 - 1)
            second_moment_mm4 /= factor
            text = f"Slip multiplies deflections by 1 + {alpha} (1 − η) (I / I_{{a}} − 1) = {factor:.3f}"
            steps.append(Step("7.3.1(4); ENV 1994 5.2.2(6)", text))
        slenderness = member.span_mm / (steel.h_mm + member.slab_depth_mm)
        text = f"The span is {slenderness:.1f} times the overall depth, so shrinkage"
        if slenderness <= 20 and not c.lightweight:
            return Stiffness(second_moment_mm4, 0.0, [*steps, Step("7.3.1(8)", f"{text} is left out")])
        strain = 500e-6 if c.lightweight else 325e-6
        curvature = strain * member.slab.area_mm2 / ratio * whole.slab_arm_mm / whole.second_moment_mm4
        shrinkage_mm = curvature * member.span_mm**2 / 8
        text = f"{text.replace(', so', ';')} of {1e6 * strain:.0f} × 10⁻⁶ in dry air adds {mm(shrinkage_mm)}"
        return Stiffness(second_moment_mm4, shrinkage_mm, [*steps, Step("7.3.1(8), Annex C", text)])

    def slab_shear(self, flow_n_per_mm: float, row: OneDesign) -> SlabShear:
        """Check the slab's longitudinal shear by 6.6.6 and EN 1992-1-1 6.2.4. The sheet is not counted."""
        depth_mm = self.member.slab.depth_mm
        if row.slab == SOLID:  # the surface around the studs may be shorter than the two through the slab
            around_mm = 2 * row.h_sc_mm + (row.n_r - 1) * row.s_y_mm + HEAD_DIAMETER_OVER_D * row.d_mm
            depth_mm = min(depth_mm, around_mm / 2)
        side_n_per_mm = flow_n_per_mm / 2
        stress_mpa = side_n_per_mm / depth_mm
        nu = 0.5 * (0.4 + 0.6 * row.density_kg_m3 / 2200) if row.lightweight else 0.6
        crushing_mpa = nu * (1 - self._f_ck_mpa / 250) * self._f_ck_mpa / self.gamma_c / 2
        utilisation = stress_mpa / crushing_mpa
        theta = max(math.asin(min(utilisation, 1.0)) / 2, _FLATTEST_STRUT)
        tie = side_n_per_mm * math.tan(theta) * _GAMMA_S / _REBAR_MPA
        least = 0.08 * math.sqrt(self._f_ck_mpa) / _REBAR_MPA * self.member.slab.depth_mm
        needed = max(tie, least)
        steps = [
            Step(
                "6.6.6.1; EN 1992 (6.22)",
                f"On each side, v_{{Ed}} = {kn_per_m(side_n_per_mm)} / {mm(depth_mm)} = {mpa(stress_mpa)}; "
                f"the struts crush at ν f_{{cd}} / 2 = {mpa(crushing_mpa)}",
            ),
            Step(
                "6.6.6.2, 6.6.6.3",
                f"With θ = {math.degrees(theta):.1f}° and f_{{sk}} = {mpa(_REBAR_MPA)}, A_{{sf}} / s_{{f}} = v_{{Ed}} "
                f"h_{{f}} tan θ / f_{{sd}} = {mm2_per_m(tie)}, and at least {mm2_per_m(least)}. It must be anchored, "
                "and lie below the studs' heads. The sheet is not counted",
            ),
        ]
        summary = f"needs {mm2_per_m(needed)} across the beam"
        if self.beam.given.has("transverse_mm2_per_m"):
            provided = self.beam.given.number("transverse_mm2_per_m") / 1000
            utilisation = max(utilisation, needed / max(provided, 1e-3))
            summary += f", and has {mm2_per_m(provided)}"
        summary += f", with v_{{Ed}} = {stress_mpa:.2f} MPa against {crushing_mpa:.2f} MPa"
        return SlabShear(needed, Check(SLAB_SHEAR, utilisation, summary, steps), [])

    def limits(self, row: OneDesign) -> list[Limit]:
        edge = ec4.EDGE_DISTANCE_MM
        return [
            *ec4.checks(row),
            at_least("stud to flange's edge", self._edge_mm(row), f"{edge} mm", edge, "6.6.5.6(2)"),
            at_most(
                "d", row.d_mm, "2.5 t_f beside the web", 2.5 * self.steel.t_f_mm, "6.6.5.7(5)", row.s_y_mm > 0
            ),
        ]

    def only_advises(self, broken: Limit) -> bool:
        # 6.6.5.8(1) is on the nominal height, so it allows the usual 95 mm stud in a 60 mm deck.
        nominally_met = broken.clause == "6.6.5.8(1)" and broken.value + _BURN_OFF_MM >= broken.least
        return bool(nominally_met) or broken.fault in (ec4.THIRD_STUD, ec4.ALL_FAVOURABLE)

    def refusals(self, section: Section, layout: Layout) -> Iterator[Refusal]:
        steel = self.steel
        if steel.f_y_mpa > _HIGHEST_GRADE_MPA:
            yield "steel_f_y_mpa", f"{steel.f_y_mpa:g} MPa is outside EN 1994, which ends at S460"
        flange = en1993.flange_slenderness(steel, section.plastic.steel_compressed_mm)
        if not flange.is_plastic and not self._studs_hold_flange(layout):
            yield "steel_t_f_mm", self._slender("top flange", flange)
        web = en1993.web_slenderness(steel, section.plastic.steel_compressed_mm)
        if not web.is_plastic:
            yield "steel_t_w_mm", self._slender("web", web)
        if self._axis > _AXIS_DEEPEST:
            yield (
                "steel_f_y_mpa",
                f"above S355, a plastic neutral axis at {self._axis:.2f} of the depth is not covered: "
                f"EN 1994-1-1 6.2.1.2(2) allows {_AXIS_DEEPEST:g}",
            )
        if not self.beam.propped and any(
            part.ratio > part.class_3 for part in en1993.bare_slenderness(steel)
        ):
            yield "propped", "the steel alone is of class 4, which is not covered in an unpropped beam"

    def _edge_mm(self, row: OneDesign) -> float:
        return (self.steel.b_mm - float(materials.row_width_mm(row))) / 2

    def _studs_hold_flange(self, layout: Layout) -> bool:
        """Whether the studs make the top flange class 1, by 5.5.2(1) and 6.6.5.5(2)."""
        unit_mm = self.steel.t_f_mm * self.steel.epsilon
        edge_mm = self._edge_mm(self.beam.fitting.row_of(min(layout.kinds)))
        return (
            layout.widest_mm <= (15 if ribs_across(self.beam.c) else 22) * unit_mm and edge_mm <= 9 * unit_mm
        )

    def _slender(self, part: str, slenderness: en1993.Slenderness) -> str:
        hint = "" if self.steel.r_mm else "; for a rolled section, give steel_r_mm"
        return (
            f"the {part} is of class 3 or 4 (c/t = {slenderness.ratio:.1f}, above {slenderness.class_2:.1f}), "
            f"and only sections of class 1 and 2 are covered{hint}"
        )
