"""AISC 360-22 for a beam in sagging, by LRFD: Chapter I, with Chapters F and G for the steel alone."""

import math
from collections.abc import Iterator
from functools import cache

from surrogate.beams.beam import Beam
from surrogate.beams.checks import plastic
from surrogate.beams.checks.code import (
    DesignCode,
    Refusal,
    Resistance,
    Section,
    SlabShear,
    Stiffness,
    transformed,
)
from surrogate.beams.checks.working import Step, cm4, kn, knm, mm, mm2, mm2_per_m, mpa
from surrogate.beams.sections.shape import torsion
from surrogate.beams.studs import Layout
from surrogate.inputs.design import OneDesign
from surrogate.notation.units import FOOT_M, KIP_KN
from surrogate.rules import aisc22
from surrogate.rules.check import Check as Limit
from surrogate.rules.check import at_most

PHI_B = 0.9
# Commentary I3.2d.1 needs no check of slip if any one of these is met.
_SHORT_SPAN_MM = 30 * 1000 * FOOT_M
_AMPLE_DEGREE = 0.5
_AMPLE_STUDS_N_PER_MM = 16 * KIP_KN / FOOT_M
_ADVISED_DEGREE = 0.25  # where the Manual's tables end
_TRANSVERSE_SHARE = 0.002


class Aisc360(DesignCode):
    title = "AISC 360-22"
    moments = ("M_{u}", "φM_{n}")
    shears = ("V_{u}", "φV_{n}")
    total_limit = 240.0
    deflection_clause = "L2"
    not_checked = ("shrinkage",)

    def __init__(self, beam: Beam) -> None:
        super().__init__(beam)
        self._terms = cache(lambda n_r: aisc22.terms(beam.fitting.row_of(n_r)))
        self._concrete = self._terms(int(beam.c.n_r))
        self._block_mpa = plastic.STRESS_BLOCK * float(self._concrete.f_c_mpa)
        self._root = math.sqrt(self.steel.modulus_mpa / self.steel.f_y_mpa)  # √(E / F_y)
        self._web_ratio = (self.steel.web_mm - 2 * self.steel.r_mm) / self.steel.t_w_mm
        self._flange_ratio = self.steel.b_mm / (2 * self.steel.t_f_mm)

    @property
    def factors(self) -> str:
        return f"LRFD: φ_{{b}} = {PHI_B:g}; φ_{{v}} = {self._phi_v:g}"

    def stud_n(self, n_r: int) -> float:
        return 1000 * float(self._terms(n_r).q_n_kn)

    def section(self, x_mm: float, studs_n: float) -> Section:
        member, steel = self.member, self.steel
        state = plastic.state(member, self._block_mpa, studs_n)
        steps = [
            Step(
                "I3.2d.1",
                f"With full action, V′ = min(F_{{y}} A_{{s}}, 0.85 f′_{{c}} A_{{c}}) = min({mpa(steel.f_y_mpa)} × "
                f"{mm2(steel.area_mm2)}, {mpa(self._block_mpa)} × {mm2(member.slab.area_mm2)}) "
                f"= {kn(state.full_force_n)}",
            ),
            Step(
                "I3.2a(a)",
                f"h / t_{{w}} = {self._web_ratio:.1f} ≤ {3.76 * self._root:.1f}. C = {kn(state.force_n)}; a = "
                f"{mm(state.block_mm)}; the top {mm(state.steel_compressed_mm)} of the steel is in compression. "
                f"About the top of the steel, φM_{{n}} = {PHI_B} × ({kn(state.force_n)} × "
                f"{mm(member.slab_depth_mm - state.block_mm / 2)} + {knm(state.steel_moment_nmm)}) = "
                f"{knm(PHI_B * state.moment_nmm)}",
            ),
        ]
        return Section(x_mm, state, PHI_B * state.moment_nmm, steps)

    def least_degree(self, section: Section) -> Resistance:
        clause = "Commentary I3.2d.1"
        if self.member.span_mm <= _SHORT_SPAN_MM + 1:
            return Resistance(0.0, [Step(clause, "The span is at most 30 ft, so slip needs no check")])
        by_studs = _AMPLE_STUDS_N_PER_MM * section.x_mm / section.plastic.full_force_n
        text = (
            f"Beyond 30 ft, slip needs no check with 50 % composite action, or with studs of 16 kip/ft, "
            f"which here is {100 * by_studs:.0f} %"
        )
        return Resistance(min(_AMPLE_DEGREE, by_studs), [Step(clause, text)])

    @property
    def _phi_v(self) -> float:
        return 1.0 if self.steel.r_mm and self._web_ratio <= 2.24 * self._root else 0.9

    def shear(self) -> Resistance:
        c_v1 = min(1.10 * math.sqrt(5.34) * self._root / self._web_ratio, 1.0)
        web_mm2 = self.steel.h_mm * self.steel.t_w_mm
        shear_n = self._phi_v * 0.6 * self.steel.f_y_mpa * web_mm2 * c_v1
        text = (
            f"φV_{{n}} = φ_{{v}} 0.6 F_{{y}} A_{{w}} C_{{v1}} = {self._phi_v:g} × 0.6 × {mpa(self.steel.f_y_mpa)} × "
            f"{mm2(web_mm2)} × {c_v1:.3g} = {kn(shear_n)}"
        )
        return Resistance(shear_n, [Step("I4.3, G2.1", text)])

    def bare_moment(self, unbraced_mm: float, gradient: float) -> Resistance:
        steel = self.steel
        plastic_nmm = plastic.steel_moment_nmm(steel)
        elastic_nmm = 0.7 * steel.f_y_mpa * steel.elastic_modulus_mm3
        moments = [plastic_nmm]
        steps = [Step("I3.1b, F2.1", f"M_{{p}} = F_{{y}} Z_{{x}} = {knm(plastic_nmm)}")]
        if (past_compact := (self._flange_ratio - 0.38 * self._root) / (0.62 * self._root)) > 0:
            moments.append(plastic_nmm - (plastic_nmm - elastic_nmm) * past_compact)
            steps.append(Step("F3.2", f"The flange is noncompact: M_{{n}} = {knm(moments[-1])}"))
        if unbraced_mm:
            moments.append(gradient * self._buckling_nmm(unbraced_mm, plastic_nmm, elastic_nmm))
            text = f"L_{{b}} = {mm(unbraced_mm)}; C_{{b}} = {gradient:.2f}: "
            text += f"M_{{n}} = {knm(min(moments[-1], plastic_nmm))}"
            steps.append(Step("F2.2", text))
        return Resistance(PHI_B * min(moments), steps)

    def _buckling_nmm(self, unbraced_mm: float, plastic_nmm: float, elastic_nmm: float) -> float:
        """The lateral-torsional buckling moment, by (F2-2) to (F2-7) with C_b = 1."""
        steel = self.steel
        minor_mm4, torsion_mm4, warping_mm6 = torsion(steel)
        s_x = steel.elastic_modulus_mm3
        r_ts = math.sqrt(math.sqrt(minor_mm4 * warping_mm6) / s_x)
        twist = torsion_mm4 / (s_x * (steel.h_mm - steel.t_f_mm))
        strain = 0.7 / self._root**2
        l_p = 1.76 * math.sqrt(minor_mm4 / steel.area_mm2) * self._root
        l_r = 1.95 * r_ts / strain * math.sqrt(twist + math.sqrt(twist**2 + 6.76 * strain**2))
        if unbraced_mm <= l_r:
            return plastic_nmm - (plastic_nmm - elastic_nmm) * max(unbraced_mm - l_p, 0) / (l_r - l_p)
        slenderness = unbraced_mm / r_ts
        return (
            s_x
            * math.pi**2
            * steel.modulus_mpa
            / slenderness**2
            * math.sqrt(1 + 0.078 * twist * slenderness**2)
        )

    def stiffness(self, middle: Section) -> Stiffness:
        steel, state = self.steel, middle.plastic
        slab_mm2 = state.force_n / steel.f_y_mpa
        apart_mm = steel.centroid_mm + self.member.slab_depth_mm - state.block_mm / 2
        lower_mm4 = steel.second_moment_mm4 + apart_mm**2 / (1 / steel.area_mm2 + 1 / slab_mm2)
        crept_mm4 = transformed(
            self.member, 2 * steel.modulus_mpa / float(self._concrete.e_c_mpa)
        ).second_moment_mm4
        text = (
            f"I_{{LB}} = {cm4(lower_mm4)}. With E_{{c}} halved for creep, I_{{tr}} = {cm4(crept_mm4)}; the lesser is "
            f"used. Of the steel alone, I_{{s}} = {cm4(steel.second_moment_mm4)}"
        )
        return Stiffness(min(lower_mm4, crept_mm4), 0.0, [Step("Commentary (C-I3-1)", text)])

    def slab_shear(self, flow_n_per_mm: float, row: OneDesign) -> SlabShear:
        advised = _TRANSVERSE_SHARE * self.member.slab.depth_mm
        text = f"Against splitting, 0.002 of the concrete is advised across the beam: {mm2_per_m(advised)}"
        return SlabShear(advised, None, [Step("Commentary I3.2", text)])

    def limits(self, row: OneDesign) -> list[Limit]:
        thickest_mm = 2.5 * self.steel.t_f_mm
        beside_web = at_most("d", row.d_mm, "2.5 t_f beside the web", thickest_mm, "I8.1", row.s_y_mm > 0)
        return [*aisc22.checks(row), beside_web]

    def refusals(self, section: Section, layout: Layout) -> Iterator[Refusal]:
        if self._web_ratio > 3.76 * self._root:
            yield (
                "steel_t_w_mm",
                f"the web is not compact (h/t_w = {self._web_ratio:.1f}, above {3.76 * self._root:.1f}), "
                "and the elastic method of I3.2a(b) is not covered",
            )
        if not self.beam.propped and self._flange_ratio > self._root:
            yield "steel_t_f_mm", "the top flange is slender, which is not covered in an unshored beam"

    def doubts(self, section: Section) -> Iterator[str]:
        if section.plastic.degree < _ADVISED_DEGREE:
            yield "the composite action is below the 25 % at which AISC's tables end"
        if (
            self.beam.given.number("transverse_mm2_per_m", math.inf)
            < 1000 * _TRANSVERSE_SHARE * self.member.slab.depth_mm
        ):
            yield "the transverse steel is less than the Commentary advises"
